//! Cheating provers. `tests/removals` takes out the defence that stops each.

use std::collections::HashSet;
use std::sync::Mutex;

use ark_bls12_381::{Fq, Fr, G1Affine};
use ark_ec::CurveGroup;
use ark_ff::{AdditiveGroup, BigInteger, Field, PrimeField};
use veridl_core::encoding::Element;
use veridl_core::progress::SILENT;
use veridl_zk::generators::Generators;
use veridl_zk::multilinear::{dot, eq_table};
use veridl_zk::opening::{Claim, Coefficients, Term};
use veridl_zk::{Error, Run, Statement};

use super::toy::Toy;
use crate::argument::knowledge::Knowledge;
use crate::argument::prover::Prover;
use crate::tests::support::{assert_stopped, secret};

fn coefficients(term: &Term) -> Vec<Fr> {
    match &term.coefficients {
        Coefficients::At(point) => eq_table(point),
        Coefficients::Listed(coefficients) => coefficients.clone(),
    }
}

/// By how much the prover's vectors miss the claim.
fn shortfall(prover: &Prover, claim: &Claim) -> Fr {
    let terms = claim.terms.iter().zip(&prover.opened);
    claim.total
        - terms.map(|(term, opened)| term.scale * dot(&opened.values, &coefficients(term))).sum::<Fr>()
}

fn false_total() -> Toy {
    let toy = Toy::new(20, 0);
    Toy { total: toy.total + Fr::ONE, ..toy }
}

#[test]
fn a_false_total_is_rejected() {
    assert_stopped([false_total().passes()]);
}

/// Waits for the last challenge, then changes one commitment so that a false claim comes out right.
fn commit_late(point: impl Fn(&Toy) -> G1Affine) -> bool {
    let mut toy = false_total();
    let old = point(&toy);
    let (new, mut proof) = toy.with_prover(|mut prover| {
        let mut claim = prover.answer().unwrap();
        let index = claim
            .terms
            .iter()
            .position(|term| term.commitment.iter().any(|(point, _)| *point == old))
            .unwrap();
        let change =
            shortfall(&prover, &claim) / (claim.terms[index].scale * coefficients(&claim.terms[index])[0]);
        prover.opened[index].values[0] += change;
        let (point, coefficient) =
            claim.terms[index].commitment.iter_mut().find(|(point, _)| *point == old).unwrap();
        *point = (old + prover.generators.vector()[0] * (change / *coefficient)).into_affine();
        (*point, prover.open(&claim).unwrap())
    });
    toy.signed
        .iter_mut()
        .chain(&mut proof.points)
        .filter(|point| **point == old)
        .for_each(|point| *point = new);
    toy.accepts(&proof)
}

fn own_point(toy: &Toy, index: usize) -> G1Affine {
    toy.with_prover(|prover| prover.proof.points[index])
}

#[test]
fn a_signed_commitment_made_after_its_challenges() {
    assert_stopped([commit_late(|toy| toy.signed[0])]);
}

#[test]
fn cells_committed_after_their_challenges() {
    assert_stopped([commit_late(|toy| own_point(toy, 0))]);
}

#[test]
fn multiplicities_committed_after_their_challenges() {
    assert_stopped([commit_late(|toy| own_point(toy, toy.plan.multiplicities[0].start))]);
}

#[test]
fn pads_committed_after_their_challenges() {
    assert_stopped([commit_late(|toy| own_point(toy, toy.plan.pads.start))]);
}

#[test]
fn the_openings_pads_cannot_be_made_after_its_challenges() {
    let toy = false_total();
    let mut proof = toy.prove();
    let error = toy.with_prover(|mut prover| {
        let claim = prover.answer().unwrap();
        shortfall(&prover, &claim)
    });
    // A false total leaves error/2^rounds at the sumcheck's end. A pad of the last round makes up for it.
    let (rounds, mut transcript) = (toy.plan.opening_pads.len() / 2, toy.claim(&proof).transcript);
    let mut last = Fr::ZERO;
    for pair in proof.scalars[toy.plan.messages..][..2 * rounds].chunks(2) {
        pair.iter().for_each(|message| transcript.absorb_element("message", message));
        last = transcript.challenge("sumcheck");
    }
    let half = Fr::from(2).inverse().unwrap();
    let change = error * half.pow([rounds as u64]) / (last - half);
    let point = &mut proof.points[toy.plan.opening_pads.end - 2];
    *point = (*point + Generators::new(toy.plan.width).value() * change).into_affine();
    assert_stopped([toy.accepts(&proof)]);
}

