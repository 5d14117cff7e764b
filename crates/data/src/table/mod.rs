//! A file of any spelling, read once into named columns of text.

mod body;
mod charset;
mod clues;
mod column;
mod dialect;
mod layout;
mod position;
mod read;
mod records;
mod source;
mod workbook;

pub(crate) use clues::Expected;
pub(crate) use column::Column;
pub(crate) use position::position;
pub(crate) use read::Table;
