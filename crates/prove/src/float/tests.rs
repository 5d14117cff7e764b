//! Convolution and pooling in the float checks, against direct loops.

use ndarray::{Array1, Array2, Array3, Array4, ArrayView1};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_dnn::{
    Activation, Architecture, Convolution, Convolutions, Labels, Layers, Loss, Model, Rows, Shape, Task,
    Tensors,
};

use super::FloatCheck;
use super::everywhere::worst_errors;
use super::network::{FloatNetwork, activate, input_error};
use super::windows::{convolve, convolve_back, pool, unpool};

/// Strides, padding, pools that leave something over, a series, and a kernel as large as its picture.
const NETWORKS: [(&str, &str); 6] = [
    ("1x9x8", "conv3:3,pool,conv2:2:p1,5"),
    ("3x7x10", "conv2:3x2:s2x1:p1x0,pool:1x2"),
    ("2x11x11", "conv2:3:s3:p2,pool:3x2,4"),
    ("2x1x17", "conv3:1x5:p0x2,pool:1x3,conv2:1x2:s1x3"),
    ("2x3x4", "conv4:3x4,3"),
    ("4x5x5", "conv2:1,pool:5"),
];

/// A regression.
fn network((picture, layers): (&str, &str), activation: Activation) -> Architecture {
    let (picture, Layers { convolutions, dense }): (Shape, _) =
        (picture.parse().unwrap(), layers.parse().unwrap());
    Architecture {
        inputs: picture.values(),
        convolutions: Some(Convolutions { picture, layers: convolutions }),
        hidden: dense,
        outputs: 1,
        activation,
        task: Task::Regress,
        loss: Loss::Mse,
    }
}

/// Integers from `−most` to `most`.
fn noise(shape: (usize, usize), most: i32) -> Array2<i32> {
    let mut random = ChaCha8Rng::seed_from_u64((shape.0 * 1000 + shape.1) as u64);
    Array2::from_shape_simple_fn(shape, || (random.next_u32() % (2 * most as u32 + 1)) as i32 - most)
}

/// With weights and biases up to 1 in size.
fn random_model(architecture: &Architecture) -> Model {
    let parameters = noise((1, architecture.parameters()), Model::GRID.one());
    Model::from_parameters(architecture, parameters.as_slice().unwrap()).unwrap()
}

fn labelled(inputs: Array2<i32>) -> Rows {
    let labels = Labels::Values(vec![0; inputs.nrows()]);
    Rows::new(inputs, labels).unwrap()
}

/// For each filter and each position that pooling covers, the column of the weight and the input of each product.
fn products(layer: Convolution, input: Shape) -> Array3<Vec<(usize, usize)>> {
    let (Convolution { filters, kernel, stride, padding, pool }, output) = (layer, layer.output(input));
    let weights = Array3::from_elem((input.channels, kernel[0], kernel[1]), ());
    Array3::from_shape_fn((filters, output.height * pool[0], output.width * pool[1]), |(_, y, x)| {
        let read = |(column, ((channel, down, across), _))| {
            let y = usize::checked_sub(y * stride[0] + down, padding[0]).filter(|&y| y < input.height)?;
            let x = usize::checked_sub(x * stride[1] + across, padding[1]).filter(|&x| x < input.width)?;
            Some((column, usize::saturating_mul(channel, input.pixels()) + y * input.width + x))
        };
        weights.indexed_iter().enumerate().filter_map(read).collect()
    })
}

/// The convolution as a dense map, units × inputs.
fn unrolled<T: Copy + Default>(layer: Convolution, input: Shape, kernel: &Array2<T>) -> Array2<T> {
    let products = products(layer, input);
    let mut dense = Array2::default((products.len(), input.values()));
    for (unit, ((filter, ..), reads)) in products.indexed_iter().enumerate() {
        reads.iter().for_each(|&(column, place)| dense[[unit, place]] = kernel[[filter, column]]);
    }
    dense
}

fn largest(layer: Convolution, input: Shape, sums: ArrayView1<f64>) -> Array1<f64> {
    let (Shape { channels, height, width }, [high, wide]) = (layer.output(input), layer.pool);
    let sums = Array4::from_shape_vec((channels * height, high, width, wide), sums.to_vec()).unwrap();
    let mut pooled = Array1::from_elem(channels * height * width, f64::NEG_INFINITY);
    sums.indexed_iter()
        .for_each(|((y, _, x, _), &sum)| pooled[y * width + x] = sum.max(pooled[y * width + x]));
    pooled
}

