//! Tests of the prover: what a curious verifier can learn.

use std::collections::HashSet;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_zk::hiding::channel::product_messages;
use veridl_zk::lookup::gkr;

use super::toy::Toy;
use crate::argument::commit::{cell_blinds, commit_signed, signed_blinds};
use crate::opening::Pads;
use crate::tests::support::{assert_stopped, secret};

#[test]
fn a_guess_at_the_rows_cannot_be_confirmed() {
    // The verifier proves its guess with a secret of its own, and compares the first commitment.
    assert_stopped([Toy::new(9, 0).prove().points[0] == Toy { seed: 2, ..Toy::new(9, 0) }.prove().points[0]]);
}

#[test]
fn two_statements_under_one_secret_share_no_pad() {
    let pads = |toy: Toy| toy.with_prover(|prover| prover.opened.last().unwrap().values.clone());
    let (first, second) = (pads(Toy::new(9, 0)), pads(Toy::new(9, 1)));
    assert_stopped([first.iter().any(|pad| second.contains(pad))]);
}

#[test]
fn equal_shards_do_not_look_equal() {
    let mut toy = Toy::new(32, 0);
    toy.x = ndarray::Array2::from_shape_fn((3, 32), |(unit, row)| toy.x[[unit, row % 16]]);
    assert_stopped([toy.with_prover(|prover| prover.proof.points[0] == prover.proof.points[1])]);
}

#[test]
fn no_pad_or_blind_is_zero_or_used_twice() {
    let toy = Toy::new(41, 0);
    let mut drawn: Vec<Fr> = toy.with_prover(|prover| {
        let Pads { values, blinds, nonces } = &prover.opening_pads;
        let others = prover.opened.iter().map(|opened| opened.blind).collect::<Vec<_>>();
        [&prover.pads[..], values, blinds, nonces, &others].concat()
    });
    drawn.extend(
        toy.plan
            .shards
            .iter()
            .flat_map(|shard| [signed_blinds(&secret(200), shard), cell_blinds(&secret(1), shard)])
            .flatten(),
    );
    assert!(drawn.len() > toy.plan.messages);
    assert!(!drawn.contains(&Fr::ZERO), "something is not hidden");
    assert_eq!(drawn.iter().collect::<HashSet<_>>().len(), drawn.len());
}

#[test]
fn fresh_randomness_changes_every_point_and_scalar() {
    let toys = [1, 2].map(|seed| Toy { seed, ..Toy::new(20, 0) });
    let [first, second] = toys.each_ref().map(Toy::prove);
    assert!(toys[0].accepts(&second));
    assert!(first.points.iter().zip(&second.points).all(|(a, b)| a != b));
    assert!(first.scalars.iter().zip(&second.scalars).all(|(a, b)| a != b));
    let signed = commit_signed(&toys[0].plan, &[&toys[0], &toys[0]], &secret(201), &|_, _| ());
    assert!(signed.iter().zip(&toys[0].signed).all(|(a, b)| a != b));
}

/// The commitments are kept, so the challenges are the same up to the first message that changes.
#[test]
fn each_message_moves_with_a_pad_of_its_own() {
    let toy = Toy::new(1, 0);
    let messages = |moved: Option<usize>| {
        toy.with_prover(|mut prover| {
            moved.into_iter().for_each(|pad| prover.pads[pad] += Fr::ONE);
            prover.answer().unwrap();
            prover.proof.scalars
        })
    };
    let (honest, shard) = (messages(None), &toy.plan.shards[0]);
    // The pads of a shard's last messages, two for each product, enter t0 and t1, which are sent before them.
    let pairs = gkr::product_pairs(shard.depth) + toy.plan.parts[0].products + 3;
    let t0 = shard.messages.end - product_messages(pairs);
    shard.messages.clone().into_par_iter().for_each(|pad| {
        let moved = messages(Some(pad));
        let first = honest.iter().zip(&moved).position(|(a, b)| a != b);
        assert_eq!(first, Some(if pad > t0 + 1 { t0 } else { pad }));
        assert!(pad > t0 + 1 || moved[pad] == honest[pad] + Fr::ONE, "pad {pad}");
    });
}

#[test]
fn a_simulator_needs_no_rows_but_must_know_the_last_challenge() {
    let toy =
        Toy { x: Default::default(), hidden: Default::default(), entries: Vec::new(), ..Toy::new(20, 0) };
    assert_stopped([toy.verify(&toy.with_statement(crate::simulate).unwrap()).is_ok()]);
}
