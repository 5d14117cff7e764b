//! An honest prover never fails within the number range, and refuses past it.

use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use veridl_core::fixed::{Grid, NumberFormat};
use veridl_dnn::{Activation, Curve, Error, Labels, Loss, Model, Quantity, Rows, Task, ln_table};
use veridl_verify::limits::ZkLimits;
use veridl_verify::{Terms, TermsError};

use super::cases::{OBJECTIVES, case, options};
use crate::certify_error::CertifyError;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, refusal, rows};
use crate::zk::prover::first_broken;

/// Uniform below `2^bits` in size, or at either end of that range, or zero.
pub(super) fn integer(rng: &mut TestRng, bits: u32) -> i32 {
    let largest = ((1i64 << bits) - 1) as i32;
    match rng.random_range(0..8) {
        0 => largest,
        1 => -largest,
        2 => 0,
        _ => rng.random_range(-largest..=largest),
    }
}

/// Each activation with each objective, `rounds` times over.
pub(super) fn networks(rounds: usize) -> Vec<(Activation, (Task, Loss))> {
    let with = |objective| Activation::ALL.iter().map(move |&activation| (activation, objective));
    Vec::from_iter(OBJECTIVES.into_iter().flat_map(with)).repeat(rounds)
}

fn random_case(rng: &mut TestRng, (activation, (task, loss)): (Activation, (Task, Loss))) -> Case {
    let (count, features, classes) =
        (rng.random_range(1..40), rng.random_range(1..7), rng.random_range(2..12));
    let hidden: Vec<usize> = (0..rng.random_range(0..4)).map(|_| rng.random_range(1..8)).collect();
    let input_bits = rng.random_range(8..=Rows::GRID.bits());
    let inputs = Array2::from_shape_simple_fn((count, features), || integer(rng, input_bits));
    let labels = match task {
        Task::Classify => Labels::Classes((0..count).map(|_| rng.random_range(0..classes as u32)).collect()),
        Task::Regress => Labels::Values((0..count).map(|_| integer(rng, input_bits)).collect()),
    };
    let options = SetupOptions {
        classes: (task == Task::Classify).then_some(classes),
        learning_rate: Some([1e-30, 1e-9, 1e-4, 0.1, 1.0][rng.random_range(0..5)]),
        weight_decay: Some([0.0, 0.01, 1.0][rng.random_range(0..3)]),
        ..options(activation, loss, &hidden)
    };
    Case::new(Rows::new(inputs, labels).unwrap(), &options).with_layers(|layers| {
        for layer in layers {
            layer
                .weight
                .iter_mut()
                .chain(&mut layer.bias)
                .for_each(|value| *value = integer(rng, Model::GRID.bits()));
        }
    })
}

/// Each model starts with weights all over their range, and shrinks until it is just inside.
#[test]
fn every_model_up_to_the_edge_of_the_range_is_proved() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[3; 32]);
    let (networks, mut proved, mut refused) = (networks(6), 0, 0);
    for (index, &network) in networks.iter().enumerate() {
        let mut case = random_case(&mut rng, network);
        for _ in 0..200 {
            match case.certify(true) {
                Ok(certified) => {
                    let (old, expected) = (case.in_format_1(), case.evaluation());
                    for verdict in [case.verify(&certified.proof), old.verify(&old.proof())] {
                        let losses = verdict.losses.unwrap();
                        assert_eq!((losses.e1, losses.e2), (expected.e1, expected.e2));
                    }
                    proved += 1;
                    break;
                }
                Err(CertifyError::Arithmetic(_)) => refused += 1,
                Err(error) => panic!("case {index}: {error}"),
            }
            case = case.with_layers(|layers| {
                let values =
                    layers.iter_mut().flat_map(|layer| layer.weight.iter_mut().chain(&mut layer.bias));
                values.for_each(|value| *value -= *value / 10);
            });
        }
    }
    assert!(6 * proved >= 5 * networks.len() && refused >= proved, "{proved} proved, {refused} refused");
}

/// `build(v)` gives a case in which one value is `v`. The last on its grid is proved, and the next is named.
#[track_caller]
fn check_edge(grid: Grid, quantity: Quantity, build: impl Fn(i64) -> Case) {
    for sign in [1, -1] {
        let limit = sign << grid.bits();
        for case in build(limit - sign).both_ways() {
            case.certify(true).unwrap();
        }
        let refusal = build(limit).certify(true).unwrap_err();
        let CertifyError::Arithmetic(Error::Diverged(divergence)) = &refusal else { panic!("{refusal}") };
        assert_eq!(divergence.quantity, quantity);
        assert!(refusal.to_string().contains(&(sign * i64::from(grid.limit())).to_string()), "{refusal}");
    }
}

/// One row of one input, a step too small to move anything, and each layer's weights; the biases are 0.
fn tiny(input: i64, label: Labels, options: SetupOptions, weights: &[&[i32]]) -> Case {
    let rows = Rows::new(Array2::from_elem((1, 1), input as i32), label).unwrap();
    let options = SetupOptions {
        learning_rate: options.learning_rate.or(Some(1e-30)),
        weight_decay: Some(0.0),
        ..options
    };
    Case::new(rows, &options).with_layers(|layers| {
        for (layer, weights) in layers.iter_mut().zip(weights) {
            layer.weight.iter_mut().zip(*weights).for_each(|(weight, value)| *weight = *value);
            layer.bias.fill(0);
        }
    })
}

