//! Tests of the prover: what a curious verifier can learn.

use std::collections::HashSet;

use ark_bls12_381::Fr;
use veridl_core::defence::without;

use super::toy::Toy;
use crate::argument::simulator::FIXED_CHALLENGES;
use crate::tests::support::needs;

#[test]
fn a_guess_at_the_rows_cannot_be_confirmed() {
    // The verifier proves its guess with a secret of its own, and compares the first commitment.
    needs("secret randomness", || {
        Toy::new(9, 0).prove().points[0] == Toy { seed: 2, ..Toy::new(9, 0) }.prove().points[0]
    });
}

#[test]
fn two_statements_under_one_secret_share_no_pad() {
    needs("randomness bound to the statement", || {
        let pads = |toy: Toy| toy.with_prover(|prover| prover.opened.last().unwrap().values.clone());
        let (first, second) = (pads(Toy::new(9, 0)), pads(Toy::new(9, 1)));
        first.iter().any(|pad| second.contains(pad))
    });
}

#[test]
fn equal_shards_do_not_look_equal() {
    needs("one purpose for each pad", || {
        let mut toy = Toy::new(32, 0);
        toy.x = ndarray::Array2::from_shape_fn((3, 32), |(unit, row)| toy.x[[unit, row % 16]]);
        toy.with_prover(|prover| prover.proof.points[0] == prover.proof.points[1])
    });
}

#[test]
fn no_pad_or_blind_is_used_twice() {
    let toy = Toy::new(41, 0);
    let drawn: Vec<Fr> = toy.with_prover(|prover| {
        let pads =
            prover.opened.iter().rev().take(toy.plan.pads.len()).flat_map(|opened| opened.values.clone());
        pads.chain(prover.opened.iter().map(|opened| opened.blind)).collect()
    });
    assert!(drawn.len() > toy.plan.messages);
    assert_eq!(drawn.iter().collect::<HashSet<_>>().len(), drawn.len());
}

#[test]
fn under_fixed_challenges_fresh_randomness_changes_everything() {
    let [first, second] = without(&FIXED_CHALLENGES, || {
        [1, 2].map(|seed| {
            let toy = Toy { seed, ..Toy::new(20, 0) };
            let proof = toy.prove();
            assert!(toy.accepts(&proof));
            (toy.claim(&proof).transcript.digest("challenge"), proof)
        })
    });
    assert_eq!(first.0, second.0, "the challenges are the same");
    assert!(first.1.points.iter().zip(&second.1.points).all(|(a, b)| a != b));
    assert!(first.1.scalars.iter().zip(&second.1.scalars).all(|(a, b)| a != b));
}

#[test]
fn each_point_and_scalar_has_randomness_of_its_own() {
    let toy = Toy::new(20, 0);
    let (plan, tables) = (&toy.plan, toy.plan.multiplicities[0].start);
    let prove = |zeroed| without(&[&FIXED_CHALLENGES[..], &[zeroed]].concat(), || toy.prove());
    let (honest, responses) = (prove("nothing"), plan.scalars() - 2);
    for (purpose, points, scalars) in [
        ("cell blinds", 0..tables, 0..0),
        ("multiplicity blinds", tables..plan.pads.start, 0..0),
        ("pad blinds", plan.pads.clone(), 0..0),
        ("opening pad blinds", plan.opening_pads.clone(), 0..0),
        ("opening nonces", plan.opening_pads.end..plan.points(), responses..plan.scalars()),
        ("pads", 0..0, 0..plan.messages),
        ("opening pads", 0..0, plan.messages..responses),
    ] {
        let bare = prove(purpose);
        assert!(points.into_iter().all(|index| bare.points[index] != honest.points[index]), "{purpose}");
        assert!(scalars.into_iter().all(|index| bare.scalars[index] != honest.scalars[index]), "{purpose}");
    }
    let bare = without(&["signed cell blinds"], || Toy::new(20, 0).signed);
    assert!(bare.iter().zip(&toy.signed).all(|(bare, blinded)| bare != blinded));
}

#[test]
fn a_simulator_with_the_challenges_needs_no_rows() {
    let toy =
        Toy { x: Default::default(), hidden: Default::default(), entries: Vec::new(), ..Toy::new(20, 0) };
    let simulated = || toy.verify(&toy.with_statement(crate::simulate).unwrap()).is_ok();
    assert!(without(&FIXED_CHALLENGES, simulated));
    assert!(!simulated());
}
