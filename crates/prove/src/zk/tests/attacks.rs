//! Attacks on the circuits. A test builds the circuit without the constraint that stops its attack, and
//! `tests/removals` takes out each other defence. Those on the cells run in format 1, and again with implied limbs.

use std::collections::{BTreeMap, BTreeSet};

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_dnn::{Activation, Loss, Rows, Task};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{ModelView, Statement, close};
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_verify::{ModelHash, ProofHead, Reason, SILENT, SchemeError, ZkError};

use super::cases::{OBJECTIVES, case, options};
use super::cheat::{Cheat, edit};
use crate::tests::fixture::{Case, assert_stopped, rows};
use crate::tests::relation::small_solution;
use crate::zk::owner::sign_rows;

fn relu() -> Case {
    case(Activation::Relu, (Task::Regress, Loss::Mse), &[3])
}

#[track_caller]
fn assert_rejected(cheat: &Cheat) {
    assert_stopped(relu().both_ways().map(|case| cheat.stop(&case)), Reason::Proof);
}

/// The cheat is stopped by these constraints, and by nothing else.
#[track_caller]
pub(super) fn needs(constraints: &[&str], case: &Case, cheat: &Cheat) {
    let cases = case.both_ways();
    assert_stopped(cases.each_ref().map(|case| cheat.stop(case)), Reason::Proof);
    let constraints: Vec<String> = constraints.iter().map(|&name| name.into()).collect();
    for case in &cases {
        assert_eq!(cheat.stop_without(&constraints, case), None, "without {constraints:?}");
    }
}

/// Between them, these have every kind of block.
fn networks() -> impl Iterator<Item = Case> {
    [(Activation::Relu, 0), (Activation::Sigmoid, 1), (Activation::Tanh, 2)]
        .into_iter()
        .flat_map(|(activation, objective)| case(activation, OBJECTIVES[objective], &[2]).both_ways())
}

fn blocks(case: &Case) -> Vec<String> {
    let plan = &case.job.terms().circuits().unwrap().plan;
    plan.parts().iter().flat_map(|part| part.circuit.blocks().map(|block| block.name().to_owned())).collect()
}

#[test]
fn a_cheat_who_changes_nothing_is_honest() {
    for case in networks() {
        let (forgery, honest) = (Cheat::default().forge(&case, true), case.evaluation());
        assert_eq!((forgery.losses, forgery.broken), ([honest.e1.sum(), honest.e2.sum()], vec![]));
        assert!(case.verify(&forgery.file).is_accepted());
    }
}

#[test]
fn one_changed_cell_of_any_block_is_rejected() {
    // A proof for each block takes long, so only one network is tried with implied limbs too.
    let is_chosen = |case: &Case| {
        let terms = case.job.terms();
        terms.sizes.is_none() || terms.recipe.architecture.activation == Activation::Relu
    };
    for case in networks().filter(is_chosen) {
        for block in blocks(&case) {
            assert_eq!(Cheat::editing([edit(&block, 1)]).stop(&case), Some(Reason::Proof), "{block}");
        }
    }
}

/// What stops a changed cell of each of these blocks, once the constraints that the checker names are taken out.
fn stops_beyond_the_constraints(chosen: impl Fn(&str) -> bool) -> Vec<Option<Reason>> {
    let attack = |case: &Case, block: String| {
        let cheat = Cheat::editing([edit(&block, 1)]);
        cheat.stop_without(&cheat.forge(case, false).broken, case)
    };
    let attacks = |case: Case| {
        blocks(&case).into_iter().filter(|block| chosen(block)).map(move |block| attack(&case, block))
    };
    relu().both_ways().into_iter().flat_map(attacks).collect()
}

/// So the forgeries above are sound proofs in all else.
#[test]
fn a_changed_cell_passes_once_what_it_breaks_is_taken_out() {
    let stops =
        stops_beyond_the_constraints(|block| block.starts_with("pass") || block.starts_with("backprop"));
    assert!(!stops.is_empty() && stops.iter().all(Option::is_none), "{stops:?}");
}

#[test]
fn a_changed_input_or_label_is_not_the_committed_one() {
    assert_stopped(
        stops_beyond_the_constraints(|block| ["inputs", "labels"].contains(&block)),
        Reason::Proof,
    );
}

#[test]
fn a_changed_update_is_not_the_gradients() {
    assert_stopped(stops_beyond_the_constraints(|block| block.starts_with("update")), Reason::Proof);
}

