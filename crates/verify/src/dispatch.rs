//! The choice between the schemes' checks.

use veridl_core::progress::Progress;
use veridl_core::transcript::Transcript;

use crate::pairing::error::PairingError;
use crate::statement::Statement;
use crate::terms::ProofLayout;
use crate::zk::verifier::ZkError;
use crate::{pairing, zk};

/// Which of a scheme's checks a proof fails.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SchemeError {
    /// A check of `pairing` or `pairing-basic`.
    #[error(transparent)]
    Pairing(#[from] PairingError),
    /// A check of `zk`.
    #[error(transparent)]
    Zk(#[from] ZkError),
}

/// Checks that `body` has the right length, that γ holds, and that the statement is true of what γ signs.
pub(crate) fn verify(
    statement: &Statement,
    body: &[u8],
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<(), SchemeError> {
    match statement.terms().layout() {
        ProofLayout::Zk(circuits) => zk::verifier::verify(circuits, statement, body, transcript, progress)?,
        ProofLayout::Pairing(layout) => {
            pairing::verifier::verify(layout, statement, body, transcript, progress)?
        }
    }
    Ok(())
}
