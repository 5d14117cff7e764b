//! All terms within the limits have circuits, and what has none is an error.

use veridl_core::fixed::NumberFormat;
use veridl_dnn::limits::*;
use veridl_dnn::{Activation, Architecture, Loss, Task, UpdateRule};

use super::recipes::{fields, in_format_1, largest_jobs, recipe, sized};
use crate::zk::sizes::checked_circuits;
use crate::zk::update;

const WIDE: NumberFormat = NumberFormat::WIDE;

#[test]
fn the_largest_terms_of_each_kind_are_built() {
    for (recipe, rows) in largest_jobs() {
        let circuits = in_format_1(&recipe, rows);
        assert_eq!((circuits.step.shift, circuits.plan.parts()[0].rows), (84, rows));
    }
}

#[test]
fn a_job_past_the_limits_on_signed_sizes_has_those_of_format_1() {
    let jobs = largest_jobs().into_iter().step_by(7);
    let signed: Vec<bool> =
        jobs.map(|(recipe, rows)| sized(recipe, rows, None).unwrap().sizes.is_some()).collect();
    assert!(signed.contains(&true) && signed.contains(&false), "{signed:?}");
}

#[test]
fn limbs_are_implied_unless_many_shards_meet_many_parameters() {
    let implied = |(rows, inputs, hidden)| {
        let (activation, task, loss) = (Activation::Relu, Task::Classify, Loss::Mse);
        let recipe =
            recipe(Architecture { inputs, convolutions: None, hidden, outputs: 10, activation, task, loss });
        sized(recipe, rows, None).unwrap().sizes.unwrap().implied_limbs
    };
    let jobs = [(60_000, 784, vec![50; 4]), (500, 784, vec![1024]), (60_000, 784, vec![1024])];
    assert_eq!(jobs.map(implied), [true, true, false]);
}

#[test]
fn every_step_within_the_limits_has_a_circuit() {
    for rows in [1, 3, MAX_ROWS] {
        // Each shift's largest rate lies just under a power of two.
        let rates = (0..110).map(|halvings| MAX_LEARNING_RATE * 0.5f64.powi(halvings));
        for rate in rates.flat_map(|rate| [rate, rate * (1.0 - 1e-6)]) {
            let decay = MAX_WEIGHT_DECAY.min(1.0 / rate.log2().ceil().exp2());
            assert!(
                update::circuit(
                    WIDE,
                    Some(UpdateRule::new(WIDE, rate, decay, rows).unwrap()),
                    Default::default(),
                    false,
                    true
                )
                .is_ok(),
                "{rate}, {rows} rows"
            );
        }
    }
}

#[test]
fn a_step_whose_equation_could_overflow_has_none() {
    let builds = |rate, decay, shift| {
        let mut step = UpdateRule::default();
        (step.rate, step.decay, step.shift) = (rate, decay, shift);
        update::circuit(WIDE, Some(step), Default::default(), false, true).is_ok()
    };
    assert!(builds(1 << 32, 1 << 94, 94));
    for (rate, decay, shift) in
        [(1, 0, 0), (1, 0, 95), (1, 0, 128), ((1 << 32) + 1, 0, 24), (1, (1 << 24) + 1, 24)]
    {
        assert!(!builds(rate, decay, shift), "{rate}, {decay}, {shift}");
    }
}

#[test]
fn terms_without_a_circuit_are_refused() {
    let mut recipe = largest_jobs().remove(0).0;
    (recipe.architecture.activation, recipe.architecture.hidden) = (Activation::Relu, vec![0]);
    let refusal = checked_circuits(&fields(recipe, 5), None).err().unwrap().to_string();
    assert!(refusal.starts_with("\"pass 1/layer 0/z/limb 3\" cannot be part of a circuit"), "{refusal}");
}
