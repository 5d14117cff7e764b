//! One sheet of a workbook as a table. calamine reads the cells; each format's file adds what calamine cannot tell.

mod choice;
mod formulas;
mod grid;
mod hidden;
mod ods;
mod package;
mod read;
mod serials;
mod sheet;
mod xls;
mod xlsb;
mod xlsx;

pub(super) use read::{is_workbook, read};
