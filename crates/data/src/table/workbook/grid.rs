//! The rectangle around a sheet's cells, as rows of typed cells. Line n is row n of the sheet.

use calamine::Data;

use super::serials::{self, Serials};
use super::sheet::{Marks, Sheet, in_sheet};
use crate::report::{Notes, Result};
use crate::table::budget::{Budget, CELL_BYTES};
use crate::table::clues::Expected;
use crate::table::columns::Table;
use crate::table::records::Record;
use crate::table::rows;
use crate::table::typed::Cell;

/// The most cells, empty ones included, in that rectangle.
const MAX_SHEET_CELLS: u64 = 1 << 26;

/// Finds the table as in a text file. Also gives the column of the sheet for each column of the table.
pub(super) fn read(
    sheet: &Sheet,
    budget: &Budget,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<(Table, Vec<u32>)> {
    let filled = sheet.columns();
    let (left, right) = filled.first().zip(filled.last()).map_or((0, 0), |(a, b)| (a.0, b.0 + 1));
    let serials = Serials::of_columns(sheet, right);
    let mut columns: Vec<_> = (left..right).collect();
    columns.retain(|&column| !(expected.flags.skip_hidden && sheet.hidden_columns.has(column)));
    let mut lines = lines(sheet);
    lines.retain(|&row| expected.is_answered || !(expected.flags.skip_hidden && sheet.hidden_rows.has(row)));
    let most = MAX_SHEET_CELLS.min(budget.left() / CELL_BYTES);
    if let Some(last) = lines.last().filter(|_| lines.len() as u64 * columns.len() as u64 > most) {
        let cause = format!("it reaches row {} and column {right}, past the limit of {most} cells", last + 1);
        return Err(in_sheet(&sheet.name, cause + "; clear any stray cell, or save the table as CSV"));
    }

    let (mut lines, mut cells) = (lines.into_iter(), sheet.cells.iter().peekable());
    let mut next = |record: &mut Record| {
        let Some(row) = lines.next() else { return Ok(false) };
        record.start(u64::from(row) + 1);
        // In a table of one column, this makes an empty row a missing cell, as "" does in a text file.
        record.has_quotes = true;
        for &column in &columns {
            while cells.next_if(|cell| cell.place < (row, column)).is_some() {}
            match cells.next_if(|cell| cell.place == (row, column)).map(|cell| &cell.value) {
                Some(&Data::Int(number)) => record.push(Cell::Whole(number.into())),
                Some(&Data::Float(number)) => record.push(serials::number(number)),
                Some(&Data::Bool(truth)) => record.push(Cell::Text(if truth { "true" } else { "false" })),
                Some(&Data::DateTime(time)) => record.push(serials[column as usize].cell(time)),
                Some(Data::DurationIso(text)) => record.push(serials::iso_duration(text)),
                Some(Data::DateTimeIso(text)) => record.push(Cell::Text(text)),
                Some(Data::String(text)) => record.push(Cell::Text(&text.replace(['\r', '\n'], " "))),
                _ => record.push(Cell::Missing),
            }
        }
        Ok(true)
    };
    let table = rows::read(&mut next, None, expected, notes)?;
    let places = columns[table.empty_columns_before..][..table.columns.len()].to_vec();
    Ok((table, places))
}

/// The rows from the first cell to the last, but for empty ones that only make a merged cell taller.
fn lines(sheet: &Sheet) -> Vec<u32> {
    let (mut covered, mut lines) = (Marks::default(), Vec::new());
    sheet.merges.iter().for_each(|area| covered.add(area.start.0..area.end.0.saturating_add(1)));
    for row in sheet.rows().map(|cells| cells[0].place.0) {
        let gap = lines.last().map_or(row, |last| last + 1)..row;
        lines.extend(gap.filter(|&empty| !covered.has(empty)).chain([row]));
    }
    lines
}
