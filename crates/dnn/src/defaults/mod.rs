//! The terms that a job gets unless its owner sets them. `docs/training.md` gives the reasons and the scores.
//!
//! Each is a rule of the table's and the network's size, and gives the same value on every machine.

pub mod fixed_steps;
mod max_loss;
mod rules;

pub use max_loss::{MaxLoss, max_loss};
pub use rules::{LEARNING_RATE, THRESHOLD, batch_size, hidden, max_epochs, recipe, weight_decay};
