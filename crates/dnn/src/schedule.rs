//! A training whose every step is fixed by the terms: its batch, its rate, its decay and its momentum.
//!
//! It starts from rest: `w[−1] = w[0]`.

use std::ops::Range;

use serde::Serialize;

use crate::error::{Error, require};
use crate::limits::{MAX_ROWS_READ, MAX_STEPS};
use crate::recipe::Recipe;
use crate::update::{UpdateRule, least_shift, scaled};

/// The least `rate` at the peak. A larger one would take a larger shift, and so a limb more for each parameter.
const LEAST_PEAK: i128 = 16;

/// The steps of a training. No loss has a say in them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Schedule {
    rows: usize,
    batch_size: usize,
    steps: usize,
    peak: f64,
    weight_decay: f64,
    momentum: i128,
    shift: u32,
    /// The fractional bits that a gradient has beyond a weight's.
    excess_bits: u32,
}

impl Schedule {
    /// Exactly `recipe.max_epochs` epochs over `rows` rows, with the recipe's learning rate as the peak.
    pub fn new(recipe: &Recipe, rows: usize, momentum: f64) -> Result<Self, Error> {
        recipe.validate(rows)?;
        let Recipe { batch_size, max_epochs: epochs, learning_rate: peak, weight_decay, .. } = *recipe;
        require!(
            [Momentum],
            (0.0..1.0).contains(&momentum),
            "the momentum must be at least 0 and below 1, not {momentum:?}"
        );
        require!(
            [BatchSize],
            batch_size.is_power_of_two(),
            "a proved training takes a batch size that is a power of two: the nearest to {batch_size} is {}",
            nearest_power_of_two(batch_size)
        );
        let steps = rows.div_ceil(batch_size) as u64 * epochs as u64;
        require!(
            [Epochs, BatchSize],
            steps <= MAX_STEPS as u64,
            "{steps} steps are past the limit of {MAX_STEPS}: use fewer epochs or a larger batch size"
        );
        let read = steps * batch_size as u64;
        require!(
            [Epochs],
            read <= MAX_ROWS_READ,
            "the steps read {read} rows, past the limit of {MAX_ROWS_READ}: use fewer epochs"
        );
        let (steps, excess_bits) = (steps as usize, recipe.architecture.format().gradient_excess_bits());
        let shift = least_shift(peak / batch_size as f64, excess_bits, LEAST_PEAK);
        let momentum = scaled(momentum, shift).min((1 << shift) - 1);
        Ok(Self { rows, batch_size, steps, peak, weight_decay, momentum, shift, excess_bits })
    }

    /// T, the number of steps.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The steps in an epoch.
    pub fn batches(&self) -> usize {
        self.rows.div_ceil(self.batch_size)
    }

    /// B. The last batch of an epoch may be shorter, and still divides by it.
    pub fn batch_size(&self) -> usize {
        self.batch_size
    }

    /// The rows that a step reads. Every epoch takes them in their order.
    pub fn batch(&self, step: usize) -> Range<usize> {
        let first = step % self.batches() * self.batch_size;
        first..self.rows.min(first + self.batch_size)
    }

    /// The shift of every step: the first of 24, 36, …, 84 that brings the peak's `rate` to 16, or else 84.
    pub fn shift(&self) -> u32 {
        self.shift
    }

    /// The rate before rounding. It rises in the first tenth of the steps, and then falls in a line towards 0.
    pub fn learning_rate(&self, step: usize) -> f64 {
        let (steps, warm_up) = (self.steps, self.steps.div_ceil(10));
        let share = match step < warm_up {
            true => (step + 1) as f64 / warm_up as f64,
            false => steps.saturating_sub(step) as f64 / (steps - warm_up).max(1) as f64,
        };
        self.peak * share
    }

    /// A step's integers. The decay follows the rounded rate, so that the two keep the ratio λ.
    pub fn step(&self, step: usize) -> UpdateRule {
        let Self { weight_decay, momentum, shift, excess_bits, .. } = *self;
        let batch_size = self.batch_size as f64;
        let rate = scaled(self.learning_rate(step) / batch_size, shift - excess_bits);
        UpdateRule {
            rate,
            decay: scaled(rate as f64 * batch_size * weight_decay, excess_bits),
            momentum,
            shift,
        }
    }
}

/// The power of two that is nearest to `count`. A tie goes to the larger.
pub fn nearest_power_of_two(count: usize) -> usize {
    let below = 1 << count.max(1).ilog2();
    if 2 * count >= 3 * below { 2 * below } else { below }
}