/// The answer in float32, with each sum's terms as `order` arranges them.
fn in_float32(model: &Model, mut values: Vec<f32>, order: fn(&mut [f32])) -> f64 {
    let architecture = model.architecture();
    let mut convolutions = architecture.convolutions.iter().flat_map(Convolutions::with_inputs);
    let (single, mut sums) = (|weight: i32| Model::GRID.decode(weight) as f32, Array1::zeros(0));
    for Tensors { weight, bias } in model.layers() {
        let sum = |filter: usize, reads: &[(usize, usize)]| {
            let products =
                reads.iter().map(|&(column, place)| single(weight[[filter, column]]) * values[place]);
            let mut terms = Vec::from_iter(products.chain([single(bias[filter])]));
            order(&mut terms);
            f64::from(terms.into_iter().sum::<f32>())
        };
        sums = match convolutions.next() {
            Some((layer, input)) => {
                let all = products(layer, input);
                let all =
                    Array1::from_iter(all.indexed_iter().map(|((filter, ..), reads)| sum(filter, reads)));
                largest(layer, input, all.view())
            }
            None => {
                let reads = Vec::from_iter((0..values.len()).map(|input| (input, input)));
                (0..bias.len()).map(|unit| sum(unit, &reads)).collect()
            }
        };
        values = sums.iter().map(|&z| activate(architecture.activation, z) as f32).collect();
    }
    sums[0]
}

#[test]
fn the_products_and_the_pooling_are_those_of_direct_loops() {
    // With this many cases, the last kernel is gathered in several blocks.
    let cases =
        NETWORKS.map(|spelling| (spelling, 3)).into_iter().chain([(("3x9x9", "conv1:4:p1,pool"), 100)]);
    for (spelling, cases) in cases {
        let architecture = network(spelling, Activation::Relu);
        let layers = architecture.convolutions.as_ref().unwrap().with_inputs();
        for ((layer, input), map) in layers.zip(architecture.network().maps()) {
            // Small integers, whose sums are exact in any order.
            let [kernel, inputs, units] =
                [(map.filters, map.weight().columns), (map.inputs, cases), (map.units, cases)]
                    .map(|shape| noise(shape, 99).mapv(f64::from));
            let dense = unrolled(layer, input, &kernel);
            assert_eq!(convolve(map, &kernel, &inputs), dense.dot(&inputs), "{layer}");
            assert_eq!(convolve_back(map, &kernel, &units), dense.t().dot(&units), "{layer}");
            let pooled = pool(map, units.clone());
            assert_eq!(pooled.column(2), largest(layer, input, units.column(2)), "{layer}");
            let spread = unpool(map, &pooled);
            assert!(pool(map, spread.clone()) == pooled && pool(map, -spread) == -pooled, "{layer}");
        }
    }
}

#[test]
fn pooling_keeps_an_overflow_in_any_slot() {
    let map = network(("1x2x2", "conv1:1,pool"), Activation::Relu).network().first_map();
    let sums = Array2::<f64>::eye(4).mapv(|one| if one > 0.0 { f64::NAN } else { 1.0 });
    assert!(pool(map, sums).iter().all(|largest| largest.is_nan()));
}

#[test]
fn no_order_of_summing_leaves_either_bound() {
    let orders: [fn(&mut [f32]); 3] =
        [|_| (), |terms| terms.sort_by(f32::total_cmp), |terms| terms.sort_by(|a, b| b.total_cmp(a))];
    for (spelling, &activation) in NETWORKS.into_iter().zip(Activation::ALL.iter().cycle()) {
        let model = random_model(&network(spelling, activation));
        let rows = labelled(noise((20, model.architecture().inputs), 3 * Rows::GRID.one()));
        let check = FloatCheck::on_rows(&model, &model, &rows).unwrap();
        let ranges = vec![[-3.0, 3.0]; rows.features()];
        let everywhere = worst_errors(&FloatNetwork::new(&model, 1.0), &ranges).unwrap()[[0, 0]];
        assert!(check.passed() && check.difference < 1e-3, "{spelling:?}: {check:?}");
        let exact = veridl_dnn::predict(&model, rows.inputs()).unwrap();
        for (row, &exact) in rows.inputs().rows().into_iter().zip(&exact) {
            for order in orders {
                // A scaled pixel lies up to half a step from the grid.
                let row = row.iter().map(|&x| ((f64::from(x) + 0.49) / 65_536.0) as f32).collect();
                let off = (in_float32(&model, row, order) - Rows::GRID.decode(exact)).abs();
                assert!(
                    off <= everywhere.min(check.difference + check.bound),
                    "{spelling:?}: {off}, {check:?}"
                );
            }
        }
    }
}

