//! From a table or pictures to a schema and the rows to train on.

mod channels;
mod choices;
mod classes;
mod copies;
mod feature;
mod forms;
mod label;
mod leak;
mod levels;
mod pictures;
mod prepare;
mod prepared;
mod questions;
mod roles;
mod sample;
mod scale;
mod sentinel;
mod spelling;
mod split;
mod summary;
mod test_rows;

pub use forms::prepare;
pub use prepared::{Holdout, Prepared};
pub use summary::ColumnSummary;
pub use test_rows::TestRows;
