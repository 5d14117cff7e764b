//! What a verifier sees. `veridl_zk_prover` tests the same on its own insides.

use ark_bls12_381::G1Affine;
use veridl_core::encoding::Element;
use veridl_dnn::{Activation, Loss, Task};
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::close;
use veridl_verify::zk::verifier::{absorb, with_statement};
use veridl_verify::{Reason, Scheme};

use super::cases::{OBJECTIVES, case, options};
use crate::tests::fixture::{Case, assert_stopped, rows};

#[test]
fn only_the_losses_repeat() {
    let case = case(Activation::Sigmoid, OBJECTIVES[1], &[3, 2]);
    let files = [case.proof(), case.proof()];
    assert!(files.iter().all(|file| case.verify(file).is_accepted()));
    let [first, second] = files.each_ref().map(|file| Proof::from_file(file).unwrap());
    assert_eq!(first.head, second.head);
    // Points and scalars are whole numbers of these.
    assert!(first.body.chunks(16).zip(second.body.chunks(16)).all(|(first, second)| first != second));
}

#[test]
fn the_public_seed_fixes_no_commitment() {
    let options = options(Activation::Relu, Loss::Mse, &[2]);
    let first = Case::new(rows(Task::Classify, 5, 3), &options);
    let again = crate::SetupOptions { job_id: Some(first.job.terms().job_id), ..options };
    let second = Case::signed_by(first.key.clone(), rows(Task::Classify, 5, 3), &again);
    assert_eq!(first.job.terms(), second.job.terms());
    let repeated =
        first.job.signed.commitments.iter().any(|point| second.job.signed.commitments.contains(point));
    assert!(!repeated, "the attack succeeds");

    let first_commitment = || Proof::from_file(&first.proof()).unwrap().body[..G1Affine::BYTES].to_vec();
    assert_ne!(first_commitment(), first_commitment(), "the attack succeeds");
}

#[test]
fn other_rows_give_files_of_the_same_length_and_the_same_terms() {
    let first = Case::small(Scheme::Zk);
    let options = crate::SetupOptions {
        job_id: Some(first.job.terms().job_id),
        ..crate::tests::fixture::loose(Scheme::Zk, &[3])
    };
    let second =
        Case::signed_by(first.key.clone(), first.with_rows(&[0, 0, 1, 2, 3, 4]).job.data.rows, &options);
    assert_eq!(first.job.terms(), second.job.terms());
    assert_eq!(first.job.signed.to_file().len(), second.job.signed.to_file().len());
    assert_eq!([first.proof().len(), second.proof().len()], [first.job.terms().proof_bytes() as usize; 2]);
}

#[test]
fn a_simulator_needs_no_rows_but_must_know_the_last_challenge() {
    let case = case(Activation::Relu, OBJECTIVES[0], &[3, 2]);
    let (signed, evaluation) = (&case.job.signed, case.evaluation());
    let statement = case.statement(evaluation.e1.sum(), evaluation.e2.sum());
    let mut transcript = statement.transcript();
    let body = &with_statement(
        signed.terms().circuits().unwrap(),
        &statement,
        &transcript,
        veridl_zk_prover::simulate,
    )
    .unwrap();
    absorb(&mut transcript, body);
    assert_stopped(
        [case.verify(&Proof { head: statement.head(), body, closing: close(transcript) }.to_file()).reason()],
        Reason::Proof,
    );
}
