//! The kernels against the scalar twin, and the edges of the ranges.

use ndarray::{Array2, array};
use proptest::prelude::*;
use veridl_dnn::{
    Divergence, Error, Labels, Model, Quantity, Rows, Tensors, UpdateRule, evaluate, loss, predict,
};

use crate::support::{Random, WIDE, cases, classifier, every_kind, on_threads, regression};
use crate::twin;

/// Whether both stayed in range.
pub fn agree(model: &Model, rows: &Rows, rate: f64, decay: f64) -> bool {
    let expected = twin::evaluate(model, rows, UpdateRule::new(WIDE, rate, decay, rows.count()).unwrap());
    match evaluate(model, rows, rate, decay) {
        Ok(found) => assert_eq!(Some(found), expected),
        Err(Error::Diverged(_)) => assert_eq!(None, expected),
        Err(invalid) => panic!("{invalid}"),
    }
    expected.is_some()
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn the_twin_agrees_at_every_size(
        (seed, kind, count) in (any::<u64>(), 0..9usize, prop_oneof![9 => 1..12usize, 1 => 250..530usize]),
        (inputs, hidden) in (1..12usize, prop::collection::vec(1..10usize, 0..4)),
        (input_bits, weight_bits, label_bits) in (12..=30u32, 16..=31u32, 12..=30u32),
        (rate_bits, decay) in (0..50i32, prop_oneof![Just(0.0), 0.0..1.0]),
    ) {
        let architecture = &every_kind(inputs, &hidden)[kind];
        let mut random = Random::new(seed);
        let rows = random.rows(architecture, count, input_bits, label_bits);
        agree(&random.model(architecture, weight_bits), &rows, 0.7 / 2f64.powi(rate_bits), decay);
    }
}

#[test]
fn the_largest_operands_cancel_exactly() {
    // Each input comes twice, with weights that are almost opposite: the products need 61 bits, the sums fit.
    for architecture in every_kind(8, &[3]) {
        let mut random = Random::new(3);
        let table = random.rows(&architecture, 300, 30, 20);
        let (mut inputs, labels) = (table.inputs().to_owned(), table.labels().clone());
        let mut layers = random.model(&architecture, 22).layers().to_vec();
        for input in 0..4 {
            inputs.rows_mut().into_iter().for_each(|mut row| row[input + 4] = row[input]);
            for mut weights in layers[0].weight.rows_mut() {
                weights[input] = i32::MAX - random.below(999) as i32;
                weights[input + 4] = random.below(999) as i32 - i32::MAX;
            }
        }
        let model = Model::new(&architecture, layers).unwrap();
        assert!(agree(&model, &Rows::new(inputs, labels).unwrap(), 1e-9, 0.5));
    }
}

#[test]
fn layers_large_enough_for_threads_agree_too() {
    let architecture = classifier(600, &[230]);
    let rows = Random::new(1).rows(&architecture, 70, 16, 0);
    assert!(on_threads(3, || agree(&Model::from_seed(&architecture, 1).unwrap(), &rows, 0.1, 0.01)));
}

/// A chain of single units with these weights and no biases.
fn chain(weights: &[i32]) -> Model {
    let layers = weights.iter().map(|&weight| Tensors { weight: array![[weight]], bias: array![0] });
    Model::new(&regression(1, &vec![1; weights.len() - 1]), layers.collect()).unwrap()
}

fn one_row(input: i32, label: i32) -> Rows {
    Rows::new(array![[input]], Labels::Values(vec![label])).unwrap()
}

fn diverged<T>(quantity: Quantity, layer: usize, row: Option<usize>, value: f64) -> Result<T, Error> {
    let limit = match quantity {
        Quantity::WeightedSum | Quantity::ErrorSignal => 1024,
        Quantity::Output => 16_384,
        Quantity::Weight | Quantity::Bias => 128,
    };
    Err(Divergence { quantity, layer, row, unit: 0, value, limit }.into())
}

#[test]
fn each_range_ends_where_it_should() {
    let (one, signal) = (1 << 24, 1 << 26);
    for sign in [1, -1] {
        let limit = f64::from(sign) * 1024.0;
        assert!(loss(&chain(&[one, one]), &one_row(sign * (signal - 1), 0)).is_ok());
        let sum = loss(&chain(&[one, one]), &one_row(sign * signal, 0));
        assert_eq!(sum, diverged(Quantity::WeightedSum, 0, Some(0), limit));

        assert!(loss(&chain(&[2 * one]), &one_row(sign * ((1 << 29) - 1), 0)).is_ok());
        assert_eq!(
            loss(&chain(&[2 * one]), &one_row(sign << 29, 0)),
            diverged(Quantity::Output, 0, Some(0), 16.0 * limit)
        );

        // The ReLU is off, and its g is checked all the same.
        assert!(evaluate(&chain(&[one, one]), &one_row(-1, -sign * (signal - 1)), 1e-6, 0.0).is_ok());
        let error = evaluate(&chain(&[one, one]), &one_row(-1, -sign * signal), 1e-6, 0.0);
        assert_eq!(error, diverged(Quantity::ErrorSignal, 0, Some(0), limit));

        let step = |input, label| evaluate(&chain(&[0]), &one_row(input, sign * label), 1.0, 0.0);
        assert!(step(1 << 16, (128 << 16) - 1).is_ok());
        assert_eq!(step(1 << 16, 128 << 16), diverged(Quantity::Weight, 0, None, limit / 8.0));
        assert_eq!(step(0, 128 << 16), diverged(Quantity::Bias, 0, None, limit / 8.0));
    }
}

#[test]
fn the_first_divergence_is_named_whatever_the_threads() {
    let inputs = Array2::from_shape_fn((3000, 1), |(row, _)| if row >= 700 { 2000 << 16 } else { 0 });
    let rows = Rows::new(inputs, Labels::Values(vec![0; 3000])).unwrap();
    let model = chain(&[1 << 24, 1 << 24]);
    for threads in [1, 2, 7] {
        let error = on_threads(threads, || evaluate(&model, &rows, 0.1, 0.0)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the weighted sum of unit 1 in layer 1 on row 701 reached 2000.0, outside ±1024"
        );
        assert_eq!(on_threads(threads, || predict(&model, rows.inputs())), Err(error));
    }
}
