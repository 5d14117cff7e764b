//! What each family of schemes does for a verifier: the one place where its code chooses between them.

use veridl_core::transcript::Transcript;
use veridl_dnn::Recipe;

use crate::limits::TermsError;
use crate::pairing::error::PairingError;
use crate::scheme::{Family, Scheme};
use crate::statement::{Statement, Subject};
use crate::terms::{Distinct, Terms};
use crate::zk::verifier::ZkError;
use crate::{pairing, zk};
use veridl_core::progress::Progress;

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

/// The scheme's own limits on a valid recipe.
pub(crate) fn check_size(scheme: Scheme, recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    match scheme.family() {
        Family::Zk => zk::sizes::check_size(recipe, rows),
        Family::Pairing => Ok(()),
    }
}

/// The limits on what format 2 adds, if the terms have any of it and are otherwise valid.
pub(crate) fn check_additions(terms: &Terms) -> Result<(), TermsError> {
    match (terms.scheme.family(), terms.training, terms.sizes) {
        (_, None, None) => Ok(()),
        (Family::Zk, _, Some(sizes)) => zk::sizes::check_signed(terms, sizes),
        (Family::Pairing, Some(_), _) => Err(TermsError::TrainingNeedsZk { scheme: terms.scheme }),
        (Family::Zk, Some(_), None) | (Family::Pairing, None, Some(_)) => Err(TermsError::Sizes),
    }
}

/// Whether some rows have as many distinct values as the terms say.
pub(crate) fn distinct_is_possible(terms: &Terms) -> bool {
    match terms.scheme.family() {
        Family::Zk => terms.distinct == Distinct::default(),
        Family::Pairing => pairing::layout::distinct_is_possible(terms),
    }
}

/// How many commitments `signature.bin` holds.
pub(crate) fn commitment_count(terms: &Terms) -> usize {
    match terms.scheme.family() {
        Family::Zk => zk::parts::plan(terms).signed_commitments(),
        Family::Pairing => 0,
    }
}

/// The length of a proof's body, or a bound on it.
pub(crate) fn body_bytes(terms: &Terms) -> u64 {
    match terms.scheme.family() {
        Family::Zk => zk::parts::plan(terms).proof_bytes(),
        Family::Pairing => pairing::layout::body_bytes(terms),
    }
}

/// The verifier's part: that `body` has the right length, that γ holds, and that E1 and E2 are true of what γ signs.
pub(crate) fn verify(
    statement: &Statement,
    body: &[u8],
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<(), SchemeError> {
    match (statement.terms().scheme.family(), statement.model) {
        (Family::Pairing, Subject::Weights(model)) => {
            Ok(pairing::verifier::verify((statement, model), body, transcript, progress)?)
        }
        // Only the terms of a `zk` job can keep the model private.
        (Family::Zk, _) | (_, Subject::Commitments(_)) => {
            Ok(zk::verifier::verify(statement, body, transcript, progress)?)
        }
    }
}
