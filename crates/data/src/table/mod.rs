//! A file of any spelling, read once into named columns of text.

mod asides;
mod body;
mod budget;
mod charset;
mod clues;
mod column;
mod dialect;
mod footer;
mod gzip;
mod joins;
mod layout;
mod moments;
mod parquet;
mod position;
mod read;
mod records;
mod source;
mod totals;
mod width;
mod workbook;

pub(crate) use clues::Expected;
pub(crate) use column::Column;
pub(crate) use position::position;
pub(crate) use read::Table;
pub(crate) use source::Container;
