//! From a table to a schema and the rows to train on.

mod choices;
mod classes;
mod copies;
mod feature;
mod holdout;
mod label;
mod leak;
mod levels;
mod names;
mod noise;
mod prepare;
mod questions;
mod roles;
mod sample;
mod scale;
mod sentinel;
mod spelling;
mod split;
mod summary;
mod tail;
mod test_file;
mod test_rows;

pub use holdout::Holdout;
pub use prepare::{Prepared, prepare};
pub use summary::ColumnSummary;
pub use test_rows::TestRows;
