//! The verifier of the `zk` scheme.

use ark_bls12_381::G1Affine;
use sha2::{Digest, Sha256};
use veridl_core::encoding::Element;
use veridl_core::progress::Progress;
use veridl_core::synopsis::Synopsis;
use veridl_core::transcript::Transcript;
use veridl_zk::Run;

use super::matrices::public_matrices;
use super::parts::Circuits;
use crate::statement::{ModelView, Statement};
use crate::terms::Terms;

/// Which check a `zk` proof fails.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ZkError {
    /// γ does not hold.
    #[error("the commitments to the rows are not the ones that the owner signed")]
    Commitments,
    /// The argument does not hold.
    #[error("{0}")]
    Argument(#[from] veridl_zk::Error),
}

/// The hash of the terms and the commitments, which γ signs.
pub fn synopsis(terms: &Terms, commitments: &[G1Affine]) -> Synopsis {
    Synopsis::of_commitments(&terms.synopsis(), commitments.iter().map(Element::to_bytes))
}

/// Runs `work` on the statement as `veridl_zk` takes it.
pub fn with_statement<T>(
    circuits: &Circuits,
    statement: &Statement,
    transcript: &Transcript,
    work: impl FnOnce(&veridl_zk::Statement) -> T,
) -> T {
    let matrices = &match statement.model {
        ModelView::Weights(model) => public_matrices(model),
        ModelView::Commitments(_) => Vec::new(),
    };
    let relate = &|run: &mut Run| circuits.relate(run, statement);
    let (plan, signed) = (&circuits.plan, &statement.signed.commitments);
    work(&veridl_zk::Statement { plan, transcript: transcript.clone(), matrices, signed, relate })
}

/// Brings the proof into its closing hash.
pub fn absorb(transcript: &mut Transcript, body: &[u8]) {
    transcript.absorb("zk proof", &Sha256::digest(body));
}

/// Checks γ on the commitments to the rows, and then the argument about them.
pub(crate) fn verify(
    circuits: &Circuits,
    statement: &Statement,
    body: &[u8],
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<(), ZkError> {
    let synopsis = synopsis(statement.terms(), &statement.signed.commitments);
    if !statement.signed.rows_signature.verify(statement.key, [synopsis]) {
        return Err(ZkError::Commitments);
    }
    with_statement(circuits, statement, transcript, |statement| {
        veridl_zk::verify(statement, body, progress)
    })?;
    absorb(transcript, body);
    Ok(())
}
