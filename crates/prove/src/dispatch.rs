//! The choice between the schemes, for an owner and for a prover.

use veridl_core::keys::SecretKey;
use veridl_core::progress::Progress;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{Statement, close};
use veridl_verify::{ProofLayout, SignedTerms, Terms};

use crate::certify_error::CertifyError;
use crate::files::job::{AlteredRows, Job, OwnerData};
use crate::resources::Resources;
use crate::witness::JobWitness;
use crate::{pairing, zk};

/// Signs the terms, and the owner's data under them.
pub(crate) fn sign(terms: Terms, data: &OwnerData, key: &SecretKey, progress: Progress) -> SignedTerms {
    let (rows_signature, commitments) = match terms.layout() {
        ProofLayout::Zk(circuits) => zk::owner::sign_rows(&terms, circuits, data, key, progress),
        ProofLayout::Pairing(_) => (pairing::owner::sign_rows(&terms, &data.rows, key, progress), Vec::new()),
    };
    SignedTerms {
        terms_signature: Signature::sign(key, [terms.synopsis()]),
        terms,
        rows_signature,
        commitments,
    }
}

impl Job {
    /// Checks the rows against the signature, which reading a job does not. The answer is kept.
    ///
    /// [`train`](crate::train), [`certify`](crate::certify) and [`audit`](crate::audit) all start with this.
    pub fn check_rows(&self, progress: Progress) -> Result<(), AlteredRows> {
        let are_signed = self.rows_are_signed.get().copied().unwrap_or_else(|| match self.terms().layout() {
            ProofLayout::Zk(circuits) => zk::owner::rows_are_signed(self, circuits, progress),
            ProofLayout::Pairing(_) => pairing::owner::rows_are_signed(self, progress),
        });
        // The check runs on rayon's threads, which could deadlock inside `get_or_init`.
        if *self.rows_are_signed.get_or_init(|| are_signed) { Ok(()) } else { Err(AlteredRows) }
    }
}

/// The proof file for a statement, unchecked.
pub(crate) fn prove(
    statement: &Statement,
    witness: JobWitness,
    resources: Resources,
    progress: Progress,
) -> Result<Vec<u8>, CertifyError> {
    let mut transcript = statement.transcript();
    let body = match witness.job.terms().layout() {
        ProofLayout::Zk(circuits) => zk::prover::with_sources(circuits, witness, |sources| {
            zk::prover::prove_from(
                circuits,
                statement,
                witness,
                sources,
                &mut transcript,
                resources,
                progress,
            )
        })?,
        ProofLayout::Pairing(layout) => pairing::prover::prove(layout, witness, &mut transcript, progress)?,
    };
    Ok(file(statement, &body, transcript))
}

/// The file around a scheme's body, which has left `transcript` as a verifier will.
pub(crate) fn file(statement: &Statement, body: &[u8], transcript: Transcript) -> Vec<u8> {
    Proof { head: statement.head(), body, closing: close(transcript) }
        .to_file_after(&statement.model.to_bytes())
}
