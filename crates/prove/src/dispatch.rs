//! What each family of schemes does for an owner and a prover: the one place where their code chooses between them.

use ark_bls12_381::G1Affine;
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Model, Rows};
use veridl_verify::statement::Statement;
use veridl_verify::terms::{Distinct, Sizes};
use veridl_verify::{Family, Progress, Terms, TermsError};

use crate::aids::Aids;
use crate::certify_error::CertifyError;
use crate::files::job::Job;
use crate::found::Found;
use crate::{pairing, zk};

/// What the terms say of the rows' values.
pub(crate) fn distinct(terms: &Terms, rows: &Rows) -> Distinct {
    match terms.scheme.family() {
        Family::Zk => Distinct::default(),
        Family::Pairing => pairing::owner::distinct(terms, rows),
    }
}

/// The sizes that the terms sign, if they are to be in format 2.
pub(crate) fn sizes(terms: &Terms) -> Result<Option<Sizes>, TermsError> {
    match terms.scheme.family() {
        Family::Zk => veridl_verify::zk::sizes::choose(terms),
        Family::Pairing => Ok(None),
    }
}

/// The owner's part: the signature γ on the rows, and the commitments that go with it.
pub(crate) fn sign_rows(
    terms: &Terms,
    (rows, test, initial): (&Rows, Option<&Rows>, &Model),
    blinding: &[u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    match terms.scheme.family() {
        Family::Zk => zk::owner::sign_rows(terms, (rows, test, initial), blinding, key, progress),
        Family::Pairing => (pairing::owner::sign_rows(terms, rows, key, progress), Vec::new()),
    }
}

/// Whether γ, and the commitments that go with it, are those of the job's rows.
pub(crate) fn rows_are_signed(job: &Job, progress: Progress) -> bool {
    match job.terms().scheme.family() {
        Family::Zk => zk::owner::rows_are_signed(job, progress),
        Family::Pairing => pairing::owner::rows_are_signed(job, progress),
    }
}

/// The server's part: a proof's body. It leaves `transcript` as a verifier will.
pub(crate) fn prove(
    job: &Job,
    statement: &Statement,
    found: Found,
    transcript: &mut Transcript,
    (aids, progress): (Aids, Progress),
) -> Result<Vec<u8>, CertifyError> {
    match job.terms().scheme.family() {
        Family::Zk => zk::prover::prove(job, statement, found, transcript, (aids, progress)),
        Family::Pairing => {
            Ok(pairing::prover::prove(job, found.model, found.evaluation, transcript, progress)?)
        }
    }
}

/// Why the prover's own witness cannot be proved, if the scheme can tell.
pub(crate) fn diagnose(job: &Job, found: Found) -> Option<String> {
    match job.terms().scheme.family() {
        Family::Zk => zk::prover::first_broken(job, found),
        Family::Pairing => None,
    }
}
