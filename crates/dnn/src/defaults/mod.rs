//! The terms that a job gets unless its owner sets them. `docs/training.md` gives the reasons and the scores.
//!
//! Each is a rule of the table's and the network's size, or comes from brief fits to the rows. Each gives the same
//! value on every machine.

mod decay;
pub mod fixed_steps;
mod max_loss;
mod measured;
mod pilot;
mod rules;

pub use max_loss::{MaxLoss, max_loss};
pub use measured::{measure, recipe};
pub use rules::{LEARNING_RATE, THRESHOLD, batch_size, hidden, max_epochs, threshold, weight_decay};
