//! From a table to a schema and the rows to train on.

mod choices;
mod classes;
mod copies;
mod far_cells;
mod feature;
mod holdout;
mod label;
mod leak;
mod levels;
mod names;
mod noise;
mod prepare;
mod roles;
mod sample;
mod scale;
mod sentinel;
mod spelling;
mod summary;
mod test_file;
mod test_rows;
mod test_share;

pub use holdout::Holdout;
pub use prepare::{Prepared, prepare};
pub(crate) use scale::FLOAT32_HARMS;
pub use summary::ColumnSummary;
pub use test_rows::TestRows;
