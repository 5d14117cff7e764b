//! A file of any spelling, read once into typed columns.

mod arrow;
mod asides;
mod body;
mod budget;
mod clues;
mod column;
mod columns;
mod dialect;
mod encoding;
mod layout;
mod parquet;
mod records;
mod rows;
mod source;
mod typed;
mod workbook;

pub use arrow::{Frame, Series};
pub(crate) use clues::Expected;
pub(crate) use column::Column;
pub(crate) use columns::{Table, find, find_all};
pub use source::Source;
