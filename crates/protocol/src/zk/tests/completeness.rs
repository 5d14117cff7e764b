//! An honest prover never fails within the number range, and refuses past it.

use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use veridl_core::fixed::{Grid, ONE};
use veridl_dnn::{Activation, Curve, Labels, Loss, Rows, Task, ln_table};
use veridl_zk::LIMB_BITS;

use super::{OBJECTIVES, case, options};
use crate::tests::fixture::{Case, rows};
use crate::zk::first_broken;
use crate::{CertifyError, SetupOptions};

/// Uniform below `2^bits` in size, or at either end of that range, or zero.
fn integer(rng: &mut TestRng, bits: u32) -> i32 {
    let largest = ((1i64 << bits) - 1) as i32;
    match rng.random_range(0..8) {
        0 => largest,
        1 => -largest,
        2 => 0,
        _ => rng.random_range(-largest..=largest),
    }
}

fn random_case(rng: &mut TestRng, index: usize) -> Case {
    let (activation, (task, loss)) = (Activation::ALL[index % 3], OBJECTIVES[index / 3 % 3]);
    let (count, features, classes) =
        (rng.random_range(1..40), rng.random_range(1..7), rng.random_range(2..12));
    let hidden: Vec<usize> = (0..rng.random_range(0..4)).map(|_| rng.random_range(1..8)).collect();
    let input_bits = rng.random_range(8..=Grid::DATA.bits());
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
                .for_each(|value| *value = integer(rng, Grid::WEIGHT.bits()));
        }
    })
}

/// Each model starts with weights all over their range, and shrinks until it is just inside.
#[test]
fn every_model_up_to_the_edge_of_the_range_is_proved() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[3; 32]);
    let (mut proved, mut refused) = (0, 0);
    for index in 0..54 {
        let mut case = random_case(&mut rng, index);
        for _ in 0..200 {
            match case.certify(true) {
                Ok(certified) => {
                    let (losses, expected) =
                        (case.verify(&certified.proof).losses.unwrap(), case.evaluation());
                    assert_eq!((losses.e1, losses.e2), (expected.e1, expected.e2));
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
    assert!(proved >= 45 && refused >= proved, "{proved} proved, {refused} refused");
}

#[test]
fn the_last_sum_in_range_is_proved_and_the_next_is_named() {
    let last = (1 << Grid::SIGNAL.bits()) - 1;
    for (&activation, sign) in
        Activation::ALL.iter().flat_map(|activation| [(activation, 1), (activation, -1)])
    {
        let certify = |input: i32| {
            let rows = Rows::new(Array2::from_elem((1, 1), sign * input), Labels::Values(vec![0])).unwrap();
            let options = SetupOptions { weight_decay: Some(0.0), ..options(activation, Loss::Mse, &[1]) };
            let case = Case::new(rows, &options).with_layers(|layers| {
                for (layer, weight) in layers.iter_mut().zip([ONE << 8, 0]) {
                    layer.weight.fill(weight);
                    layer.bias.fill(0);
                }
            });
            case.certify(true).map(drop).map_err(|error| error.to_string())
        };
        assert_eq!(certify(last), Ok(()), "{activation}");
        let refusal = certify(last + 1).unwrap_err();
        assert!(refusal.contains("1024") || refusal.contains("1,024"), "{refusal}");
    }
}

#[test]
fn several_shards_of_rows_and_of_parameters() {
    let many_rows = Case::new(rows(Task::Classify, 4099, 2), &options(Activation::Relu, Loss::Mse, &[2]));
    let many_parameters =
        Case::new(rows(Task::Regress, 3, 3000), &options(Activation::Tanh, Loss::Mse, &[22]));
    for case in [many_rows, many_parameters] {
        assert!(case.verify(&case.proof()).is_accepted());
    }
}

#[test]
fn every_rise_of_a_curve_is_one_limb() {
    let ln = ln_table(veridl_dnn::limits::MAX_CLASSES);
    for values in [Curve::sigmoid().values(), Curve::tanh().values(), Curve::exp().values(), &ln] {
        assert!(values.windows(2).all(|pair| (0..1 << LIMB_BITS).contains(&(pair[1] - pair[0]))));
    }
}

#[test]
fn the_checker_names_the_first_broken_constraint() {
    let case = case(Activation::Relu, (Task::Regress, Loss::Mse), &[2]);
    assert_eq!(first_broken(&case.job, &case.model, &case.evaluation()), None);
    let mut evaluation = case.evaluation();
    evaluation.stepped = case
        .with_layers(|layers| {
            layers.iter_mut().for_each(|layer| {
                layer.weight.fill(127 << 24);
                layer.bias.fill(127 << 24);
            })
        })
        .model;
    let broken = first_broken(&case.job, &case.model, &evaluation).unwrap();
    assert!(
        broken.starts_with("the constraint \"pass 2/output/z/limb 4 is in its table\" fails at row "),
        "{broken}"
    );
}
