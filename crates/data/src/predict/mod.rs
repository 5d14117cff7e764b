//! A model's answers for a raw table.

mod answer;
mod columns;
mod inputs;
mod matched;
mod predictions;
mod score;
mod truths;

pub(crate) use matched::{Matched, Purpose, with_table};
pub use predictions::{Predictions, predict};
pub use score::Score;
pub(crate) use truths::Truths;
