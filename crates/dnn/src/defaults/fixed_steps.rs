//! The defaults of a training whose every step is proved, where they differ from the others.

use std::cell::LazyCell;

use veridl_core::fixed::ONE;

use super::rules::{LEARNING_RATE, two_digits};
use crate::architecture::{Activation, Architecture, Loss, Task};
use crate::course::nearest_power_of_two;
use crate::rows::Rows;

/// M.
pub const MOMENTUM: f64 = 0.875;
/// θ. It asks nothing: a server without a choice cannot be blamed for the gap.
pub const THRESHOLD: f64 = 1.0;

/// Rows per step.
pub fn batch_size(rows: usize) -> usize {
    nearest_power_of_two(rows / 10).clamp(16, 64)
}

/// At least five, and enough for 2,000 steps. A regression takes twice as many steps, to make up for its lower rate.
pub fn epochs(task: Task, rows: usize, batch_size: usize) -> usize {
    let steps: usize = if task == Task::Regress { 4000 } else { 2000 };
    steps.div_ceil(rows.div_ceil(batch_size.max(1)).max(1)).max(5)
}

/// The peak of the rate: 0.1, or less for a shape whose steps could overshoot.
///
/// No step can be taken back, so this allows for inputs that are all nearly one column. The loss then curves about
/// as many times more sharply as there are inputs, and a small batch adds its noise to that.
pub fn learning_rate(architecture: &Architecture, rows: &Rows, batch_size: usize) -> f64 {
    let Architecture { ref hidden, activation, task, loss, .. } = *architecture;
    let (batch, last) = (batch_size as f64, hidden.last().map(|&units| units as f64));
    // This reads every cell, and `mse` on classes has no use for it.
    let inputs = LazyCell::new(|| effective_inputs(rows));
    let gentle = || (batch.min(64.0) / 64.0 / *inputs).sqrt();
    let share = match (task, loss, last) {
        // A regression's error has no bound. Without hidden units nothing gives way under it,
        (Task::Regress, _, None) => 1.0 / *inputs,
        // ReLUs do by falling silent,
        (Task::Regress, _, Some(_)) if activation == Activation::Relu => gentle(),
        // and bounded units leave mostly the output layer to overshoot.
        (Task::Regress, _, Some(units)) => (16.0 / units).min(2.0 * gentle()),
        (Task::Classify, Loss::CrossEntropy, _) => (batch / 4.0 / *inputs).sqrt(),
        // The error signal of `mse` fades as the softmax saturates.
        (Task::Classify, ..) => 1.0,
    };
    two_digits(LEARNING_RATE * share.min(1.0))
}

/// The number of inputs, in which one that stays within what min-max scaling gives counts as a sixteenth. Such an
/// input, like the indicator of a category, is much smaller than a standardised one.
fn effective_inputs(rows: &Rows) -> f64 {
    let mut is_wide = vec![false; rows.features()];
    // Rows are in standard layout, and slices let the compiler compare many cells at once.
    for row in rows.inputs().rows().into_iter().filter_map(|row| row.to_slice()) {
        is_wide.iter_mut().zip(row).for_each(|(wide, input)| *wide |= !(-ONE..=2 * ONE).contains(input));
    }
    is_wide.into_iter().map(|wide| if wide { 1.0 } else { 1.0 / 16.0 }).sum()
}
