//! The terms that training follows and a model is judged by.

use crate::architecture::Architecture;
use crate::error::{Error, require};
use crate::limits::MAX_EPOCHS;
use crate::loss::ExactLoss;
use crate::update::UpdateRule;

/// Everything but the rows and W0 that decides a training run. Call [`validate`](Self::validate) on one read
/// from a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    /// The network.
    pub architecture: Architecture,
    /// η: the step inside E2, and the trainer's first.
    pub learning_rate: f64,
    /// λ.
    pub weight_decay: f64,
    /// θ: a model has converged if |E1 − E2| ≤ θ.
    pub threshold: f64,
    /// A model is good enough if E1 is at most this.
    pub max_loss: f64,
    /// Rows per step. More than the table has means all of them.
    pub batch_size: usize,
    /// The trainer stops after this many epochs at the latest.
    pub max_epochs: usize,
    /// Fixes the order of the batches.
    pub seed: u64,
}

/// A term that a model does not meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missed {
    /// E1 is above the max loss.
    LossTooHigh,
    /// The score on the test rows is under the least.
    ScoreTooLow,
    /// |E1 − E2| is above θ.
    NotConverged,
}

impl Recipe {
    /// Checks every term for a table of `rows` rows.
    pub fn validate(&self, rows: usize) -> Result<(), Error> {
        self.architecture.validate()?;
        self.step(rows)?;
        let Self { threshold, max_loss, batch_size, max_epochs, .. } = *self;
        let is_bound = |bound: f64| bound.is_finite() && bound >= 0.0;
        require!(
            [Threshold],
            is_bound(threshold),
            "the threshold must be a number from 0 up, not {threshold:?}"
        );
        require!([MaxLoss], is_bound(max_loss), "the max loss must be a number from 0 up, not {max_loss:?}");
        self.architecture.check_batch(batch_size)?;
        require!(
            [Epochs],
            (1..=MAX_EPOCHS).contains(&max_epochs),
            "the max epochs must be from 1 to {MAX_EPOCHS}, not {max_epochs}"
        );
        Ok(())
    }

    /// The step inside E2, for a table of `rows` rows.
    pub fn step(&self, rows: usize) -> Result<UpdateRule, Error> {
        UpdateRule::new(self.architecture.format(), self.learning_rate, self.weight_decay, rows)
    }

    /// The first term that these losses miss, compared exactly; `None` if they meet both.
    pub fn missed(&self, e1: ExactLoss, e2: ExactLoss) -> Option<Missed> {
        if !e1.at_most(self.max_loss) {
            Some(Missed::LossTooHigh)
        } else if !e1.gap(e2).at_most(self.threshold) {
            Some(Missed::NotConverged)
        } else {
            None
        }
    }
}
