//! From a table to a schema and the rows to train on.

mod choices;
mod classes;
mod copies;
mod feature;
mod label;
mod leak;
mod levels;
mod prepare;
mod questions;
mod roles;
mod sample;
mod scale;
mod sentinel;
mod spelling;
mod split;
mod summary;
mod test_rows;

pub use prepare::{Holdout, Prepared, prepare};
pub use summary::ColumnSummary;
pub use test_rows::TestRows;
