//! A model's answers for a raw table.

mod columns;
mod inputs;
mod matched;
mod misfit;
mod predictions;
mod score;
mod truths;

pub(crate) use matched::Matched;
pub use predictions::{Predictions, predict};
pub use score::Score;
pub(crate) use truths::UNSEEN;