const UNIT: i32 = 1 << Model::GRID.fraction_bits();

#[test]
fn the_edge_of_a_hidden_sum() {
    for &activation in Activation::ALL {
        check_edge(NumberFormat::WIDE.signal, Quantity::WeightedSum, |z| {
            tiny(z, Labels::Values(vec![0]), options(activation, Loss::Mse, &[1]), &[&[UNIT], &[0]])
        });
    }
}

#[test]
fn the_edge_of_two_opposite_logits() {
    for loss in [Loss::Mse, Loss::CrossEntropy] {
        let options = SetupOptions { classes: Some(2), ..options(Activation::Relu, loss, &[]) };
        check_edge(NumberFormat::WIDE.signal, Quantity::WeightedSum, |z| {
            tiny(z, Labels::Classes(vec![1]), options.clone(), &[&[UNIT, -UNIT]])
        });
    }
}

#[test]
fn the_edge_of_an_output_with_the_opposite_label() {
    check_edge(Rows::GRID, Quantity::Output, |output| {
        let label = Labels::Values(vec![(output.signum() - (output.signum() << Rows::GRID.bits())) as i32]);
        // The bias makes up for the odd step that the halved input loses.
        tiny(output / 2, label, options(Activation::Relu, Loss::Mse, &[]), &[&[2 * UNIT]])
            .with_layers(|layers| layers[0].bias[0] = (output % 2) as i32 * 256)
    });
}

#[test]
fn the_edge_of_an_error_signal() {
    for activation in [Activation::Relu, Activation::Tanh] {
        check_edge(NumberFormat::WIDE.signal, Quantity::ErrorSignal, |g| {
            tiny(0, Labels::Values(vec![-g as i32]), options(activation, Loss::Mse, &[1]), &[&[0], &[UNIT]])
        });
    }
}

#[test]
fn the_edge_of_a_stepped_bias() {
    // With η = 1 and an input of 0, the step adds the label to the bias, less the bias rounded to 16 bits.
    let options = SetupOptions { learning_rate: Some(1.0), ..options(Activation::Relu, Loss::Mse, &[]) };
    check_edge(Model::GRID, Quantity::Bias, |bias| {
        let label = bias.signum() * i64::from(128 * Rows::GRID.one());
        tiny(0, Labels::Values(vec![label as i32]), options.clone(), &[&[0]])
            .with_layers(|layers| layers[0].bias[0] = (bias - (label << 8)) as i32)
    });
}

#[test]
fn terms_past_the_schemes_limits_are_refused_before_a_proof_is_laid_out() {
    let case = case(Activation::Relu, OBJECTIVES[2], &[2]);
    let read = |case: &Case, hidden: usize, rows: usize| {
        refusal(case, |terms| (terms.recipe.architecture.hidden, terms.rows) = (vec![hidden], rows))
    };
    for (case, limit) in [(case.in_format_1(), 1 << 16), (case.in_format_2(), 1 << 16), (case, 1 << 20)] {
        assert_eq!(read(&case, limit, 5), TermsError::TooManyUnits { units: limit + 1, limit }.into());
        assert_eq!(read(&case, 2045, 1 << 24), TermsError::TooMuchWork { work: 2049 << 24 }.into());
    }
}

#[test]
fn terms_at_the_schemes_limits_are_allowed() {
    let mut terms = case(Activation::Relu, OBJECTIVES[2], &[2]).job.terms().fields().clone();
    for (hidden, rows) in [(ZkLimits::of(veridl_verify::Version::One).units - 1, 5), (2044, 1 << 24)] {
        (terms.recipe.architecture.hidden, terms.rows, terms.sizes) = (vec![hidden], rows, None);
        assert_eq!(Terms::new(terms.clone()).err(), None);
    }
}

#[test]
fn several_shards_of_rows_and_of_parameters() {
    let many_rows = Case::new(rows(Task::Classify, 4099, 2), &options(Activation::Relu, Loss::Mse, &[2]));
    let many_parameters =
        Case::new(rows(Task::Regress, 3, 3000), &options(Activation::Tanh, Loss::Mse, &[22]));
    for case in [many_rows, many_parameters].iter().flat_map(Case::both_ways) {
        assert!(case.verify(&case.proof()).is_accepted());
    }
}

#[test]
fn every_rise_of_a_curve_is_one_limb() {
    let ln = ln_table(veridl_dnn::limits::MAX_CLASSES);
    for values in [Curve::sigmoid().values(), Curve::tanh().values(), Curve::exp().values(), &ln] {
        assert!(values.windows(2).all(|pair| (0..1 << 12).contains(&(pair[1] - pair[0]))));
    }
}

#[test]
fn the_checker_names_the_first_broken_constraint() {
    let case = case(Activation::Relu, (Task::Regress, Loss::Mse), &[2]);
    assert_eq!(first_broken(case.witness(&case.evaluation())), None);
    let mut evaluation = case.evaluation();
    evaluation.stepped = case
        .with_layers(|layers| {
            layers.iter_mut().for_each(|layer| {
                layer.weight.fill(127 << 24);
                layer.bias.fill(127 << 24);
            })
        })
        .model;
    let broken = first_broken(case.witness(&evaluation)).unwrap();
    assert!(
        broken.starts_with("the constraint \"pass 2/output/z/limb 4 is in its table\" fails at row "),
        "{broken}"
    );
}
