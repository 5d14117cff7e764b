//! `.xls`. calamine gives the values; what is hidden takes a walk through the file's records.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xls, XlsError, XlsOptions};

use super::sheet::{Sheet, Tab, damaged, listed_tabs, unreadable};
use super::value::{HELD_BYTES, Value};
use crate::error::{Error, Result};
use crate::table::budget::Budget;

type Book<'a> = Xls<Cursor<&'a [u8]>>;

/// The kinds of record.
const END: u32 = 0x0a;
const COLUMNS: u32 = 0x7d;
const SHEET: u32 = 0x85;
const ROW: u32 = 0x208;
const BEGIN: u32 = 0x809;

pub(super) fn tabs(file: &[u8], wanted: Option<&str>, budget: &Budget) -> Result<Vec<Tab>> {
    // calamine lays out the whole rectangle of every sheet.
    let mut options = XlsOptions::default();
    options.max_cells = usize::try_from(budget.left() / HELD_BYTES).unwrap_or(usize::MAX);
    let mut book = Book::new_with_options(Cursor::new(file), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { max, .. } => Error::table(format!(
            "the sheets reach past the limit of {max} cells for a file of this size; clear any stray cell, or \
             save the table as CSV or .xlsx"
        )),
        _ => unreadable(),
    })?;
    let (sheets, stream) = (book.sheets_metadata().to_vec(), stream(file).ok_or_else(unreadable)?);
    let globals = records(&stream).take_while(|&(kind, _)| kind != END);
    let starts: Vec<_> =
        globals.filter(|&(kind, _)| kind == SHEET).map(|(_, data)| data.first_chunk()).collect();
    Ok(listed_tabs(&sheets, wanted, |name| {
        let mut sheet = read(&mut book, name, budget)?;
        let start =
            sheets.iter().zip(&starts).find(|(each, _)| each.name == name).and_then(|(_, start)| *start);
        let own = start.and_then(|&start| stream.get(u32::from_le_bytes(start) as usize..));
        mark_hidden(own.unwrap_or_default(), &mut sheet);
        Ok(sheet)
    }))
}

fn read(book: &mut Book, name: &str, budget: &Budget) -> Result<Sheet> {
    let merges = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let mut sheet = Sheet { merges, counts_from_1904: book.has_1904_epoch(), ..Sheet::default() };
    let values = book.worksheet_range(name).map_err(damaged)?;
    let formulas = book.worksheet_formula(name).map_err(damaged)?;
    let (top, left) = values.start().unwrap_or_default();
    // A formula that was never computed is stored as one that gave no text.
    let mut blank_formulas = Vec::new();
    for (row, column, data) in values.used_cells() {
        let place = (top + row as u32, left + column as u32);
        let value = match data {
            Data::Int(number) => Value::Number(*number as f64),
            Data::Float(number) => Value::Number(*number),
            Data::Bool(truth) => Value::Truth(*truth),
            Data::DateTime(time) => Value::of_time(time),
            Data::String(text) => Value::Text(text.as_str().into()),
            _ => Value::Unknown,
        };
        if formulas.get_value(place).is_some_and(|formula| !formula.is_empty()) {
            blank_formulas.push((place, matches!(data, Data::String(text) if text.is_empty())));
        }
        sheet.add(place, value, budget)?;
    }
    if blank_formulas.iter().all(|&(_, is_blank)| is_blank) {
        blank_formulas.into_iter().for_each(|(place, _)| drop(sheet.formulas.add(place, None)));
    }
    Ok(sheet)
}

fn stream(file: &[u8]) -> Option<Vec<u8>> {
    let (mut container, mut bytes) = (cfb::CompoundFile::open(Cursor::new(file)).ok()?, Vec::new());
    let name = if container.is_stream("Workbook") { "Workbook" } else { "Book" };
    container.open_stream(name).ok()?.read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// The 16 bits at a place.
fn word(data: &[u8], place: usize) -> Option<u32> {
    data.get(place..)?.first_chunk().map(|&bytes| u16::from_le_bytes(bytes).into())
}

/// Each is its kind, its length and its data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0)?, word(stream, 2)?);
        Some((kind, &stream.split_off(..4 + length as usize)?[4..]))
    })
}

/// A sheet's records end before those of its first chart begin.
fn mark_hidden(stream: &[u8], sheet: &mut Sheet) {
    for (kind, data) in records(stream).skip(1).take_while(|&(kind, _)| kind != END && kind != BEGIN) {
        let field = |place| word(data, place).unwrap_or(0);
        match kind {
            ROW if field(12) & 0x20 != 0 => sheet.hidden_rows.push(field(0)..field(0) + 1),
            COLUMNS if field(8) & 1 != 0 || field(4) == 0 => {
                sheet.hidden_columns.push(field(0)..field(2) + 1)
            }
            _ => {}
        }
    }
}
