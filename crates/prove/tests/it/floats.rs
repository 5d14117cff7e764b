//! The integer network against calculus and float64.

use std::ops::ControlFlow;

use ndarray::{Array1, Array2, Axis};
use veridl_dnn::{
    Activation, Architecture, Loss, Model, Recipe, Rows, Task, Tensors, evaluate, shuffled, train,
};
use veridl_prove::FloatCheck;

use crate::defaults::default_recipe;
use crate::support::{Random, bent, every_kind, regression, table};

type RealLayer = (Array2<f64>, Array1<f64>);
type Layers = Vec<RealLayer>;

fn real(model: &Model) -> Layers {
    let decode = |value| Model::GRID.decode(value);
    model.layers().iter().map(|layer| (layer.weight.mapv(decode), layer.bias.mapv(decode))).collect()
}

fn textbook_loss(architecture: &Architecture, layers: &Layers, rows: &Rows) -> f64 {
    let activate = |z: f64| match architecture.activation {
        Activation::Relu => z.max(0.0),
        Activation::Sigmoid => 0.5 + 0.5 * (z / 2.0).tanh(),
        _ => z.tanh(),
    };
    let first = rows.inputs().mapv(|x| Rows::GRID.decode(x)).dot(&layers[0].0.t()) + &layers[0].1;
    let z = layers[1..].iter().fold(first, |z, (weight, bias)| z.mapv(activate).dot(&weight.t()) + bias);
    let (o, y) = if architecture.task == Task::Classify {
        let one_hot =
            Array2::from_shape_fn(z.dim(), |(row, class)| f64::from(rows.labels().get(row) == class as i32));
        (z.exp() / z.exp().sum_axis(Axis(1)).insert_axis(Axis(1)), one_hot)
    } else {
        (z, Array2::from_shape_fn((rows.count(), 1), |(row, _)| Rows::GRID.decode(rows.labels().get(row))))
    };
    let sum = if architecture.loss == Loss::Mse { (o - y).pow2().sum() / 2.0 } else { -(o.ln() * y).sum() };
    sum / rows.count() as f64
}

/// ∇E by central differences.
fn differences(model: &Model, rows: &Rows) -> Layers {
    let slope = |nudge: &dyn Fn(&mut Layers, f64)| {
        let [above, below] = [1e-7, -1e-7].map(|by| {
            let mut layers = real(model);
            nudge(&mut layers, by);
            textbook_loss(model.architecture(), &layers, rows)
        });
        (above - below) / 2e-7
    };
    let layer = |(index, layer): (usize, &Tensors<i32>)| {
        (
            Array2::from_shape_fn(layer.weight.dim(), |at| slope(&|layers, by| layers[index].0[at] += by)),
            Array1::from_shape_fn(layer.bias.dim(), |at| slope(&|layers, by| layers[index].1[at] += by)),
        )
    };
    model.layers().iter().enumerate().map(layer).collect()
}

#[test]
fn backprop_agrees_with_finite_differences() {
    for architecture in [&[][..], &[5], &[5, 4, 3]].iter().flat_map(|hidden| every_kind(3, hidden)) {
        let (model, rows) = (Random::new(5).model(&architecture, 24), table(&architecture, 40, bent));
        let gradient = evaluate(&model, &rows, 0.1, 0.0).unwrap().gradient;
        for (sums, (weight, bias)) in gradient.layers.iter().zip(differences(&model, &rows)) {
            for (&sum, slope) in sums.weight.iter().chain(&sums.bias).zip(weight.iter().chain(&bias)) {
                let found = sum as f64 / 2f64.powi(32) / 40.0;
                assert!(
                    (found - slope).abs() < 2e-5 + 1e-4 * slope.abs(),
                    "{found} for {slope}: {architecture:?}"
                );
            }
        }
    }
}

