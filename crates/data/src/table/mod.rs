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
mod file;
mod layout;
mod parquet;
mod records;
mod rows;
mod typed;
mod workbook;

pub(crate) use arrow::check_size;
pub use arrow::{Frame, Series};
pub(crate) use clues::Expected;
pub(crate) use column::Column;
pub(crate) use columns::{Table, find, find_all};
pub(crate) use file::{peek, read_file, read_frame, read_parts, whole};