/// Waits for the last challenge, then changes a message that enters every relation linearly.
fn send_late(index: impl Fn(&Toy) -> usize) -> bool {
    let toy = false_total();
    let proof = toy.with_prover(|mut prover| {
        let mut claim = prover.answer().unwrap();
        let before = shortfall(&prover, &claim);
        let mut move_by = |prover: &mut Prover, change: Fr| {
            prover.proof.scalars[index(&toy)] += change;
            claim = toy.claim(&prover.proof);
            shortfall(prover, &claim)
        };
        let after = move_by(&mut prover, Fr::ONE);
        move_by(&mut prover, after / (before - after));
        prover.open(&claim).unwrap()
    });
    toy.accepts(&proof)
}

#[test]
fn a_sum_of_inverses_chosen_after_its_challenges() {
    assert_stopped([send_late(|_| 3)]);
}

#[test]
fn a_shards_last_message_chosen_after_the_later_challenges() {
    assert_stopped([send_late(|toy| toy.plan.messages - 1)]);
}

/// Adds 1 to a cell, and takes 1 from another of its block.
fn opposite_errors(other: [usize; 2]) -> bool {
    let moved = vec![("y/limb 0", [0, 2], 1), ("y/limb 0", other, -1)];
    Toy { moved, ..Toy::new(20, 0) }.passes()
}

#[test]
fn errors_in_two_units_do_not_cancel() {
    assert_stopped([opposite_errors([1, 2])]);
}

#[test]
fn errors_in_two_rows_do_not_cancel() {
    // Another row of the shard, and the same row of another shard.
    assert_stopped([[0, 3], [0, 18]].map(opposite_errors));
}

#[test]
fn errors_in_two_checks_do_not_cancel() {
    let toy = Toy::new(9, 0);
    let relate = &|run: &mut Run| {
        [1, -1].into_iter().for_each(|error| run.assert_zero(Fr::from(error).into()));
        toy.relate(run)
    };
    let accepted = toy.with_statement(|statement| {
        let statement = Statement { relate, ..statement.clone() };
        let knowledge = Knowledge {
            sources: &[&toy, &toy],
            signed_secret: &secret(200),
            secret: &secret(1),
            vector: None,
        };
        let proof = crate::prove(&statement, knowledge, &mut crate::alone, None, &|_, _| ()).unwrap();
        veridl_zk::verify(&statement, &proof, SILENT).is_ok()
    });
    assert_stopped([accepted]);
}

#[test]
fn a_padding_row_cannot_add_to_a_sum() {
    // The limbs of y = 1 that keep the row's equation true.
    let toy = Toy::new(9, 0);
    let moved = vec![("y/limb 1", [0, 12], 1), ("y/limb 0", [0, 12], -16)];
    assert_stopped([Toy { moved, total: toy.total + Fr::ONE, ..toy }.passes()]);
}

#[test]
fn a_value_cannot_borrow_its_range_from_another_table() {
    // y is one too small, so its remainder is past 4 bits: a key of y's own table, not of the remainder's.
    let toy = Toy { moved: vec![("y/limb 1", [0, 0], -1)], ..Toy::new(20, 0) }.claiming_its_own_total();
    let proof = toy.with_prover(|mut prover| {
        let z = toy.public.dot(&toy.x.column(0)).mapv(|z| z.max(0));
        let remainder = (toy.hidden.dot(&z)[0] + 8).rem_euclid(16) + 16;
        let tables = &toy.plan.parts[0].circuit.tables;
        let entry = 1 + tables[0].entries() + tables[1].entries() + tables[2].position(remainder).unwrap();
        let (piece, place) = (entry / toy.plan.width, entry % toy.plan.width);
        prover.opened[piece].values[place] += Fr::ONE;
        let point = &mut prover.proof.points[toy.plan.multiplicities[0].start + piece];
        *point = (*point + prover.generators.vector()[place]).into_affine();
        let claim = prover.answer().unwrap();
        prover.open(&claim).unwrap()
    });
    assert_stopped([toy.accepts(&proof)]);
}

#[test]
fn a_remainder_past_its_range_is_rejected() {
    let toy = Toy { moved: vec![("y/limb 1", [0, 0], -1)], ..Toy::new(20, 0) }.claiming_its_own_total();
    assert_stopped([toy.passes()]);
}

#[test]
fn a_broken_equation_is_rejected() {
    let toy = Toy { moved: vec![("z/limb 0", [0, 0], 1)], ..Toy::new(20, 1) }.claiming_its_own_total();
    assert_stopped([toy.passes()]);
}

