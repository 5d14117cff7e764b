//! A server that changes one cell of a step, and carries the change through to the model.

use veridl_dnn::{Activation, Loss, Task};
use veridl_verify::Reason;

use super::forger::Forger;
use super::jobs::options;
use crate::tests::fixture::{Case, assert_stopped, rows};
use crate::zk::tests::cases::OBJECTIVES;
use crate::zk::tests::cheat::edit;

const BATCH: usize = 4;

/// Two steps, each on all four rows.
fn case(activation: Activation, (task, loss): (Task, Loss)) -> Case {
    Case::new(rows(task, BATCH, 3), &options(activation, loss, &[2], [BATCH, 2])).trained().unwrap()
}

/// Adds `by` to a block in the first row of the last step, and makes that step's update from the cells that follow.
fn edited(honest: &Forger, block: &str, by: i64) -> Forger {
    honest.with_edits(vec![edit(block, by).in_row(BATCH)])
}

#[test]
fn the_circuits_cells_give_the_trainers_update_and_no_other_cell_will_do() {
    for (&activation, objective) in Activation::ALL.iter().flat_map(|all| OBJECTIVES.map(|one| (all, one))) {
        let forgers = case(activation, objective).both_ways().map(|case| Forger::honest(&case));
        for (honest, block) in forgers.iter().flat_map(Forger::computed_blocks) {
            let [same, changed] = [0, 1].map(|by| edited(honest, block, by));
            assert!(same.case.model == honest.case.model && same.broken().is_empty());
            assert!(!changed.broken().is_empty(), "{block} is free for {activation}, {objective:?}");
        }
    }
}

#[test]
fn a_changed_cell_in_each_block_of_a_step() {
    let forgers = case(Activation::Relu, OBJECTIVES[2]).both_ways().map(|case| Forger::honest(&case));
    let mut tries = Vec::new();
    for (honest, block) in forgers.iter().flat_map(Forger::computed_blocks) {
        let forger = edited(honest, block, 1);
        assert!(forger.breaks_nothing_else(), "{block}");
        tries.push(forger.stop());
    }
    assert_stopped(tries, Reason::Proof);
}

/// The lowest limb is part of a remainder, so the change breaks one equation and nothing follows from it.
fn with_wrong_sums(changes: &[(&str, [usize; 2], i64)]) -> Option<Reason> {
    with_wrong_limbs(&case(Activation::Relu, OBJECTIVES[2]).committed(), changes)
}

fn with_wrong_limbs(case: &Case, changes: &[(&str, [usize; 2], i64)]) -> Option<Reason> {
    let mut forger = Forger::honest(case);
    let edits = changes
        .iter()
        .map(|(name, [unit, row], by)| edit(&format!("{name}/limb 0"), *by).in_unit(*unit).in_row(*row));
    forger.edits = edits.collect();
    assert!(
        forger.broken().iter().all(|name| name.ends_with("equals its limbs")) && !forger.broken().is_empty()
    );
    forger.stop()
}

const Z: &str = "pass 1/layer 0/z";
const G: &str = "backprop/layer 0/g";

#[test]
fn a_sum_that_is_not_of_the_steps_own_weights() {
    assert_stopped(
        [Z, G, "pass 1/output/z"].map(|name| with_wrong_sums(&[(name, [0, 5], 1)])),
        Reason::Proof,
    );
}

#[test]
fn two_wrong_sums_that_would_cancel_over_the_rows() {
    assert_stopped(
        [1, BATCH].map(|row| with_wrong_sums(&[(Z, [0, 0], 1), (Z, [0, row], -1)])),
        Reason::Proof,
    );
}

#[test]
fn two_wrong_sums_that_would_cancel_over_the_units() {
    assert_stopped([with_wrong_sums(&[(Z, [0, 1], 1), (Z, [1, 1], -1)])], Reason::Proof);
}

#[test]
fn two_wrong_sums_that_would_cancel_over_the_equations() {
    assert_stopped([with_wrong_sums(&[(Z, [0, 1], 1), (G, [0, 1], -1)])], Reason::Proof);
}

#[test]
fn wrong_implied_limbs_that_would_cancel() {
    let case = case(Activation::Relu, OBJECTIVES[2]);
    // In another row, step, unit and definition.
    let others = [(Z, [0, 2]), (Z, [0, 1 + BATCH]), (Z, [1, 1]), (G, [0, 1])];
    let tries = others.map(|(name, at)| with_wrong_limbs(&case, &[(Z, [0, 1], 1), (name, at, -1)]));
    assert_stopped(tries, Reason::Proof);
}

/// A step that rounds one too low, which leaves 2^24 too much for the implied limb. It looks that up less `hidden`.
fn rounding_down(name: &str, hidden: i64) -> Forger {
    let limbs = [(2, -1), (1, -(1 << 12)), (0, -hidden)];
    let edits = limbs.map(|(limb, by)| edit(&format!("{name}/limb {limb}"), by).in_row(BATCH));
    Forger::honest(&case(Activation::Relu, OBJECTIVES[2])).with_edits(edits.into())
}

#[test]
fn a_wrong_rounding_in_an_implied_limb_out_of_range() {
    let tries = [Z, G].map(|name| {
        let (forger, range) = (rounding_down(name, 0), format!("{name}/limb 0 is in its table"));
        assert!(forger.clone().without(|name| name == range).passes_its_own_circuits());
        forger.stop()
    });
    assert_stopped(tries, Reason::Proof);
}

#[test]
fn an_implied_limb_other_than_a_steps_matrix_defines() {
    let tries = [Z, G].map(|name| {
        let forger = rounding_down(name, 1 << 24);
        assert_eq!(forger.broken(), [format!("{name} equals its limbs")]);
        forger.stop()
    });
    assert_stopped(tries, Reason::Proof);
}

#[test]
fn an_implied_limb_other_than_a_steps_product_defines() {
    let case = case(Activation::Tanh, OBJECTIVES[2]);
    assert_stopped([with_wrong_limbs(&case, &[("backprop/layer 0/delta", [1, 5], 1)])], Reason::Proof);
}

/// The same weight in other limbs changes nothing else. Nor does a row that the batch does not fill excuse it.
#[test]
fn a_limb_of_a_weight_out_of_range() {
    let honest = Forger::honest(&super::jobs::small());
    let tries = [0, 2 * BATCH + 3].map(|row| {
        let limbs = [(0, 1 << 12), (1, -1)]
            .map(|(limb, by)| edit(&format!("step/layers.0.weight/limb {limb}"), by).in_row(row));
        let forger = Forger { edits: limbs.into(), ..honest.clone() };
        assert!(
            forger
                .clone()
                .without(|name| name.starts_with("step/layers.0.weight/limb"))
                .passes_its_own_circuits()
        );
        forger.stop()
    });
    assert_stopped(tries, Reason::Proof);
}
