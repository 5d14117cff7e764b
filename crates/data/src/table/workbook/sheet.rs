//! A sheet as the list of its cells, so that the space between them costs nothing.

use std::fmt::Display;
use std::ops::Range;

use calamine::{Dimensions, SheetType, SheetVisible};

use super::formulas::Formulas;
use super::value::Value;
use crate::error::{Error, Result};
use crate::table::budget::Budget;
use crate::table::position::position;
use crate::words::quoted;

/// The rows and columns of a sheet in Excel.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;

/// Rows and columns count from 0.
#[derive(Clone)]
pub(super) struct Cell {
    pub row: u32,
    pub column: u32,
    pub value: Value,
}

impl Cell {
    pub fn place(&self) -> (u32, u32) {
        (self.row, self.column)
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    /// Row by row, once sorted.
    pub cells: Vec<Cell>,
    pub merges: Vec<Dimensions>,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    pub formulas: Formulas,
    pub counts_from_1904: bool,
}

/// A sheet in the workbook's list. One that cannot be read matters only if it is the one wanted.
pub(super) struct Tab {
    pub name: String,
    pub is_visible: bool,
    pub sheet: Result<Sheet>,
}

/// calamine's worksheets. Only the one that is `wanted`, or else those that are visible, are read.
pub(super) fn listed_tabs(
    sheets: &[calamine::Sheet],
    wanted: Option<&str>,
    mut read: impl FnMut(&str) -> Result<Sheet>,
) -> Vec<Tab> {
    let sheets = || sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let place = wanted.map(|wanted| position(wanted, sheets().map(|sheet| sheet.name.as_str())));
    let tabs = sheets().enumerate().map(|(index, sheet)| {
        let is_visible = sheet.visible == SheetVisible::Visible;
        let is_read = place.map_or(is_visible, |place| place == Some(index));
        Tab {
            name: sheet.name.clone(),
            is_visible,
            sheet: if is_read { read(&sheet.name) } else { Ok(Sheet::default()) },
        }
    });
    tabs.collect()
}

impl Sheet {
    pub fn add(&mut self, (row, column): (u32, u32), value: Value, budget: &Budget) -> Result<()> {
        if row >= ROWS || column >= COLUMNS {
            return Err(damaged("a cell lies outside it"));
        }
        budget.spend(value.bytes())?;
        self.cells.push(Cell { row, column, value });
        Ok(())
    }

    /// Formulas are often filled down past the table, where they give empty texts.
    pub fn drop_blank_end(&mut self) {
        let last = self.cells.iter().rfind(|cell| cell.value.text() != Some("")).map(|cell| cell.row);
        self.cells.truncate(self.cells.partition_point(|cell| Some(cell.row) <= last));
    }

    /// Of two cells in one place, the earlier stays.
    pub fn sort(&mut self) {
        self.cells.sort_by_key(Cell::place);
        self.cells.dedup_by_key(|cell| cell.place());
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.row == b.row)
    }

    /// How many cells each column has.
    pub fn heights(&self) -> Vec<usize> {
        let mut heights = vec![0; self.cells.iter().map(|cell| cell.column as usize + 1).max().unwrap_or(0)];
        self.cells.iter().for_each(|cell| heights[cell.column as usize] += 1);
        heights
    }
}

/// For each of the first `length` places, whether some range has it.
pub(super) fn marked(ranges: &mut [Range<u32>], length: usize) -> Vec<bool> {
    ranges.sort_by_key(|range| range.start);
    let (mut ranges, mut end) = (ranges.iter().peekable(), 0);
    let is_marked = |place| {
        while let Some(range) = ranges.next_if(|range| range.start <= place) {
            end = range.end.max(end);
        }
        place < end
    };
    (0..length as u32).map(is_marked).collect()
}

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::table(format!("it is damaged ({:.120}); save the table again", cause.to_string()))
}

/// Says which sheet an error is about.
pub(super) fn in_sheet(name: &str, error: &Error) -> Error {
    Error::table(format!("sheet {}: {error}", quoted(name)))
}

pub(super) fn unreadable() -> Error {
    Error::table(
        "this is a zip archive, or a workbook that is damaged or has a password; unpack it, or save the table as \
         CSV or .xlsx",
    )
}