#[test]
fn the_hidden_matrix_is_the_committed_one() {
    assert_stopped([Toy { entries: vec![7, -2, 3, 8], ..Toy::new(20, 0) }.passes()]);
}

#[test]
fn a_shard_cannot_be_repeated_or_taken_from_other_rows() {
    let repeated = || {
        let mut toy = Toy::new(32, 0);
        toy.x = ndarray::Array2::from_shape_fn((3, 32), |(unit, row)| toy.x[[unit, row % 16]]);
        toy.claiming_its_own_total().passes()
    };
    let of_other_rows = Toy { signed: Toy::new(32, 0).signed, ..Toy::new(32, 1) };
    assert_stopped([repeated(), of_other_rows.passes()]);
}

#[test]
fn a_shard_cannot_be_left_out() {
    let (whole, first) = (Toy::new(32, 0), Toy::new(16, 0));
    assert_eq!(first.signed, whole.signed[..1]);
    let proof = first.prove().to_bytes();
    // A verifier who let the proof's length give the number of shards would be this one.
    assert_eq!(first.verify(&proof), Ok(()));
    assert!(matches!(Toy { total: first.total, ..whole }.verify(&proof), Err(Error::Length { .. })));
}

#[test]
fn a_statement_must_take_every_part_and_every_signed_commitment() {
    let toy = Toy::new(9, 0);
    let proof = toy.prove().to_bytes();
    toy.with_statement(|statement| {
        let misfits = [
            Statement { relate: &|_: &mut Run| Ok(()), ..statement.clone() },
            Statement { relate: &|run: &mut Run| run.next_part(Vec::new()).map(drop), ..statement.clone() },
            Statement { signed: &[], ..statement.clone() },
            Statement { matrices: &[], ..statement.clone() },
        ];
        let mismatch = |what, expected| Err(Error::Mismatch { what, expected, found: 0 });
        let errors = [
            mismatch("the number of parts taken", 2),
            mismatch("the number of a part's products", 2),
            mismatch("the number of signed commitments", 1),
            Err(Error::Misfit("a matrix is missing")),
        ];
        assert_eq!(misfits.map(|misfit| veridl_zk::verify(&misfit, &proof, SILENT)), errors);
    });
}

#[test]
fn a_proof_has_one_spelling() {
    let toy = Toy::new(9, 0);
    let proof = toy.prove().to_bytes();
    assert_stopped([toy.verify(&[&proof[..], &[0]].concat()).is_ok()]);
    assert!(matches!(toy.verify(&proof[..proof.len() - 1]), Err(Error::Length { .. })));

    let (rest, last) = proof.split_at(proof.len() - Fr::BYTES);
    let mut unreduced = Fr::from_bytes(last).unwrap().into_bigint();
    unreduced.add_with_carry(&Fr::MODULUS);
    let unreduced = [rest, &unreduced.to_bytes_le()].concat();
    assert_eq!(toy.verify(&unreduced), Err(Error::Scalar));

    let outside = (1..).find_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), true)).unwrap();
    assert_eq!(toy.verify(&[&outside.to_bytes(), &proof[G1Affine::BYTES..]].concat()), Err(Error::Point));
}

#[test]
fn every_point_and_message_counts() {
    let toy = Toy::new(9, 0);
    let honest = toy.prove();
    for index in 0..honest.points.len() {
        let mut proof = honest.clone();
        proof.points[index] = -proof.points[index];
        assert!(!toy.accepts(&proof), "point {index}");
    }
    // A message's value is the message less its pad. So the relations see each value, whatever the challenges do.
    let pads = toy.claim(&honest).terms.into_iter().rev().take(toy.plan.pads.len());
    let on_pads: Vec<Fr> = pads.flat_map(|term| coefficients(&term)).collect();
    assert_eq!(on_pads.len(), toy.plan.messages);
    assert!(!on_pads.contains(&Fr::ZERO));
}

#[test]
fn a_statements_own_challenges_differ_and_depend_on_the_commitments() {
    let drawn = Mutex::new(Vec::new());
    for seed in [1, 2] {
        let toy = Toy { seed, ..Toy::new(9, 0) };
        let proof = toy.prove().to_bytes();
        toy.with_statement(|statement| {
            let relate = &|run: &mut Run| {
                drawn.lock().unwrap().extend(run.challenges("weights", 3));
                Err(Error::Abandoned)
            };
            veridl_zk::verify(&Statement { relate, ..statement.clone() }, &proof, SILENT).unwrap_err();
        });
    }
    assert_eq!(drawn.into_inner().unwrap().into_iter().collect::<HashSet<Fr>>().len(), 6);
}