/// So no constraint can be dropped unnoticed, and the checker sees each.
#[test]
fn every_constraint_is_broken_by_some_changed_cell() {
    for case in networks() {
        let plan = &case.job.terms().circuits().unwrap().plan;
        let mut unbroken: BTreeSet<&str> =
            plan.parts().iter().flat_map(|part| part.circuit.constraints()).collect();
        for block in blocks(&case) {
            for name in
                [1, 1 << 15].map(|by| Cheat::editing([edit(&block, by)]).broken_in_place(&case)).concat()
            {
                unbroken.remove(name.as_str());
            }
        }
        assert_eq!(unbroken, BTreeSet::new());
    }
}

#[test]
fn a_false_e1() {
    assert_rejected(&Cheat { loss_errors: [1, 0], ..Cheat::default() });
}

#[test]
fn a_false_e2() {
    assert_rejected(&Cheat { loss_errors: [0, 1], ..Cheat::default() });
}

#[test]
fn errors_in_two_losses_do_not_cancel() {
    assert_rejected(&Cheat { loss_errors: [1, u128::MAX], ..Cheat::default() });
}

#[test]
fn two_false_losses() {
    assert_rejected(&Cheat { loss_errors: [1, 1], ..Cheat::default() });
}

/// Adds 1 to a limb of the first weight's remainder, and takes 1 from another parameter's.
fn opposite_errors(other: usize) -> Cheat {
    Cheat::editing([edit("update/remainder/limb 1", 1), edit("update/remainder/limb 1", -1).in_row(other)])
}

#[test]
fn errors_in_two_weights_of_a_unit_do_not_cancel() {
    assert_rejected(&opposite_errors(1));
}

#[test]
fn errors_in_two_units_do_not_cancel() {
    assert_rejected(&opposite_errors(3));
}

#[test]
fn a_second_pass_with_other_weights_than_the_update() {
    assert_rejected(&Cheat { used_step: 1 << 20, ..Cheat::default() });
}

#[test]
fn an_update_that_is_right_only_modulo_the_groups_order() {
    // The remainder that would make up for this W′ is negative.
    let cheat = Cheat { committed_step: -(1 << 20), used_step: -(1 << 20), ..Cheat::default() };
    assert_rejected(&cheat);
}

#[test]
fn a_remainder_without_its_range_check() {
    let cheat = Cheat::editing([edit("pass 1/output/z/limb 2", -1)]);
    assert_ne!(cheat.forge(&relu(), false).losses, Cheat::default().forge(&relu(), false).losses);
    needs(&["pass 1/output/z/limb 1 is in its table"], &relu(), &cheat);
}

#[test]
fn a_division_whose_remainder_may_reach_the_divisor() {
    let case = case(Activation::Relu, (Task::Classify, Loss::Mse), &[3]);
    let cheat = Cheat::editing([edit("pass 2/output/softmax", -1)]);
    needs(&["pass 2/output/softmax/slack/limb 1 is in its table"], &case, &cheat);
}

#[test]
fn a_quotient_without_its_range_check() {
    // The trainer and `certify` refuse this network: its first sum is past 1,024.
    let case = relu();
    let inputs = case.job.rows().inputs().mapv(|_| 100 << 16);
    let wide = Case::new(
        Rows::new(inputs, case.job.rows().labels().clone()).unwrap(),
        &options(Activation::Sigmoid, Loss::Mse, &[1]),
    );
    let wide = wide.with_layers(|layers| layers[0].weight.fill(-4 << 24));
    assert!(wide.certify(true).is_err());
    let broken = Cheat::default().forge(&wide, false).broken;
    assert_eq!(
        broken,
        ["pass 1/layer 0/z/limb 4 is in its table", "pass 2/layer 0/z/limb 4 is in its table"]
    );
    needs(&[&broken[0], &broken[1]], &wide, &Cheat::default());
}

#[test]
fn a_limb_wider_than_its_place() {
    // With a 13th bit in the limb below it, the top limb of a small z can be −1, which switches the unit off.
    let case = relu().with_layers(|layers| {
        layers[0].weight.fill(0);
        layers[0].bias.fill(1 << 19);
    });
    needs(
        &["pass 1/layer 0/z/limb 2 is in its table"],
        &case,
        &Cheat::editing([edit("pass 1/layer 0/z/limb 3", -1)]),
    );
}

