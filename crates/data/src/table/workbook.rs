//! One sheet of a workbook as CSV, so that titles and headers are found as in any other file.

use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};

use calamine::{Cell, Data, DataRef, Range, Reader, SheetType, SheetVisible, Sheets};

use super::position::position;
use crate::cell::date;
use crate::error::{Error, Result};
use crate::words::{Notes, listed, printable, quoted};

/// The most cells, empty ones included, in the rectangle around a sheet's content. Each takes 32 bytes.
const MAX_SHEET_CELLS: u64 = 1 << 26;
/// The rows and columns of a sheet in Excel.
const SHEET: (u32, u32) = (1 << 20, 1 << 14);

/// Line n of the result is row n of the sheet.
pub(super) fn to_csv(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<Vec<u8>> {
    // calamine panics on some damaged files.
    panic::catch_unwind(AssertUnwindSafe(|| convert(bytes, wanted, notes)))
        .unwrap_or_else(|_| Err(unreadable()))
}

fn unreadable() -> Error {
    Error::table(
        "this is a zip archive, or a workbook that is damaged or has a password; unpack it, or save the table as \
         CSV or .xlsx",
    )
}

/// A sheet's cells. calamine would lay out the whole rectangle, however far one stray cell lies from the table.
fn read_sheet(book: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Range<Data>> {
    let damaged = |error: &dyn std::fmt::Display| {
        let error = printable(&error.to_string());
        Error::table(format!("sheet {} is damaged ({error}); save the table again", quoted(name)))
    };
    let Sheets::Xlsx(book) = book else { return book.worksheet_range(name).map_err(|error| damaged(&error)) };
    let (mut reader, mut cells) =
        (book.worksheet_cells_reader(name).map_err(|error| damaged(&error))?, Vec::new());
    let (mut first, mut last) = (SHEET, (0, 0));
    while let Some(cell) = reader.next_cell().map_err(|error| damaged(&error))? {
        let (row, column) = cell.get_position();
        if row >= SHEET.0 || column >= SHEET.1 {
            return Err(damaged(&"a cell lies outside it"));
        }
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        (first, last) = ((first.0.min(row), first.1.min(column)), (last.0.max(row), last.1.max(column)));
        if u64::from(last.0 - first.0 + 1) * u64::from(last.1 - first.1 + 1) > MAX_SHEET_CELLS {
            return Err(Error::table(format!(
                "sheet {} reaches row {} and column {}, past the limit of {MAX_SHEET_CELLS} cells; clear any stray \
                 cell, or save the table as CSV",
                quoted(name),
                last.0 + 1,
                last.1 + 1,
            )));
        }
        cells.push(Cell::new((row, column), Data::from(cell.get_value().clone())));
    }
    cells.sort_by_key(Cell::get_position);
    Ok(Range::from_sparse(cells))
}

fn convert(bytes: &[u8], wanted: Option<&str>, notes: &mut Notes) -> Result<Vec<u8>> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| unreadable())?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = || listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
    let candidates: Vec<_> = match wanted {
        None => sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible).collect(),
        Some(wanted) => {
            let index =
                position(wanted, sheets.iter().map(|sheet| sheet.name.as_str())).ok_or_else(|| {
                    Error::table(format!(
                        "there is no sheet {}; give --sheet one of {}",
                        quoted(wanted),
                        names()
                    ))
                })?;
            vec![&sheets[index]]
        }
    };
    let mut filled = Vec::new();
    for sheet in candidates {
        let range = read_sheet(&mut book, &sheet.name)?;
        if !range.is_empty() {
            filled.push((&sheet.name, range));
        }
    }
    // A sheet of one column is a cover or notes, unless there is nothing else.
    let index = filled.iter().position(|(_, range)| range.width() > 1 && range.height() > 1).unwrap_or(0);
    let Some((name, range)) = filled.get(index) else { return Ok(Vec::new()) };
    if filled.len() > 1 {
        notes.add(format!("read sheet {} of {}; --sheet picks another", quoted(name), names()));
    }
    let mut text = "\n".repeat(range.start().map_or(0, |(row, _)| row as usize));
    for row in range.rows() {
        text += &row.iter().map(cell).collect::<Vec<_>>().join(",");
        text.push('\n');
    }
    Ok(text.into_bytes())
}

fn cell(data: &Data) -> String {
    match data {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = (time.as_f64() * 86_400.0).round() as i64;
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        Data::DateTime(time) if time.as_f64() < 2_958_466.0 => {
            // Only this method tells whether the workbook counts from 1900 or, 1,462 days later, from 1904.
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            let from_1900 = time.as_f64() - date::SERIAL_OF_1970;
            let day = date::days(year.into(), month.into(), day.into());
            let is_1904 = day.is_some_and(|day| day as f64 > from_1900 + 1000.0);
            date::format(from_1900 + if is_1904 { 1462.0 } else { 0.0 })
        }
        Data::String(text) => format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " ")),
        Data::Error(_) => String::new(),
        other => other.to_string(),
    }
}
