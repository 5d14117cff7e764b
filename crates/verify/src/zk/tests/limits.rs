//! All terms within the limits have circuits, and what has none is an error.

use veridl_dnn::limits::*;
use veridl_dnn::{Activation, Step};

use super::recipes::largest_jobs;
use crate::zk::update;
use crate::zk::{parts::Circuits, sizes::check_size};

#[test]
fn the_largest_terms_of_each_kind_are_built() {
    for (recipe, rows) in largest_jobs() {
        assert_eq!(check_size(&recipe, rows), Ok(()), "{recipe:?}");
        assert_eq!(recipe.validate(rows), Ok(()));
        let claim = Circuits::of(&recipe, rows).unwrap();
        assert_eq!((claim.step.shift, claim.plan.parts()[0].rows), (84, rows));
    }
}

#[test]
fn every_step_within_the_limits_has_a_circuit() {
    for rows in [1, 3, MAX_ROWS] {
        // Each shift's largest rate lies just under a power of two.
        let rates = (0..110).map(|halvings| MAX_LEARNING_RATE * 0.5f64.powi(halvings));
        for rate in rates.flat_map(|rate| [rate, rate * (1.0 - 1e-6)]) {
            let decay = MAX_WEIGHT_DECAY.min(1.0 / rate.log2().ceil().exp2());
            assert!(
                update::circuit(Step::new(rate, decay, rows).unwrap(), Default::default(), false, true)
                    .is_ok(),
                "{rate}, {rows} rows"
            );
        }
    }
}

#[test]
fn a_step_whose_equation_could_overflow_has_none() {
    let builds = |rate, decay, shift| {
        let mut step = Step::default();
        (step.rate, step.decay, step.shift) = (rate, decay, shift);
        update::circuit(step, Default::default(), false, true).is_ok()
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
    let refusal = check_size(&recipe, 5).unwrap_err().to_string();
    assert!(refusal.starts_with("\"pass 1/layer 0/z/limb 3\" cannot be part of a circuit"), "{refusal}");
}
