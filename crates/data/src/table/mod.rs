//! A file of any spelling, read once into named columns of text.

mod asides;
mod body;
mod charset;
mod clues;
mod column;
mod dialect;
mod footer;
mod joins;
mod layout;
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
