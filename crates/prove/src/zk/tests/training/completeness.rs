//! Whatever the trainer finishes, the prover proves, and nothing else.

use std::collections::BTreeSet;

use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use veridl_dnn::{Activation, Error, Labels, Loss, Rows, Task};

use super::jobs::{from_given_weights, options, small};
use crate::certify_error::CertifyError;
use crate::files::job::Job;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, rows};
use crate::zk::tests::completeness::{integer, networks};

pub(super) fn pick<T: Copy>(rng: &mut TestRng, values: &[T]) -> T {
    values[rng.random_range(0..values.len())]
}

fn random_case(
    rng: &mut TestRng,
    index: usize,
    (activation, (task, loss)): (Activation, (Task, Loss)),
) -> Case {
    let (count, features, classes) =
        (rng.random_range(1..45), rng.random_range(1..10), rng.random_range(2..7));
    let hidden: Vec<usize> = (0..rng.random_range(0..3)).map(|_| rng.random_range(1..10)).collect();
    let bits = pick(rng, &[16, 17, 17, 20, 23, Rows::GRID.bits()]);
    let inputs = Array2::from_shape_simple_fn((count, features), || integer(rng, bits));
    let labels = match task {
        Task::Classify => Labels::Classes((0..count).map(|_| rng.random_range(0..classes as u32)).collect()),
        Task::Regress => Labels::Values((0..count).map(|_| integer(rng, bits)).collect()),
    };
    let batch_size = 1 << rng.random_range(0..6);
    let epochs = rng.random_range(1..=(2 + batch_size / 4));
    let mut options = SetupOptions {
        classes: (task == Task::Classify).then_some(classes),
        learning_rate: Some(pick(rng, &[1e-30, 1e-9, 1e-4, 0.1, 0.1, 1.0])),
        weight_decay: Some(pick(rng, &[0.0, 0.01, 1.0])),
        momentum: Some(pick(rng, &[0.0, 0.3, 0.875, 1.0 - 1e-12])),
        ..options(activation, loss, &hidden, [batch_size, epochs])
    };
    let rows = Rows::new(inputs, labels).unwrap();
    let mut case = Case::new(rows.clone(), &options);
    if index % 4 == 3 {
        options.init = Some(case.model_file());
        case = Case::new(rows, &options);
    }
    let schedule = case.job.terms().schedule().unwrap();
    case.resized(|sizes| {
        // No more than four shards of steps, which keeps the test quick.
        let least = (8 / schedule.batch_size()).max(schedule.steps().div_ceil(4).next_power_of_two());
        sizes.shard_steps = least << pick(rng, &[0, 0, 1, 2]);
        (sizes.shard_rows, sizes.shard_parameters) = (pick(rng, &[8, 16, 64]), pick(rng, &[64, 1024]));
        sizes.implied_limbs = index % 5 < 3;
        sizes.width = pick(rng, &[256, 512]);
        (sizes.limb_bits, sizes.top_bits) =
            pick(rng, &[(8, 8), (8, 10), (9, 9), (11, 13), (12, 14), (13, 15), (16, 16)]);
    })
}

/// What makes a case other than the plainest.
fn traits(job: &Job) -> impl Iterator<Item = &'static str> {
    let (plan, schedule) = (&job.terms().circuits().unwrap().plan, job.terms().schedule().unwrap());
    let [steps, rows] = [0, 1].map(|part| plan.shards_of(part));
    let all = [
        ("one step", schedule.steps() == 1),
        ("a batch of one row", schedule.batch_size() == 1),
        ("padding within a shard", steps.iter().any(|shard| shard.gaps.len() > 1)),
        ("steps of padding", steps.iter().any(|shard| shard.rows.len() < shard.height)),
        ("several shards of steps", steps.len() > 2),
        ("a step over several shards of rows", rows.len() > 1 && rows[0].height < schedule.batch_size()),
        (
            "several batches in each of several shards",
            rows.len() > 1 && rows[0].height > schedule.batch_size(),
        ),
        ("no hidden layer", job.terms().recipe.architecture.hidden.is_empty()),
        ("limbs of 16 bits", job.terms().sizes.unwrap().limb_bits == 16),
        ("the largest shift", schedule.shift() == 84),
        ("given weights", job.terms().initial_weights.is_some()),
    ];
    all.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| name)
}

#[test]
fn whatever_the_trainer_finishes_is_proved() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[4; 32]);
    let (mut seen, mut diverged) = (BTreeSet::new(), 0);
    for (index, network) in networks(5).into_iter().enumerate() {
        loop {
            let case = random_case(&mut rng, index, network);
            // Without a model of the training's end, any will do to be told of the divergence.
            let case = case.clone().trained().unwrap_or(case);
            match case.certify(true) {
                Ok(certified) => {
                    let (losses, expected) =
                        (case.verify(&certified.proof).losses.unwrap(), case.evaluation());
                    assert_eq!((losses.e1, losses.e2), (expected.e1, expected.e2));
                    assert_eq!(certified.proof.len() as u64, case.job.terms().proof_bytes());
                    break seen.extend(traits(&case.job));
                }
                Err(CertifyError::Arithmetic(Error::StepDiverged { .. } | Error::Diverged(_))) => {
                    diverged += 1
                }
                Err(error) => panic!("case {index}: {error}\n{:?}", case.job.terms()),
            }
        }
    }
    assert!(seen.len() == 11 && diverged > 5, "{seen:?}, and {diverged} diverged");
}

#[test]
fn shards_of_steps_and_of_rows_may_be_higher_than_a_commitment_is_wide() {
    let case = Case::new(rows(Task::Regress, 700, 2), &options(Activation::Relu, Loss::Mse, &[], [512, 3]));
    let case = case
        .resized(|sizes| (sizes.shard_steps, sizes.shard_rows, sizes.width) = (4, 1024, 256))
        .trained()
        .unwrap();
    assert!(case.verify(&case.proof()).is_accepted());
}

#[test]
fn other_weights_are_refused_even_anyway() {
    for case in [small(), from_given_weights()] {
        assert!(case.verify(&case.certify(false).unwrap().proof).is_accepted());
        let other = case.with_layers(|layers| layers[1].bias[0] += 1);
        assert_eq!(other.certify(true).unwrap_err(), CertifyError::OtherWeights);
    }
}
