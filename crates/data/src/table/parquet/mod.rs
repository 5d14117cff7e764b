//! Parquet files, which the `parquet` crate decodes into Arrow's columns.
//!
//! The sizes that a footer declares are checked first. The crate trusts those in the pages themselves.

mod footer;
mod read;

pub(super) use read::{is_parquet, read, read_parts};
