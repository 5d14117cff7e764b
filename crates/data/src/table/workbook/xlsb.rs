//! `.xlsb`, Excel's binary twin of `.xlsx`.

use std::io::Cursor;

use calamine::{Reader, Xlsb};

use super::sheet::{Sheet, Tab, damaged, listed_tabs};
use super::value::Value;
use crate::error::Result;
use crate::table::budget::Budget;

type Book<'a> = Xlsb<Cursor<&'a [u8]>>;

/// `None` if the file is not of this format.
pub(super) fn tabs(file: &[u8], wanted: Option<&str>, budget: &Budget) -> Option<Vec<Tab>> {
    let mut book = Book::new(Cursor::new(file)).ok()?;
    let sheets = book.sheets_metadata().to_vec();
    Some(listed_tabs(&sheets, wanted, |name| read(&mut book, name, budget)))
}

fn read(book: &mut Book, name: &str, budget: &Budget) -> Result<Sheet> {
    let merges = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let mut sheet = Sheet { merges, counts_from_1904: book.has_1904_epoch(), ..Sheet::default() };
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        Value::of(cell.get_value()).map_or(Ok(()), |value| sheet.add(cell.get_position(), value, budget))?;
    }
    Ok(sheet)
}
