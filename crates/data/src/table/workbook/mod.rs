//! One sheet of a workbook as a table. calamine reads the cells; each format's file adds what calamine cannot tell.

mod choice;
mod formats;
mod formulas;
mod grid;
mod hidden;
mod merges;
mod ods;
mod package;
mod read;
mod serials;
mod sheet;
mod strays;
mod xls;
mod xlsb;
mod xlsx;

pub(super) use read::{is_workbook, read};
