//! The proof of a whole training.

mod aids;
mod attacks;
mod cells;
mod completeness;
mod forger;
mod jobs;
mod terms;
