//! Columns in Arrow's format, in which both Parquet files and DataFrames arrive, as columns of ours.

mod cells;
mod frame;

pub(super) use cells::INTERVAL;
pub(crate) use frame::check_size;
pub(super) use frame::{CATEGORICAL, is_readable};
pub use frame::{Frame, Series};
