//! One sheet of a workbook as CSV, so that titles and headers are found as in any other file.

mod address;
mod choice;
mod formulas;
mod hidden;
mod merges;
mod ods;
mod package;
mod read;
mod serials;
mod sheet;
mod strays;
mod text;
mod value;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

pub(super) use read::{Written, is_workbook, to_csv};
