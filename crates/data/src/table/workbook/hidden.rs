//! Rows and columns that the owner does not see, and may not mean to send.

use super::sheet::{Sheet, in_sheet};
use crate::report::{Message, Notes, Result, count, listed, on_lines, quoted};
use crate::table::columns::Table;

const FLAGS: &str =
    "say --skip-hidden to leave out what is hidden, or --with-hidden to send it to the server";

/// Asks about the table's hidden rows, and about a hidden column once it is used. `places` are its columns in the sheet.
pub(super) fn ask(sheet: &Sheet, table: &mut Table, places: &[u32]) -> Result<()> {
    let mut names = Vec::new();
    for (column, &place) in table.columns.iter_mut().zip(places) {
        if sheet.hidden_columns.has(place) && !column.is_empty() {
            column.fault = Some(Message::advising("it is hidden in the sheet", FLAGS));
            names.push(quoted(&column.name));
        }
    }
    let Some(mut what) = rows(sheet, table) else { return Ok(()) };
    if !names.is_empty() {
        what += &format!(" and {} ({})", count(names.len(), "hidden column"), listed(names));
    }
    Err(in_sheet(&sheet.name, Message::advising(format!("it has {what}"), FLAGS)))
}

/// Every row gets an answer, so there are more answers than the owner sees rows.
pub(super) fn note(sheet: &Sheet, table: &Table, notes: &mut Notes) {
    if let Some(rows) = rows(sheet, table) {
        notes.add(format!("answered {rows} too, so that the answers line up with the sheet"));
    }
}

/// Names the hidden rows of the table, if it has any. A hidden title or total is none of them.
fn rows(sheet: &Sheet, table: &Table) -> Option<String> {
    let lines = || table.lines.iter().copied().filter(|&line| sheet.hidden_rows.has(line as u32 - 1));
    lines()
        .next()
        .map(|_| format!("{} ({})", count(lines().count(), "hidden or filtered row"), on_lines(lines())))
}
