//! A model's answers for a raw table.

mod answer;
mod columns;
mod inputs;
mod predictions;
mod score;

pub use predictions::{Predictions, predict};
pub use score::Score;
