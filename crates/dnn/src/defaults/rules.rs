//! The defaults that are a formula, and the recipe that gathers them all.

use super::max_loss::max_loss;
use crate::architecture::{Activation, Architecture};
use crate::error::Error;
use crate::recipe::Recipe;
use crate::rows::Rows;

/// η.
pub const LEARNING_RATE: f64 = 0.1;
/// θ.
pub const THRESHOLD: f64 = 1e-4;

/// The hidden widths for a table: two layers, wider for many classes or for a table both long and wide.
pub fn hidden(rows: usize, features: usize, outputs: usize) -> Vec<usize> {
    let least = if rows >= 10_000 && features >= 256 { 64 } else { 32 };
    vec![outputs.clamp(least, 256).next_power_of_two(); 2]
}

/// λ for a network on a table of `rows` rows.
pub fn weight_decay(architecture: &Architecture, rows: usize) -> f64 {
    // More inputs give more ways to overfit, and more classes leave each a weaker gradient.
    let spread = 3.0 * architecture.inputs as f64 / architecture.outputs.max(2) as f64;
    let decay = (spread.sqrt() / rows.max(1) as f64).min(0.025);
    // Deep networks need larger weights to carry a signal at all, and sigmoids four times larger ones.
    let depth = architecture.hidden.len().max(2) as f64 - 1.0;
    decay / (depth * depth) / if architecture.activation == Activation::Sigmoid { 16.0 } else { 1.0 }
}

/// Rows per step.
pub fn batch_size(rows: usize) -> usize {
    (rows / 10).clamp(10, 100)
}

/// The epochs after which the trainer gives up.
pub fn max_epochs(rows: usize, batch_size: usize) -> usize {
    (200_000 / rows.div_ceil(batch_size.max(1)).max(1)).clamp(200, 5000)
}

/// Every default at once, for a network on these rows.
pub fn recipe(architecture: Architecture, rows: &Rows, seed: u64) -> Result<Recipe, Error> {
    let batch_size = batch_size(rows.count());
    Ok(Recipe {
        learning_rate: LEARNING_RATE,
        weight_decay: weight_decay(&architecture, rows.count()),
        threshold: THRESHOLD,
        max_loss: max_loss(&architecture, rows)?.bound,
        batch_size,
        max_epochs: max_epochs(rows.count(), batch_size),
        seed,
        architecture,
    })
}
