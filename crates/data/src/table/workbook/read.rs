//! The steps from a workbook's bytes to the table of one sheet.

use std::panic::{self, AssertUnwindSafe};

use super::sheet::{Book, in_sheet, unreadable};
use super::{choice, formulas, grid, hidden, merges, ods, package, strays, xls, xlsb, xlsx};
use crate::report::{Notes, Result};
use crate::table::budget::Budget;
use crate::table::clues::Expected;
use crate::table::columns::Table;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(in crate::table) fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE)
}

pub(in crate::table) fn read(file: Vec<u8>, expected: &Expected, notes: &mut Notes) -> Result<Table> {
    let (budget, file) = (Budget::of(&file), package::completed(&file).unwrap_or(file));
    let pick = || choice::pick(open(&file, &budget)?, expected, notes);
    // calamine panics on some damaged files.
    let mut sheet = panic::catch_unwind(AssertUnwindSafe(pick)).map_err(|_| unreadable())??;
    // The other sheets are gone, so the whole budget is there again.
    let budget = Budget::of(&file);
    strays::remove(&mut sheet, notes);
    merges::fill(&mut sheet, expected, &budget).map_err(|error| in_sheet(&sheet.name, error.message()))?;
    let found = grid::read(&sheet, &budget, expected, notes);
    let (mut table, places) = found.map_err(|error| formulas::blame(&sheet, error))?;
    formulas::ask(&sheet, &mut table, &places)?;
    if expected.is_answered {
        hidden::note(&sheet, &table, notes);
    } else if !expected.flags.with_hidden {
        hidden::ask(&sheet, &mut table, &places)?;
    }
    Ok(table)
}

fn open<'a>(file: &'a [u8], budget: &'a Budget) -> Result<Book<'a>> {
    match package::open(file) {
        _ if file.starts_with(COMPOUND_FILE) => xls::open(file, budget),
        Some(archive) if package::has(&archive, ods::CONTENT) => ods::open(file, archive, budget),
        Some(archive) if package::has(&archive, "xl/workbook.bin") => xlsb::open(file, archive, budget),
        archive => xlsx::open(file, archive.ok_or_else(unreadable)?, budget),
    }
}
