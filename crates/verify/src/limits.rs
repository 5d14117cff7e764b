//! The largest jobs, and why terms are refused.

use veridl_dnn::Term;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS};

use crate::files::version::Version;
use crate::scheme::Scheme;

/// The longest proof, in bytes. [`veridl_dnn::limits`] has the other limits.
pub const MAX_PROOF_BYTES: u64 = 1 << 34;
/// The most rows times units, inputs included, in a `zk` job.
pub const MAX_ZK_WORK: u64 = 1 << 35;
/// The most shards in a proof whose sizes are signed.
pub(crate) const MAX_SHARDS: u64 = 1 << 16;
/// With implied limbs, the most multiplications of a pass times shards of losses and score, the first of each aside.
/// The verifier takes about as long for that as for 2^38 cells.
pub(crate) const MAX_IMPLIED_WORK: u64 = 1 << 32;
/// The most positions times offsets of all convolutions, times the shards of steps. The verifier goes over each.
pub(crate) const MAX_WINDOW_WORK: u64 = 1 << 32;
/// The most inputs and weights of the pooled layers, each counted once for every slot of its window. The verifier holds a
/// coefficient for each, in every shard.
pub(crate) const MAX_POOLED_WORK: u64 = 1 << 24;
/// The most of that work over all shards of steps.
pub(crate) const MAX_POOLED_WORK_IN_ALL: u64 = 1 << 36;
/// The most commitments that a proof's cells would fill, so that a count of its points fits 32 bits while it is laid out.
pub(crate) const MAX_COMMITMENTS: u64 = 1 << 30;

/// The limits of the `zk` scheme that differ between the formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ZkLimits {
    /// The most hidden and output units, so that a shard of eight rows fits the prover's memory. A convolution has one
    /// for each filter and position.
    pub units: usize,
    /// Shards are halved while their terms and implied limbs are more than this, unless the terms sign other heights.
    pub usual_shard_cells: usize,
    /// The most cells and products in a shard of a signed height. 2^26 of them take the prover about 5 GB.
    pub shard_cells: u64,
    /// The most cells in a proof whose sizes are signed, with the rows counted in every epoch of a training.
    pub cells: u64,
}

impl ZkLimits {
    /// Those of a format.
    pub const fn of(version: Version) -> Self {
        match version {
            Version::One | Version::Two => {
                Self { units: 1 << 16, usual_shard_cells: 20 << 20, shard_cells: 1 << 26, cells: 1 << 38 }
            }
            Version::Three => {
                Self { units: 1 << 20, usual_shard_cells: 48 << 20, shard_cells: 1 << 27, cells: 1 << 40 }
            }
        }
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
        "{units} hidden and output units are past the zk scheme's limit of {limit}: use a smaller network"
    )]
    TooManyUnits { units: usize, limit: usize },
    #[error(
        "the pooled layers' inputs and weights times the sums in their windows, {work}, are past the limit of {MAX_POOLED_WORK}: use smaller pools, or strides"
    )]
    PoolsTooLarge { work: u64 },
    #[error(
        "the rows times the units, {work}, are past the zk scheme's limit of {MAX_ZK_WORK}: use fewer of either"
    )]
    TooMuchWork { work: u64 },
    #[error(
        "a {scheme} proof of {bytes} bytes is past the limit of {MAX_PROOF_BYTES}: use another scheme or a smaller job"
    )]
    ProofTooLarge { scheme: Scheme, bytes: u64 },
    #[error("the fractional bits of values and weights must be [16, 24], not {found:?}")]
    NumberFormat { found: [u32; 2] },
    #[error("no job of this size and scheme has {cells} distinct cells and {labels} distinct labels")]
    DistinctValues { cells: usize, labels: usize },
    #[error("the {scheme} scheme cannot prove a training: use the zk scheme")]
    TrainingNeedsZk { scheme: Scheme },
    #[error(
        "the least shard of steps takes {cells} cells, past the limit of {limit}: use a smaller batch size or a smaller network"
    )]
    StepTooLarge { cells: u64, limit: u64 },
    #[error(
        "proving this training takes {cells} cells, past the limit of {limit}: use fewer epochs, a larger batch size or a smaller network"
    )]
    TrainingTooLong { cells: u64, limit: u64 },
    #[error("the number of {what} must be {expected}, not {found}")]
    Sizes { what: &'static str, expected: String, found: u64 },
    #[error("a proved training must sign the sizes of its proof, and a pairing scheme must sign none")]
    Format,
    #[error("they are not terms that format version {} holds", *.0 as u16)]
    Version(Version),
    #[error("a network with a convolution is proved only by its steps, without losses")]
    LossesOfConvolution,
    #[error("a job without losses has no threshold and no max loss")]
    BoundWithoutLosses,
    #[error(transparent)]
    Layout(#[from] veridl_zk::Error),
    #[error(
        "there must be 1 to {MAX_ROWS} test rows, of at most {MAX_CELLS} cells in all, and there are {rows}"
    )]
    TestRows { rows: usize },
    #[error("the least score must be an accuracy from 0 to 1, or an R² of at most 1, not {min_score:?}")]
    MinScore { min_score: f64 },
    #[error(
        "the labels of the test rows are all alike, so they have no R²: use test rows whose labels differ"
    )]
    TestLabelsAlike,
    #[error("its test rows have classes, and also the spread or the units of a number")]
    UnitsOfClasses,
}

impl TermsError {
    /// The terms that the owner can change to mend this.
    pub fn at_fault(&self) -> &'static [Term] {
        match self {
            Self::Recipe(error) => error.at_fault(),
            Self::TooManyUnits { .. } | Self::PoolsTooLarge { .. } => &[Term::Network],
            Self::StepTooLarge { .. } => &[Term::BatchSize, Term::Network],
            Self::TrainingTooLong { .. } => &[Term::Epochs, Term::BatchSize, Term::Network],
            // No option sets the sizes, which run out only for too many steps of too large a network.
            Self::Sizes { .. } => &[Term::Epochs, Term::Network],
            Self::MinScore { .. } => &[Term::MinScore],
            Self::TooManyCells { .. }
            | Self::TooMuchWork { .. }
            | Self::ProofTooLarge { .. }
            | Self::NumberFormat { .. }
            | Self::Format
            | Self::Version(_)
            | Self::LossesOfConvolution
            | Self::BoundWithoutLosses
            | Self::Layout(_)
            | Self::DistinctValues { .. }
            | Self::TrainingNeedsZk { .. }
            | Self::TestRows { .. }
            | Self::TestLabelsAlike
            | Self::UnitsOfClasses => &[],
        }
    }
}
