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
mod find;
mod layout;
mod parquet;
mod records;
mod rows;
mod source;
mod text;
mod typed;
mod workbook;

pub use arrow::{Frame, Series};
pub(crate) use clues::Expected;
pub(crate) use column::Column;
pub(crate) use columns::Table;
pub(crate) use find::{find, find_all};
pub use source::Source;
