//! All terms within the limits have circuits, and what has none is an error.

use veridl_dnn::limits::*;
use veridl_dnn::{Activation, Step, Task};

use super::{OBJECTIVES, case};
use crate::zk::claim::{Claim, check_size};
use crate::zk::update;
use crate::{MAX_ZK_UNITS, MAX_ZK_WORK};

#[test]
fn the_largest_terms_of_each_kind_are_built() {
    let mut terms = case(Activation::Relu, OBJECTIVES[2], &[2]).job.signed.terms;
    for (&activation, (task, loss)) in Activation::ALL.iter().flat_map(|all| OBJECTIVES.map(|one| (all, one)))
    {
        let outputs = if task == Task::Classify { MAX_CLASSES } else { 1 };
        let spare = MAX_ZK_UNITS - outputs;
        // The most inputs, units, layers and rows.
        let shapes = [
            (MAX_WIDTH, vec![63]),
            (1, vec![spare]),
            (1, vec![spare / MAX_HIDDEN_LAYERS; MAX_HIDDEN_LAYERS]),
            (1, vec![]),
        ];
        for (inputs, hidden) in shapes {
            let units = (inputs + hidden.iter().sum::<usize>() + outputs) as u64;
            let rows = (MAX_ZK_WORK / units).min(MAX_CELLS / (inputs + outputs) as u64);
            terms.rows = MAX_ROWS.min(rows as usize);
            // The largest shift, with as much decay as it can have.
            (terms.recipe.learning_rate, terms.recipe.weight_decay) = (1e-15, MAX_WEIGHT_DECAY);
            let network = &mut terms.recipe.architecture;
            (network.inputs, network.hidden, network.outputs) = (inputs, hidden, outputs);
            (network.activation, network.task, network.loss) = (activation, task, loss);

            assert_eq!(check_size(&terms.recipe, terms.rows), Ok(()), "{:?}", terms.recipe);
            assert_eq!(terms.recipe.validate(terms.rows), Ok(()));
            let claim = Claim::new(&terms).unwrap();
            assert_eq!((claim.step.shift, claim.plan.parts()[0].rows), (84, terms.rows));
        }
    }
}

#[test]
fn every_step_within_the_limits_has_a_circuit() {
    for rows in [1, 3, MAX_ROWS] {
        // Each shift's largest rate lies just under a power of two.
        let rates = (0..110).map(|halvings| MAX_LEARNING_RATE * 0.5f64.powi(halvings));
        for rate in rates.flat_map(|rate| [rate, rate * (1.0 - 1e-6)]) {
            let decay = MAX_WEIGHT_DECAY.min(1.0 / rate.log2().ceil().exp2());
            assert!(update::circuit(Step::new(rate, decay, rows).unwrap()).is_ok(), "{rate}, {rows} rows");
        }
    }
}

#[test]
fn a_step_whose_equation_could_overflow_has_none() {
    let builds = |rate, decay, shift| {
        let mut step = Step::default();
        (step.rate, step.decay, step.shift) = (rate, decay, shift);
        update::circuit(step).is_ok()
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
    let mut recipe = case(Activation::Relu, OBJECTIVES[2], &[2]).job.signed.terms.recipe;
    recipe.architecture.hidden = vec![0];
    let refusal = check_size(&recipe, 5).unwrap_err().to_string();
    assert!(refusal.starts_with("\"pass 1/layer 0/z/limb 3\" cannot be part of a circuit"), "{refusal}");
}
