//! Convolutions and pooling against the scalar twin.

use ndarray::{Array2, array};
use veridl_dnn::{Architecture, Error, Labels, Model, Quantity, Rows, Tensors, evaluate, loss, predict};

use crate::exactness::agree;
use crate::support::{Random, every_convolutional_kind, on_threads};

/// One to three convolutions of any kind on a small picture, and up to one dense layer.
fn any_network(random: &mut Random) -> Architecture {
    loop {
        let mut up_to = |most: usize| 1 + random.below(most);
        let picture = format!("{}x{}x{}", up_to(3), up_to(9), up_to(12));
        let mut words = Vec::new();
        for _ in 0..up_to(3) {
            let (filters, high, wide) = (up_to(4), up_to(4), up_to(4));
            let (stride, padding) = ([up_to(3), up_to(3)], [up_to(high) - 1, up_to(wide) - 1]);
            let [stride, padding, pool] =
                [stride, padding, [up_to(3), up_to(3)]].map(|[a, b]| format!("{a}x{b}"));
            words.push(format!("conv{filters}:{high}x{wide}"));
            words.extend(
                [format!(":s{stride}"), format!(":p{padding}"), format!(",pool:{pool}")]
                    .into_iter()
                    .filter(|_| up_to(3) > 1),
            );
            words.push(",".into());
        }
        words.extend((up_to(2) == 1).then(|| up_to(5).to_string()));
        let architecture =
            every_convolutional_kind(&picture, words.concat().trim_end_matches(',')).remove(up_to(9) - 1);
        if architecture.validate().is_ok() {
            return architecture;
        }
    }
}

#[test]
fn the_twin_agrees_on_every_geometry() {
    let (mut random, mut in_range) = (Random::new(1), 0);
    for case in 0..900 {
        let architecture = any_network(&mut random);
        // Numbers of a few bits round to equal sums, and the largest pass what a double holds.
        let [input_bits, weight_bits, label_bits] = match case % 3 {
            0 => [17, 23, 17],
            1 => [1 + random.below(3), 21 + random.below(4), 17],
            _ => [12 + random.below(19), 16 + random.below(16), 12 + random.below(19)],
        };
        let count = 1 + random.below(if case % 10 == 0 { 40 } else { 4 });
        let rows = random.rows(&architecture, count, input_bits as u32, label_bits as u32);
        let model = random.model(&architecture, weight_bits as u32);
        in_range += usize::from(agree(&model, &rows, 1e-7, 0.5));
    }
    assert!((650..850).contains(&in_range), "{in_range}");
}

#[test]
fn sums_past_a_double_are_exact_in_all_three_products() {
    // Both channels of each layer are equal, and their weights are almost opposite, so the largest products cancel.
    let architecture = every_convolutional_kind("2x5x5", "conv2:2:p1,conv2:3:s2:p1").remove(2);
    let mut random = Random::new(2);
    let table = random.rows(&architecture, 20, 30, 25);
    let inputs = Array2::from_shape_fn((20, 50), |(row, input)| table.inputs()[(row, input % 25)]);
    let mut layers = random.model(&architecture, 15).layers().to_vec();
    let large = |parity: usize| if parity.is_multiple_of(2) { 1 << 30 } else { -1 << 30 };
    let first = layers[0].weight.row(0).to_owned();
    layers[0].weight = Array2::from_shape_fn((2, 8), |(_, column)| first[column] + large(column / 4));
    layers[0].bias.fill(0);
    layers[1].weight += &Array2::from_shape_fn((2, 18), |(filter, column)| large(filter + column / 9));
    // Every unit of the second layer is on, so its two filters get equal error signals.
    layers[1].bias.fill(64 << 24);
    layers[2].weight.fill(1 << 23);
    let rows = Rows::new(inputs, table.labels().clone()).unwrap();
    assert!(agree(&Model::new(&architecture, layers).unwrap(), &rows, 1e-15, 0.0));
}

/// `conv1:1` with the weight ¼ and a 2 × 2 pool on a picture of 3 × 3, and an output that repeats what is kept.
fn one_window(pixels: [i32; 9]) -> (Model, Rows) {
    let architecture = every_convolutional_kind("1x3x3", "conv1:1,pool").remove(2);
    let layers = [1 << 22, 1 << 24].map(|weight| Tensors { weight: array![[weight]], bias: array![0] });
    let rows = Rows::new(ndarray::arr2(&[pixels]), Labels::Values(vec![0]));
    (Model::new(&architecture, layers.into()).unwrap(), rows.unwrap())
}

#[test]
fn the_first_of_the_largest_rounded_sums_gets_the_signal() {
    // 39, 40 and 41 all round to 10, which is also the error signal.
    for (pixels, kept) in [([8, 39, 99, 41, 40, 99, 99, 99, 99], 39), ([8, 37, 0, 40, 41, 0, 0, 0, 0], 40)] {
        let (model, rows) = one_window(pixels);
        let gradient = evaluate(&model, &rows, 0.1, 0.0).unwrap().gradient;
        assert_eq!(gradient.layers[0], Tensors { weight: array![[10 * kept]], bias: array![10 << 16] });
    }
}

#[test]
fn a_sum_in_a_window_has_a_range_and_a_dropped_one_has_none() {
    let with_outlier = |place: usize| {
        let (model, rows) = one_window(std::array::from_fn(|own| if own == place { -4096 << 16 } else { 0 }));
        loss(&model, &rows)
    };
    assert!(with_outlier(2).is_ok() && with_outlier(7).is_ok());
    let Err(Error::Diverged(cause)) = with_outlier(4) else {
        panic!("a sum that is not kept went unchecked")
    };
    assert_eq!(
        (cause.quantity, cause.layer, cause.unit, cause.value),
        (Quantity::WeightedSum, 0, 3, -1024.0)
    );
}

#[test]
fn threads_change_no_result_and_no_divergence() {
    let architecture = every_convolutional_kind("2x9x8", "conv3:3:p1,pool,conv4:2:s2,5").remove(1);
    let (model, rows) =
        (Model::from_seed(&architecture, 1).unwrap(), Random::new(4).rows(&architecture, 75, 17, 0));
    let mut inputs = rows.inputs().to_owned();
    inputs.slice_mut(ndarray::s![37.., ..]).fill(16_000 << 16);
    let bright = Rows::new(inputs, rows.labels().clone()).unwrap();
    let outputs = on_threads(1, || predict(&model, rows.inputs())).unwrap();
    for threads in [1, 2, 7] {
        on_threads(threads, || {
            assert!(agree(&model, &rows, 0.1, 0.01));
            assert_eq!(predict(&model, rows.inputs()).unwrap(), outputs);
            let error = evaluate(&model, &bright, 0.1, 0.0).unwrap_err();
            assert!(error.to_string().contains("in layer 1 on row 38 "), "{error}");
            assert_eq!(predict(&model, bright.inputs()), Err(error));
        });
    }
}
