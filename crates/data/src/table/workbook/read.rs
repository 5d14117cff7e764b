//! The steps from a workbook's bytes to the table of one sheet.

use std::panic::{self, AssertUnwindSafe};

use calamine::{Data, DataType, Dimensions};

use super::sheet::{Book, Cell, Sheet, address, bytes, in_sheet, unreadable};
use super::{choice, formulas, grid, hidden, ods, package, xls, xlsb, xlsx};
use crate::cell::Edition;
use crate::report::{Notes, Result, count, listed};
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
    remove_strays(&mut sheet, notes);
    fill_merges(&mut sheet, expected, &budget).map_err(|error| in_sheet(&sheet.name, error.message()))?;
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

const MAX_STRAYS: usize = 10;
/// How many empty rows, or empty columns, set them apart.
const ROW_GAP: u32 = 1000;
const COLUMN_GAP: u32 = 26;

/// Removes cells far below or beside the table, as a slip of the hand leaves them.
fn remove_strays(sheet: &mut Sheet, notes: &mut Notes) {
    let gap_above = |index: usize| sheet.cells[index].place.0 - sheet.cells[index - 1].place.0;
    // Two cells side by side could be a row of the table.
    let lone = (1..sheet.cells.len()).rev().take_while(|&index| gap_above(index) > 0);
    let below = lone.take(MAX_STRAYS).filter(|&index| gap_above(index) > ROW_GAP).last();
    let mut strays = sheet.cells.split_off(below.unwrap_or(sheet.cells.len()));

    let (mut beyond, mut edge) = (0, u32::MAX);
    for &[(left, _), (right, cells)] in sheet.columns().windows(2).rev().filter_map(<[_]>::first_chunk) {
        beyond += cells;
        if beyond <= MAX_STRAYS && 2 * beyond < sheet.cells.len() && right - left > COLUMN_GAP {
            edge = left;
        }
    }
    strays.extend(sheet.cells.extract_if(.., |cell| cell.place.1 > edge));
    if !strays.is_empty() {
        let places = listed(strays.iter().map(|cell| address(&cell.place)));
        notes.add(format!("left out {} far from the table: {places}", count(strays.len(), "stray cell")));
    }
}

/// A merged cell's value is stored in its first place only, and belongs to all of them.
///
/// Fills only the rows and columns that have cells of their own: elsewhere a merge makes a cell taller or wider.
fn fill_merges(sheet: &mut Sheet, expected: &Expected, budget: &Budget) -> Result<()> {
    if sheet.merges.is_empty() || expected.edition == Edition::First {
        return Ok(());
    }
    let has_value = |value: &Data| !value.is_error() && *value != "";
    let own = |row: &[Cell]| (row[0].place.0, row.iter().filter(|cell| has_value(&cell.value)).count());
    let (rows, columns) = (Vec::from_iter(sheet.rows().map(own).filter(|row| row.1 > 0)), sheet.columns());
    // A schema that has a column by its position would not find it under a name.
    let top = rows.iter().find(|&&(_, cells)| cells > 1).map(|&(row, _)| row);
    let is_by_position = |column: u32| expected.names.contains(&(column - columns[0].0 + 1).to_string());

    let mut copies = Vec::new();
    for &Dimensions { start, end } in &sheet.merges {
        let Some(value) = sheet.get(start).filter(|value| has_value(value)) else { continue };
        let (down, across) = (within(&rows, start.0, end.0), within(&columns, start.1, end.1));
        // Alone in its row and merged across, it is a title or a footnote.
        if across.len() > 1 && down.first().is_some_and(|&(_, cells)| cells == 1) {
            continue;
        }
        budget.spend((down.len() as u64 * across.len().max(1) as u64).saturating_mul(bytes(value)))?;
        for &(row, _) in down {
            let places = across.iter().filter(|&&(column, _)| Some(row) != top || !is_by_position(column));
            copies.extend(places.map(|&(column, _)| Cell { place: (row, column), value: value.clone() }));
        }
    }
    // A covered cell keeps a value of its own, but not an empty text.
    copies.extend(sheet.cells.extract_if(.., |cell| !has_value(&cell.value)));
    sheet.cells.extend(copies);
    sheet.sort();
    Ok(())
}

/// Those of some rows or columns, each with its count of cells, that lie from `first` to `last`.
fn within(sorted: &[(u32, usize)], first: u32, last: u32) -> &[(u32, usize)] {
    let rest = &sorted[sorted.partition_point(|&(place, _)| place < first)..];
    &rest[..rest.partition_point(|&(place, _)| place <= last)]
}
