//! When the trainer halves its step and when it stops: a function of the terms and the epochs' losses alone.

use crate::loss::ExactLoss;
use crate::recipe::Recipe;

/// A loss has improved if it falls by this share of itself, or of the max loss if that is larger.
const GAIN: f64 = 0.005;
/// Steps without an improvement that make a stall.
const STALL_STEPS: usize = 1500;
/// The least and the most epochs that those steps are rounded to.
const STALL_EPOCHS: (usize, usize) = (5, 50);
/// Halvings after which the steps are too small to change anything, and the trainer gives up.
const MAX_HALVINGS: u32 = 20;

/// Why the trainer stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The loss stopped improving, and the terms hold.
    Converged,
    /// It used up the epochs that the terms allow.
    MaxEpochs,
    /// Its step has been halved to a millionth of η.
    StepVanished,
    /// The caller asked it to.
    Interrupted,
}

/// The trainer's state between epochs. Whoever has the losses of a run can derive it again.
#[derive(Clone, Debug)]
pub struct AdaptiveSchedule {
    recipe: Recipe,
    patience: usize,
    epoch: usize,
    halvings: u32,
    /// E1 of W0.
    first: f64,
    /// E1 at the last improvement.
    best: f64,
    /// E1 and E2 of the last epoch.
    last: (ExactLoss, ExactLoss),
    /// Epochs since the last improvement or halving.
    stalled: usize,
    /// Whether E1 rose in one of them.
    rose: bool,
    /// Whether the last epoch ended a stall long enough for its gap to count.
    gap_counts: bool,
}

impl AdaptiveSchedule {
    /// The state before the first epoch, given the losses of W0.
    pub fn new(recipe: &Recipe, rows: usize, e1: ExactLoss, e2: ExactLoss) -> Self {
        let steps = rows.div_ceil(recipe.batch_size.max(1)).max(1);
        Self {
            recipe: recipe.clone(),
            patience: STALL_STEPS.div_ceil(steps).clamp(STALL_EPOCHS.0, STALL_EPOCHS.1),
            epoch: 0,
            halvings: 0,
            first: e1.to_f64(),
            best: e1.to_f64(),
            last: (e1, e2),
            stalled: 0,
            rose: false,
            gap_counts: false,
        }
    }

    /// Takes in the losses after the next epoch.
    pub fn observe(&mut self, e1: ExactLoss, e2: ExactLoss) {
        let previous = std::mem::replace(&mut self.last, (e1, e2));
        (self.epoch, self.gap_counts) = (self.epoch + 1, false);
        if previous == self.last {
            // The mark of an epoch that blew up and was undone.
            return self.halve();
        }
        if e1.to_f64() < self.best - GAIN * self.best.max(self.recipe.max_loss.min(self.first)) {
            (self.best, self.stalled, self.rose) = (e1.to_f64(), 0, false);
            return;
        }
        self.stalled += 1;
        self.rose |= e1.sum() > previous.0.sum();
        self.gap_counts = self.stalled >= self.patience;
        // A loss that only falls is a slow start, not noise: a smaller step would freeze it.
        if self.gap_counts && self.rose && !e1.gap(e2).at_most(self.recipe.threshold) {
            self.halve();
        }
    }

    fn halve(&mut self) {
        (self.halvings, self.stalled, self.rose) = (self.halvings.saturating_add(1), 0, false);
    }

    /// The number of epochs observed.
    pub fn epoch(&self) -> usize {
        self.epoch
    }

    /// Whether the last epoch's E2 had a say in halving or stopping. Every epoch's E1 has.
    pub fn gap_counts(&self) -> bool {
        self.gap_counts
    }

    /// The trainer's step in the next epoch: η, halved some number of times.
    pub fn learning_rate(&self) -> f64 {
        let halved = self.recipe.learning_rate / f64::from(1u32 << self.halvings.min(MAX_HALVINGS));
        halved.max(f64::MIN_POSITIVE)
    }

    /// Why the run ends here, if it does.
    pub fn stop(&self) -> Option<Stop> {
        if self.stalled >= self.patience && self.recipe.missed(self.last.0, self.last.1).is_none() {
            Some(Stop::Converged)
        } else if self.halvings >= MAX_HALVINGS {
            Some(Stop::StepVanished)
        } else if self.epoch >= self.recipe.max_epochs {
            Some(Stop::MaxEpochs)
        } else {
            None
        }
    }

    /// Whether an epoch that ends on this E1 has blown up.
    pub(crate) fn is_blown_up(&self, e1: ExactLoss) -> bool {
        e1.to_f64() > 2.0 * self.first
    }

    /// Whether the epoch after the next will be run, and with the same step, unless the next blows up.
    pub(crate) fn is_steady(&self) -> bool {
        self.stalled + 1 < self.patience && self.epoch + 1 < self.recipe.max_epochs
    }
}
