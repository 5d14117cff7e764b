//! A model's answers for a raw table, or for pictures.

mod inputs;
mod matched;
mod misfit;
mod pictures;
mod places;
mod predictions;

pub(crate) use matched::{Matched, UNSEEN};
pub use predictions::{Predictions, Score, predict};