#[test]
fn both_losses_agree_with_float64_before_and_after_training() {
    let (rate, decay) = (0.1, 0.01);
    for architecture in every_kind(4, &[8, 6]) {
        let rows = table(&architecture, 150, bent);
        let recipe = Recipe { max_epochs: 60, ..default_recipe(architecture.clone(), &rows, 1) };
        let random = Random::new(9).model(&architecture, 23);
        let trained =
            train(&recipe, &rows, random.clone(), |_| ControlFlow::Continue(())).unwrap().last.model;
        for model in [random, trained] {
            let descend =
                |((w, b), (dw, db)): (RealLayer, RealLayer)| (&w - rate * (dw + decay * &w), b - rate * db);
            let stepped = real(&model).into_iter().zip(differences(&model, &rows)).map(descend).collect();
            let [e1, e2] = [real(&model), stepped].map(|layers| textbook_loss(&architecture, &layers, &rows));

            let found = evaluate(&model, &rows, rate, decay).unwrap();
            let (off1, off2, slack) =
                (found.e1.to_f64() - e1, found.e2.to_f64() - e2, 0.01 * (e1 - e2).abs());
            assert!(off1.abs().max(off2.abs()) < 1e-4 + slack, "{off1} and {off2}: {architecture:?}");
            assert!((off1 - off2).abs() < 1e-5 + slack, "{off1} and {off2}: {architecture:?}");
            assert!((FloatCheck::on_rows(&model, &model, &rows).unwrap().floats - e1).abs() < 1e-6);
        }
    }
}

/// A regression's answer in float32, with each unit's terms summed as `order` arranges them.
fn in_float32(model: &Model, row: Vec<f32>, order: impl Fn(&mut Vec<f32>)) -> f32 {
    let single = |weight: &i32| Model::GRID.decode(*weight) as f32;
    let activate = |z: f32| match model.architecture().activation {
        Activation::Relu => z.max(0.0),
        Activation::Sigmoid => 1.0 / (1.0 + (-z).exp()),
        _ => z.tanh(),
    };
    let sums = |inputs: Vec<f32>, layer: &Tensors<i32>| {
        let units = layer.weight.rows().into_iter().zip(&layer.bias).map(|(weights, bias)| {
            let mut terms: Vec<f32> = weights.iter().zip(&inputs).map(|(w, a)| single(w) * a).collect();
            terms.push(single(bias));
            order(&mut terms);
            terms.into_iter().sum()
        });
        units.collect::<Vec<f32>>()
    };
    let (first, rest) = model.layers().split_first().unwrap();
    rest.iter().fold(sums(row, first), |z, layer| sums(z.into_iter().map(activate).collect(), layer))[0]
}

#[test]
fn no_order_of_summing_leaves_the_bound() {
    let orders: [fn(&mut Vec<f32>); 3] = [
        |terms| terms.sort_by(f32::total_cmp),
        |terms| terms.sort_by(|a, b| b.total_cmp(a)),
        |terms| *terms = shuffled(terms.len(), 1).into_iter().map(|index| terms[index]).collect(),
    ];
    let regressions = every_kind(3, &[40, 12]).into_iter().filter(|kind| kind.task == Task::Regress);
    for architecture in regressions {
        let (model, rows) = (Random::new(3).model(&architecture, 25), table(&architecture, 300, |_| 0.5));
        let check = FloatCheck::on_rows(&model, &model, &rows).unwrap();
        let exact = veridl_dnn::predict(&model, rows.inputs()).unwrap();
        for (row, &exact) in rows.inputs().rows().into_iter().zip(&exact) {
            for order in orders {
                // A raw cell lies up to half a step from the grid.
                let row = row.iter().map(|&x| ((f64::from(x) + 0.49) / 65_536.0) as f32).collect();
                let off = (f64::from(in_float32(&model, row, order)) - Rows::GRID.decode(exact)).abs();
                assert!(off <= check.difference + check.bound, "{off}: {check:?}");
            }
        }
    }
}

#[test]
fn the_bound_is_nearly_reached_where_small_terms_are_lost() {
    // Beside 2^14 a float32 loses any term under 2^-10. The inputs are dead, and each hidden unit is 128 or so.
    let architecture = regression(1, &[64]);
    let weights = (0..64).map(|unit| match unit {
        0 | 1 => 65 << 24,
        62 | 63 => -65 << 24,
        _ => 128,
    });
    let layers = vec![
        Tensors { weight: Array2::zeros((64, 1)), bias: Array1::from_elem(64, 127 << 24) },
        Tensors { weight: Array1::from_iter(weights).insert_axis(Axis(0)), bias: Array1::zeros(1) },
    ];
    let (model, rows) = (Model::new(&architecture, layers).unwrap(), table(&architecture, 1, |_| 0.5));
    let check = FloatCheck::on_rows(&model, &model, &rows).unwrap();
    let lost = 60.0 * 127.0 / 2f64.powi(17) - f64::from(in_float32(&model, vec![0.0], |_| ()));
    assert!(
        check.difference < 1e-5 && (0.75 * check.bound..check.bound).contains(&lost),
        "{lost}: {check:?}"
    );
}
