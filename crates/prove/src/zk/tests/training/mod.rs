//! The proof of a whole training.

mod aids;
mod attacks;
mod bytes;
mod carried;
mod cells;
mod completeness;
mod forger;
mod format_3;
pub(super) mod jobs;
pub(super) mod pictures;
mod private;
mod robustness;
mod score;
mod scored_terms;
mod start;
mod terms;
mod without_losses;