#[test]
fn both_bounds_are_nearly_reached_where_another_sum_of_the_window_comes_to_lead() {
    // On a blank picture all four sums tie. The first reads four pixels and much padding, and the last reads nine.
    let architecture = network(("1x3x3", "conv1:3:p1,pool"), Activation::Relu);
    let parameters = [[8 << 24; 9].as_slice(), &[1 << 20, 1 << 24, 0]].concat();
    let model = Model::from_parameters(&architecture, &parameters).unwrap();
    let on_rows = FloatCheck::on_rows(&model, &model, &labelled(Array2::zeros((1, 9)))).unwrap().bound;
    let everywhere = worst_errors(&FloatNetwork::new(&model, 1.0), &[[0.0; 2]; 9]).unwrap()[[0, 0]];
    let off = in_float32(&model, vec![input_error(0.0) as f32; 9], |_| ()) - 1.0 / 16.0;
    for bound in [on_rows, everywhere] {
        assert!((0.95 * bound..=bound).contains(&off), "{off} for {bound}");
    }
}

#[test]
fn a_convolution_is_estimated_as_the_dense_layer_that_it_equals() {
    let architecture = network(("2x5x6", "conv3:2,conv2:3x2:s2:p1,4"), Activation::Relu);
    let model = random_model(&architecture);
    let mut layers = model.layers().to_vec();
    let convolutions = architecture.convolutions.as_ref().unwrap().with_inputs();
    for (tensors, (layer, input)) in layers.iter_mut().zip(convolutions) {
        let filters =
            products(layer, input).indexed_iter().map(|((filter, ..), _)| tensors.bias[filter]).collect();
        *tensors = Tensors { weight: unrolled(layer, input, &tensors.weight), bias: filters };
    }
    let hidden = layers[..3].iter().map(|layer| layer.bias.len()).collect();
    let dense = Model::new(&Architecture { convolutions: None, hidden, ..architecture }, layers).unwrap();
    let rows = labelled(noise((300, 60), Rows::GRID.one() / 4));
    let [own, of_dense] = [model, dense].map(|model| FloatCheck::on_rows(&model, &model, &rows).unwrap());
    // A dense sum also counts a rounding for each of its zeros.
    assert!((0.7 * of_dense.estimate..=of_dense.estimate).contains(&own.estimate), "{own:?} {of_dense:?}");
    assert!(own.bound <= of_dense.bound && (own.floats - of_dense.floats).abs() < 1e-9);
}

#[test]
fn filters_that_cancel_only_in_integers_are_refused() {
    // Near 100 a float32 moves in 128 steps of the grid, so 65 round up and 63 down.
    let architecture = network(("1x6x6", "conv2:1,conv1:3,pool"), Activation::Relu);
    let (mut layers, one) =
        (Model::from_seed(&architecture, 1).unwrap().layers().to_vec(), Model::GRID.one());
    layers[0] = Tensors { weight: Array2::zeros((2, 1)), bias: Array1::from_elem(2, 64 * one) };
    layers[1].weight = Array2::from_shape_fn((1, 18), |(_, at)| [100 * one + 65, -100 * one - 63][at / 9]);
    layers[2].weight.fill(8 * one);
    let (model, start) =
        (Model::new(&architecture, layers).unwrap(), Model::from_seed(&architecture, 1).unwrap());
    let on_rows = FloatCheck::on_rows(&model, &start, &labelled(noise((5, 36), 1 << 16))).unwrap();
    assert!(on_rows.flaw().unwrap().contains("on a row of the job"));
    let without = FloatCheck::without_rows(&model, 1.0).unwrap();
    assert!(!without.passed() && [on_rows.layer, without.layer] == [1, 1], "{without:?}");
    assert!(!super::float32_suffices(&model, &[[-1.0, 1.0]; 36]));
}
