//! The crate's public behaviour. Tests that need the public data sets or Python are ignored by default.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "helpers of tests")]

mod arrays;
mod cells;
mod columns;
mod copies;
mod dates;
mod doubts;
mod files;
mod folders;
mod gallery;
mod holdout;
mod hostile;
mod hostile_pictures;
mod labels;
mod layouts;
mod lists;
mod misfits;
mod models;
mod notations;
mod other_workbooks;
mod parquet;
mod parquet_forged;
mod pictures;
mod predictions;
mod public;
mod questions;
mod refusals;
mod rows;
mod scaling;
mod schema;
mod sheets;
mod stored;
mod support;
mod test_rows;
mod workbooks;
