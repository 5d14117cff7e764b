//! What the owner signs besides the rows: all that a verifier needs to size, check and judge a proof.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use veridl_core::fixed::{VALUE_BITS, WEIGHT_BITS};
use veridl_core::keys::KeyId;
use veridl_core::random::{self, NoRandomness};
use veridl_core::synopsis::Synopsis;
use veridl_dnn::limits::MAX_CELLS;
use veridl_dnn::{ExactLoss, Recipe, Task};

use crate::files::{ProofHead, codec};
use crate::scheme::{self, Scheme};
use crate::zk::{MAX_ZK_UNITS, MAX_ZK_WORK};

/// The longest proof, in bytes. [`veridl_dnn::limits`] has the other limits.
pub const MAX_PROOF_BYTES: u64 = 1 << 34;

pub(crate) const NUMBER_FORMAT: [u32; 2] = [VALUE_BITS, WEIGHT_BITS];

/// The terms of a job. Those in a [`Job`](crate::Job) or [`SignedTerms`](crate::SignedTerms) are always valid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms {
    /// The job's name.
    pub job_id: JobId,
    /// The key that signs.
    pub key_id: KeyId,
    /// How the claim is proved.
    pub scheme: Scheme,
    /// The fractional bits of values, and of weights.
    pub(crate) number_format: [u32; 2],
    /// N.
    pub rows: usize,
    /// The network, how to train it, and what the model must reach.
    pub recipe: Recipe,
    /// [`Model::sha256`](veridl_dnn::Model::sha256) of W0, if the owner gave it. Otherwise the seed fixes W0.
    pub initial_weights: Option<[u8; 32]>,
    /// The salted hash of the schema.
    pub schema_hash: [u8; 32],
    pub(crate) distinct: Distinct,
}

/// How many distinct values the rows hold. It sizes a pairing proof, and is zero for a scheme that hides the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Distinct {
    /// Among all cells, the labels' included.
    pub(crate) cells: usize,
    /// Among a regression's labels. Zero for a classification.
    pub(crate) labels: usize,
}

impl Terms {
    /// The length of every proof under these terms.
    pub fn proof_bytes(&self) -> u64 {
        ProofHead::OVERHEAD_BYTES as u64 + scheme::body_bytes(self)
    }

    /// What an owner should know before handing the job out.
    pub fn warnings(&self) -> Vec<Warning> {
        scheme::warnings(self.scheme)
    }

    pub(crate) fn validate(&self) -> Result<(), TermsError> {
        if self.number_format != NUMBER_FORMAT {
            return Err(TermsError::NumberFormat);
        }
        validate_sizes(self.scheme, &self.recipe, self.rows)?;
        if !scheme::distinct_is_possible(self) {
            return Err(TermsError::DistinctValues);
        }
        match self.proof_bytes() {
            bytes if bytes > MAX_PROOF_BYTES => Err(TermsError::ProofTooLarge { scheme: self.scheme, bytes }),
            _ => Ok(()),
        }
    }

    /// The hash of the terms, which is both signed and part of every row's synopsis.
    pub(crate) fn synopsis(&self) -> Synopsis {
        Synopsis::of_terms(&codec::encode(self))
    }

    pub(crate) fn is_regression(&self) -> bool {
        self.recipe.architecture.task == Task::Regress
    }

    /// The mean loss of a sum over these rows.
    pub(crate) fn loss(&self, sum: u128) -> ExactLoss {
        ExactLoss::new(self.recipe.architecture.loss, self.rows, sum)
    }
}

/// The limits that can be checked before any work is done on the rows.
pub(crate) fn validate_sizes(scheme: Scheme, recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    recipe.validate(rows)?;
    match rows as u64 * (recipe.architecture.inputs + recipe.architecture.outputs) as u64 {
        cells if cells > MAX_CELLS => Err(TermsError::TooManyCells { cells }),
        _ => scheme::check_size(scheme, recipe, rows),
    }
}

/// Why terms are refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum TermsError {
    #[error(transparent)]
    Recipe(#[from] veridl_dnn::Error),
    #[error("{cells} cells are past the limit of {MAX_CELLS}: use fewer rows or columns")]
    TooManyCells { cells: u64 },
    #[error(
        "{units} hidden and output units are past the zk scheme's limit of {MAX_ZK_UNITS}: use a smaller network"
    )]
    TooManyUnits { units: usize },
    #[error(
        "the rows times the units, {work}, are past the zk scheme's limit of {MAX_ZK_WORK}: use fewer of either"
    )]
    TooMuchWork { work: u64 },
    #[error(
        "a {scheme} proof of {bytes} bytes is past the limit of {MAX_PROOF_BYTES}: use another scheme or a smaller job"
    )]
    ProofTooLarge { scheme: Scheme, bytes: u64 },
    #[error("the number format is not {VALUE_BITS} fractional bits for values and {WEIGHT_BITS} for weights")]
    NumberFormat,
    #[error("no table of this size has so many distinct values, or so few")]
    DistinctValues,
}

/// Something about a job that may surprise its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Whoever holds the proof can recover the rows.
    RowsNotHidden,
    /// The proof takes 48 bytes for each cell.
    SmallJobsOnly,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RowsNotHidden => {
                "the pairing schemes do not hide the rows from the verifier: every cell can be recovered from the proof"
            }
            Self::SmallJobsOnly => {
                "pairing-basic is for small jobs: its proof takes 48 bytes for each cell, and pairing proves the same in fewer"
            }
        })
    }
}

/// 128 random bits that name a job, shown in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobId(pub(crate) [u8; 16]);

impl JobId {
    /// Draws an id from the operating system's randomness.
    pub fn generate() -> Result<Self, NoRandomness> {
        Ok(Self(*random::secret()?))
    }
}

impl AsRef<[u8]> for JobId {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

impl FromStr for JobId {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let id = hex::FromHex::from_hex(text.trim());
        id.map(Self)
            .map_err(|_| ParseError("a job id is the 32 hexadecimal digits that setup printed".into()))
    }
}

/// Text that names no job or scheme. The message says what would.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(crate) String);
