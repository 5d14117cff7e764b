//! Attacks on what the schemes share. `tests/removals` takes out the defence that stops each.

use ark_bls12_381::{Fq, Fr, G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::PrimeField;
use veridl_core::encoding::Element;
use veridl_core::keys::PublicKey;
use veridl_core::signature::Signature;
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{Statement, close};
use veridl_verify::*;

use super::fixture::{Case, assert_stopped, either_claim, resealed};

#[test]
fn every_challenge_depends_on_each_part_of_the_statement() {
    let (case, other) = (Case::small(Scheme::default()), Case::small(Scheme::default()));
    let (signed, base) = (&case.job.signed, case.statement(1, 1));
    let other_terms = SignedTerms { terms: other.job.terms().clone(), ..signed.clone() };
    let other_gamma = SignedTerms { rows_signature: other.job.signed.rows_signature, ..signed.clone() };
    let other_commitments = SignedTerms { commitments: vec![G1Affine::generator()], ..signed.clone() };
    for (part, changed) in [
        ("key", Statement { key: &other.job.key, ..base }),
        ("terms", Statement { signed: &other_terms, ..base }),
        ("signature", Statement { signed: &other_gamma, ..base }),
        ("signature", Statement { signed: &other_commitments, ..base }),
        ("model", Statement { model_hash: ModelHash::of(b"other"), ..base }),
        ("trail", Statement { trail: Some(TrailHash([1; 32])), ..base }),
        ("E1", Statement { e1: 2, ..base }),
        ("E2", Statement { e2: 2, ..base }),
    ] {
        assert_ne!(
            close(changed.transcript()),
            close(base.transcript()),
            "no challenge depends on the {part}"
        );
    }
}

fn each_scheme() -> impl Iterator<Item = Case> {
    Scheme::ALL.iter().copied().map(Case::small)
}

#[test]
fn a_model_file_other_than_the_proved_one() {
    let attack = |case: Case| {
        let other = case.model.to_safetensors_with_note("not what was proved", None);
        case.verify_files(&other, &case.proof(), &either_claim()).unwrap().reason()
    };
    assert_stopped(each_scheme().map(attack), Reason::Model);
}

/// Why an honest proof is rejected once a part outside its body is changed.
fn relabelled(case: &Case, change: fn(&mut Proof)) -> Option<Rejection> {
    let file = case.proof();
    let mut proof = Proof::from_file(&file).unwrap();
    change(&mut proof);
    case.verify(&proof.to_file()).rejection
}

#[test]
fn a_proof_that_names_another_job() {
    let attack = |case: Case| {
        let rejection = relabelled(&case, |proof| proof.head.job_id = JobId([0; 16]))?;
        Some(matches!(rejection, Rejection::OtherJob { .. }))
    };
    assert_stopped(each_scheme().map(attack), true);
}

#[test]
fn a_proof_that_ends_in_another_hash() {
    let attack = |case| relabelled(&case, |proof| proof.closing = [0; 32]);
    assert_stopped(each_scheme().map(attack), Rejection::ClosingHash);
}

#[test]
fn a_trail_chosen_after_the_proof() {
    let attack =
        |case| Some(relabelled(&case, |proof| proof.head.trail = Some(TrailHash([1; 32])))?.reason());
    assert_stopped(each_scheme().map(attack), Reason::Proof);
}

#[test]
fn terms_that_the_server_has_loosened() {
    let attack = |case: Case| {
        let case = case.with_terms(|terms| terms.recipe.max_loss *= 2.0);
        case.verify(&case.proof()).rejection
    };
    assert_stopped(each_scheme().map(attack), Rejection::TermsForged);
}

/// What a verifier says if it has read the forged file.
fn judged(case: &Case) -> Option<String> {
    case.verify(&case.proof()).rejection.as_ref().map(Rejection::to_string)
}

#[test]
fn the_identity_as_a_public_key() {
    let attack = |case: Case| {
        let file = resealed(&case.job.key.to_file(), |file| {
            file.splice(Kind::HEADER_BYTES.., G2Affine::zero().to_bytes());
        });
        let Ok(key) = PublicKey::from_file(&file) else { return Some("unreadable".into()) };
        let identity = Signature::from_bytes(&G1Affine::zero().to_bytes()).unwrap();
        let mut case = case.with_terms(|terms| terms.key_id = key.id());
        (case.job.signed.terms_signature, case.job.signed.rows_signature) = (identity, identity);
        case.job.key = key;
        judged(&case)
    };
    assert_stopped(each_scheme().map(attack), "unreadable".into());
}

fn with_signature_file(mut case: Case, edit: impl FnOnce(&mut Vec<u8>)) -> Option<String> {
    let Ok(signed) = SignedTerms::from_file(&resealed(&case.job.signed.to_file(), edit)) else {
        return Some("unreadable".into());
    };
    case.job.signed = signed;
    judged(&case)
}

#[test]
fn a_signature_outside_the_subgroup() {
    // The pairing does not see a summand whose order divides the cofactor.
    let outside = (1u64..).find_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), true)).unwrap();
    let attack = |case: Case| {
        let gamma = case.job.signed.rows_signature.to_bytes();
        let moved = (outside.mul_bigint(Fr::MODULUS) + G1Affine::from_bytes(&gamma).unwrap()).into_affine();
        with_signature_file(case, |file| {
            let place = file.windows(gamma.len()).position(|bytes| bytes == gamma).unwrap();
            file[place..][..gamma.len()].copy_from_slice(&moved.to_bytes());
        })
    };
    assert_stopped(each_scheme().map(attack), "unreadable".into());
}

#[test]
fn a_signature_file_with_a_byte_more() {
    let attack = |case| with_signature_file(case, |file| file.push(0));
    assert_stopped(each_scheme().map(attack), "unreadable".into());
}
