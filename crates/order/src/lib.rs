//! The owner's two ends: from a table to a signed job, and from a proved model to its answers. The library `veridl`
//! offers both, and the commands run them.

#![forbid(unsafe_code)]

mod order;
mod predictor;

pub use order::{Draft, OwnerError, OwnerOptions, Signed, Survey, is_schema_of, setup, setup_with_test};
pub use predictor::{Predictor, PredictorError};
