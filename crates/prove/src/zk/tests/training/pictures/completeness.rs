//! Whatever convolutional network the trainer finishes, the prover proves.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use veridl_dnn::{Activation, Convolution, Error, Labels, Layers, Linear, Loss, Rows, Shape, Task};
use veridl_verify::files::proof::ProofHead;
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::zk::verifier::{ZkError, absorb, with_statement};
use veridl_verify::{SchemeError, Units};

use super::jobs::{options, sample};
use crate::dispatch::file;
use crate::files::job::Job;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, assert_stopped};
use crate::zk::tests::aids::on_ranks;
use crate::zk::tests::completeness::{integer, networks};
use crate::zk::tests::mocks::{Store, honest};
use crate::zk::tests::training::completeness::pick;

/// One to three convolutions that fit a picture, and at most one dense layer.
fn random_layers(rng: &mut TestRng, mut shape: Shape) -> Layers {
    let (count, mut layers) = (rng.random_range(1..4), Layers::from(vec![3; rng.random_range(0..2)]));
    while layers.convolutions.len() < count {
        let mut pair = |values: &[usize]| [(); 2].map(|()| pick(rng, values));
        let (kernel, stride, pool) = (pair(&[1, 2, 3, 3, 5]), pair(&[1, 1, 1, 2, 3]), pair(&[1, 1, 2, 2, 3]));
        let padding = kernel.map(|side| rng.random_range(0..side));
        let layer = Convolution { filters: rng.random_range(1..6), kernel, stride, padding, pool };
        if layer.output(shape).values() > 0 {
            shape = layer.output(shape);
            layers.convolutions.push(layer);
        }
    }
    layers
}

fn random_case(
    rng: &mut TestRng,
    index: usize,
    (activation, (task, loss)): (Activation, (Task, Loss)),
) -> Case {
    let [channels, height, width] = [4, 9, 10].map(|end| rng.random_range(1..end));
    let (picture, bits) = (Shape { channels, height, width }, pick(rng, &[16, 17, 17, 21, 25]));
    // A picture of few values has many ties.
    let mask = pick(rng, &[-1, -1, -1 << (bits - 1)]);
    let mut table = |count| {
        let inputs =
            ndarray::Array2::from_shape_simple_fn((count, picture.values()), || integer(rng, bits) & mask);
        let labels = match task {
            Task::Classify => Labels::Classes((0..count).map(|_| rng.random_range(0..3)).collect()),
            Task::Regress => Labels::Values((0..count).map(|_| integer(rng, 17)).collect()),
        };
        Rows::new(inputs, labels).unwrap()
    };
    let (rows, test) = (table(1 + 5 * index % 23), table(9));
    let options = SetupOptions {
        picture: Some(picture),
        layers: Some(random_layers(rng, picture)),
        activation: Some(activation),
        loss: Some(loss),
        classes: (task == Task::Classify).then_some(3),
        batch_size: Some(pick(rng, &[1, 2, 4, 8, 16, 32])),
        epochs: Some(1 + usize::from(rows.count() < 12)),
        learning_rate: Some(pick(rng, &[1e-9, 0.01, 0.1, 1.0])),
        test_rows: index.is_multiple_of(2).then_some((test, Units::default())),
        private_model: index % 4 < 2,
        ..options("1x1x1", "none")
    };
    let case = Case::new(rows, &options);
    let schedule = case.job.terms().schedule().unwrap();
    case.resized(|sizes| {
        sizes.shard_steps = (8 / schedule.batch_size()).max(schedule.steps().div_ceil(3).next_power_of_two());
        sizes.shard_rows = sizes.shard_rows.min(8);
        (sizes.implied_limbs, sizes.committed_test_limbs) = (index % 5 < 3, false);
        (sizes.limb_bits, sizes.top_bits) = pick(rng, &[(8, 8), (9, 11), (12, 14)]);
    })
}

/// What makes a case other than the plainest.
fn traits(job: &Job) -> impl Iterator<Item = &'static str> {
    let (terms, network) = (job.terms(), job.terms().recipe.architecture.network());
    // Only a layer after the first has a backward product.
    let later =
        |holds: fn(Linear) -> bool| network.maps().skip(1).any(|map| map.is_convolution && holds(map));
    let steps = terms.circuits().unwrap().plan.shards_of(0);
    let all = [
        ("a stride", later(|map| map.windows.across.stride > 1 && map.windows.across.outputs > 1)),
        ("padding", later(|map| map.windows.down.start < 0)),
        ("a pool", later(|map| map.slots() > 2)),
        ("no pool", later(|map| map.slots() == 1)),
        ("fillers among the channels", later(|map| !map.channels.is_power_of_two())),
        ("a place that nothing reads", later(|map| map.windows.down.stride > map.windows.down.kernel)),
        ("a short batch", steps.iter().any(|shard| !shard.gaps.is_empty())),
        ("a batch of one row", terms.recipe.batch_size == 1),
        ("several shards", steps.len() > 1),
        ("a private score", terms.is_private() && terms.test().is_some()),
    ];
    all.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| name)
}

#[test]
fn whatever_the_trainer_finishes_is_proved() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[6; 32]);
    let (mut seen, mut diverged) = (BTreeSet::new(), 0);
    for (index, network) in networks(4).into_iter().enumerate() {
        let case = loop {
            let trained = random_case(&mut rng, index, network).trained().and_then(|case| {
                let scored = case.job.test_rows().map(|rows| veridl_dnn::score_sum(&case.model, rows));
                scored.transpose().and(Ok(case))
            });
            match trained {
                Err(Error::StepDiverged { .. } | Error::Diverged(_)) => diverged += 1,
                case => break case.unwrap(),
            }
        };
        let proof =
            case.certify(true).unwrap_or_else(|error| panic!("{error}\n{:?}", case.job.terms())).proof;
        assert!(case.verify(&proof).is_accepted() && proof.len() as u64 == case.job.terms().proof_bytes());
        seen.extend(traits(&case.job));
    }
    assert!(seen.len() == 10 && diverged > 0, "{seen:?}, and {diverged} diverged");
}

#[test]
fn ranks_and_a_checkpoint_change_no_byte() {
    let (case, whole) = (sample(true), Store::new([], usize::MAX));
    let proof = on_ranks(&case, &whole, 1, honest).0.unwrap();
    assert!(case.verify_without_model(&proof).is_accepted());
    let store = whole.part(|name| name == "secret", 5);
    assert!(on_ranks(&case, &store, 2, honest).0.is_err());
    assert!(on_ranks(&case, &store.part(|_| true, usize::MAX), 3, honest).0.unwrap() == proof);
}

#[test]
fn a_simulator_makes_every_message_without_a_picture() {
    let case = sample(false);
    let (real, model) = (case.proof(), ModelView::Weights(&case.model));
    let statement =
        Statement::new(&case.job.key, &case.job.signed, model, ProofHead::from_file(&real).unwrap());
    let (circuits, mut transcript) = (case.job.terms().circuits().unwrap(), statement.transcript());
    let body = with_statement(circuits, &statement, &transcript, veridl_zk_prover::simulate).unwrap();
    absorb(&mut transcript, &body);
    let simulated = file(&statement, &body, transcript);
    assert_eq!(simulated.len(), real.len());
    // Only the last equation fails, since it would have to know the last challenge.
    let last_equation = SchemeError::Zk(ZkError::Argument(veridl_zk::Error::Equations));
    assert_stopped([case.verify(&simulated).rejection], last_equation.into());
}