#[test]
fn a_zero_whose_derivative_the_prover_chooses() {
    let case = relu().with_layers(|layers| {
        layers[0].weight.fill(0);
        layers[0].bias.fill(0);
    });
    let cheat = Cheat::editing([edit("pass 1/layer 0/z/limb 3/output 0", 1)]);
    let (forged, honest) = (cheat.forge(&case, false).losses, Cheat::default().forge(&case, false).losses);
    assert!(forged[0] == honest[0] && forged[1] != honest[1]);
    needs(&["pass 1/layer 0/z/limb 3 is in its table"], &case, &cheat);
}

#[test]
fn padding_rows_that_count() {
    let (case, cheat) = (relu(), Cheat { live_padding: true, ..Cheat::default() });
    assert_ne!(cheat.forge(&case, false).losses[0], case.evaluation().e1.sum());
    assert_rejected(&cheat);
}

#[test]
fn commitments_of_the_servers_own() {
    let mut case = relu().with_rows(&[0, 0, 0, 0, 0]);
    let (terms, data) = (case.job.terms(), &case.job.data);
    case.job.signed.commitments = sign_rows(terms, terms.circuits().unwrap(), data, &case.key, SILENT).1;
    assert_stopped([case.verify(&case.proof()).rejection], SchemeError::Zk(ZkError::Commitments).into());
}

#[test]
fn the_closing_hash_of_another_proof_of_the_same_claim() {
    let case = relu();
    let files = [case.proof(), case.proof()];
    let [first, second] = files.each_ref().map(|file| Proof::from_file(file).unwrap());
    assert!(case.verify(&files[0]).is_accepted());
    assert!(!case.verify(&Proof { closing: second.closing, ..first }.to_file()).is_accepted());
}

const SIDE: usize = 32;

#[test]
fn a_model_chosen_after_the_challenges() {
    let honest = Case::new(rows(Task::Regress, 2, SIDE), &options(Activation::Relu, Loss::Mse, &[SIDE]));
    assert_stopped(honest.both_ways().map(|honest| choose_late(&honest)), Reason::Proof);
}

fn choose_late(honest: &Case) -> Option<Reason> {
    let claim = honest.job.terms().circuits().unwrap().clone();
    let file = honest.proof();
    let proof = Proof::from_file(&file).unwrap();
    let ProofHead { e1, e2, .. } = proof.head;
    let original = honest.statement(e1, e2);
    let total = |model| {
        let opened =
            |statement: &veridl_zk::Statement| veridl_zk_prover::opened_total(statement, proof.body).unwrap();
        with_statement(
            &claim,
            &Statement { model: ModelView::Weights(model), ..original },
            &original.transcript(),
            opened,
        )
    };
    // The total is linear in the first layer's weights, with a matrix of slopes that has rank 2.
    let base = total(&honest.model);
    let moved: Vec<_> = (0..2 * SIDE)
        .flat_map(|i| [[i / SIDE, i % SIDE], [i % SIDE, i / SIDE]])
        .map(|at| (at, honest.with_layers(|layers| layers[0].weight[at] += 1).model))
        .collect();
    let known: BTreeMap<_, _> = moved.iter().map(|(at, model)| (*at, total(model) - base)).collect();
    let [a, b, c, d] = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|at| known[&at]);
    let slope = |k, j| {
        let (top, bottom) = (known[&[0, j]], known[&[1, j]]);
        (known[&[k, 0]] * (d * top - b * bottom) + known[&[k, 1]] * (a * bottom - c * top)) / (a * d - b * c)
    };
    // The first weight grows by 1, and tiny changes to the others hide that.
    let others: Vec<_> = (1..SIDE * SIDE).map(|i| [slope(i / SIDE, i % SIDE), Fr::ZERO]).collect();
    let changes = [vec![1 << 24], small_solution(&others, [-a * Fr::from(1 << 24), Fr::ZERO])].concat();
    let forged = honest
        .with_layers(|layers| layers[0].weight.iter_mut().zip(changes).for_each(|(w, by)| *w += by as i32));
    assert_ne!(forged.evaluation().e1.sum(), e1);

    let model_hash = ModelHash::of(&forged.model_file());
    let mut transcript = Statement { model_hash, ..original }.transcript();
    absorb(&mut transcript, proof.body);
    let head = ProofHead { model_hash, ..proof.head };
    let forgery = &Proof { head, body: proof.body, closing: close(transcript) }.to_file();
    forged.verify(forgery).reason()
}
