//! Why there is no proof.

use veridl_core::random::NoRandomness;
use veridl_dnn::{Missed, ModelFileError};
use veridl_verify::{Losses, Rejection, TestScore};

use crate::files::job::AlteredRows;

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CertifyError {
    /// The model file does not hold the job's network on the grid.
    #[error("the model cannot be used: {0}")]
    Model(#[from] ModelFileError),
    /// A value leaves its range, so E1 or E2 is not defined.
    #[error("the model cannot be proved: {0}")]
    Arithmetic(#[from] veridl_dnn::Error),
    /// The model misses a term.
    #[error("the model misses the terms: E1 is {:.6} and |E1 − E2| is {:.3e}", losses.e1.to_f64(), losses.gap().to_f64())]
    TermsMissed {
        /// The first term missed.
        missed: Missed,
        /// The model's losses.
        losses: Losses,
    },
    /// The terms ask for a proof of the training, and their steps lead to other weights.
    #[error(
        "the model is not the one that the job's training gives, so no proof of that training can end in it"
    )]
    OtherWeights,
    /// The model's score is under the signed least.
    #[error("the model misses the terms: {}", .0.shortfall().unwrap_or_default())]
    ScoreTooLow(TestScore),
    /// A value leaves its range on a test row, so the score is not defined.
    #[error("the model has no score, since among the test rows {0}")]
    TestRow(veridl_dnn::Error),
    /// The terms ask for a proof of the training, and the file has its weights in other bytes than
    /// [`train`](crate::train) writes.
    #[error(
        "the model has the right weights, but a verifier takes only the very file that the job's training writes, with its metadata"
    )]
    OtherBytes,
    /// The job's rows are not the signed ones.
    #[error(transparent)]
    Rows(#[from] AlteredRows),
    /// The proof was made, and a verifier would reject it.
    #[error("the proof does not verify, through a fault in this machine or in its checkpoint: {0}")]
    SelfCheck(Rejection),
    /// The prover's own values break a constraint, which no model within the number range should.
    #[error("the proof cannot be made, through a fault in VeriDL or in this machine: {0}")]
    Witness(String),
    /// The checkpoint cannot be written.
    #[error("the checkpoint cannot be written: {0}")]
    Checkpoint(std::io::ErrorKind),
    /// Another rank failed, or cannot be reached.
    #[error("rank {rank} failed: {cause}")]
    Rank {
        /// The rank.
        rank: usize,
        /// What it said, or why it cannot be reached.
        cause: String,
    },
    /// The operating system gave no randomness.
    #[error(transparent)]
    Randomness(#[from] NoRandomness),
}
