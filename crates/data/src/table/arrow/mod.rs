//! Columns in Arrow's format, in which both Parquet files and DataFrames arrive, as columns of ours.

mod cells;
mod frame;

pub(super) use cells::INTERVAL;
pub(super) use frame::{CATEGORICAL, check_size, is_readable};
pub use frame::{Frame, Series};
