//! The terms that a job gets unless its owner sets them. `docs/training.md` gives the reasons and the scores.
//!
//! Each is a rule of the table's and the network's size, and gives the same value on every machine.

mod max_loss;

pub use max_loss::{MaxLoss, max_loss};

use crate::architecture::{Activation, Architecture};
use crate::error::Error;
use crate::recipe::Recipe;
use crate::rows::Rows;

/// η.
pub const LEARNING_RATE: f64 = 0.1;
/// θ.
pub const THRESHOLD: f64 = 1e-4;

/// The hidden widths for a table.
pub fn hidden(_rows: usize, _features: usize, _outputs: usize, _activation: Activation) -> Vec<usize> {
    vec![32, 32]
}

/// λ for a network on a table of `rows` rows.
pub fn weight_decay(architecture: &Architecture, rows: usize) -> f64 {
    let shallow = architecture.hidden.len() <= 2 && architecture.activation != Activation::Sigmoid;
    (if shallow { 2.0 } else { 0.1 }) / rows.max(100) as f64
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
