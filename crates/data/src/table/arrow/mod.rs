//! Columns in Arrow's format, in which both Parquet files and DataFrames arrive, as columns of ours.

mod cells;
mod frame;
mod periods;
mod series;

pub(super) use cells::INTERVAL;
pub use frame::Frame;
pub use series::Series;
pub(super) use series::{CATEGORICAL, check_size, is_readable};
