//! Which terms are valid. Every size that a verifier works with follows from those.

use veridl_dnn::Recipe;
use veridl_dnn::limits::MAX_CELLS;

use crate::dispatch;
use crate::files::proof::ProofHead;
use crate::limits::{MAX_PROOF_BYTES, TermsError};
use crate::private;
use crate::scheme::Scheme;
use crate::terms::{NUMBER_FORMAT, Terms};

impl Terms {
    /// The length of every proof under these terms.
    pub fn proof_bytes(&self) -> u64 {
        (ProofHead::overhead_bytes(self.version()) + private::bytes(self)) as u64 + dispatch::body_bytes(self)
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), TermsError> {
        if self.number_format != NUMBER_FORMAT {
            return Err(TermsError::NumberFormat);
        }
        validate_sizes(self.scheme, &self.recipe, self.rows)?;
        dispatch::check_additions(self)?;
        if !dispatch::distinct_is_possible(self) {
            return Err(TermsError::DistinctValues);
        }
        match self.proof_bytes() {
            bytes if bytes > MAX_PROOF_BYTES => Err(TermsError::ProofTooLarge { scheme: self.scheme, bytes }),
            _ => Ok(()),
        }
    }
}

/// The limits that can be checked before any work is done on the rows.
pub fn validate_sizes(scheme: Scheme, recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    recipe.validate(rows)?;
    match rows as u64 * (recipe.architecture.inputs + recipe.architecture.outputs) as u64 {
        cells if cells > MAX_CELLS => Err(TermsError::TooManyCells { cells }),
        _ => dispatch::check_size(scheme, recipe, rows),
    }
}
