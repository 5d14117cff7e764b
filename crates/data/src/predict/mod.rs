//! A model's answers for a raw table.

mod inputs;
mod matched;
mod misfit;
mod predictions;

pub(crate) use matched::{Matched, UNSEEN};
pub use predictions::{Predictions, Score, predict};
