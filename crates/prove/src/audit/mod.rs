//! The owner's audit: that the model was trained as ordered, by replaying epochs of its trail, or all of a
//! proved training.
//!
//! The proof binds the trail, so every record is fixed before the sample is drawn. `docs/model.md` says what a
//! passed audit has shown.

pub(crate) mod checks;
mod replay;
pub(crate) mod report;
pub(crate) mod sample;
#[cfg(test)]
pub(crate) mod tests;
