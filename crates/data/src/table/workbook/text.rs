//! The rectangle around a sheet's cells as CSV. Line n is row n of the sheet.

use super::hidden::Skipped;
use super::serials::{self, Serials};
use super::sheet::Sheet;
use super::value::Value;
use crate::error::{Error, Result};
use crate::table::budget::{Budget, CELL_BYTES};

/// The most cells, empty ones included, in that rectangle.
const MAX_SHEET_CELLS: u64 = 1 << 26;

pub(super) fn write(sheet: &Sheet, skipped: &Skipped, budget: &Budget) -> Result<String> {
    let (Some(first), Some(last)) = (sheet.cells.first(), sheet.cells.last()) else {
        return Ok(String::new());
    };
    let heights = sheet.heights();
    let left = heights.iter().take_while(|&&cells| cells == 0).count();
    let columns: Vec<_> = (left..heights.len()).filter(|&column| !skipped.columns[column]).collect();
    let most = MAX_SHEET_CELLS.min(budget.left() / CELL_BYTES);
    if u64::from(last.row - first.row + 1) * columns.len() as u64 > most {
        return Err(Error::table(format!(
            "it reaches row {} and column {}, past the limit of {most} cells; clear any stray cell, or save the \
             table as CSV",
            last.row + 1,
            heights.len(),
        )));
    }
    let mut serials = vec![Serials::default(); heights.len()];
    for cell in &sheet.cells {
        if let Value::Serial(serial) = cell.value {
            serials[cell.column as usize].add(serial);
        }
    }

    let (mut text, mut cells) = ("\n".repeat(first.row as usize), sheet.cells.iter().peekable());
    for row in first.row..=last.row {
        for &column in columns.iter().take_while(|_| !skipped.rows[row as usize]) {
            if column > left {
                text.push(',');
            }
            match cells.next_if(|cell| cell.place() == (row, column as u32)).map(|cell| &cell.value) {
                Some(Value::Number(number)) => text += &number.to_string(),
                Some(Value::Truth(truth)) => text += &truth.to_string(),
                Some(Value::Serial(serial)) => {
                    text += &serials[column].spell(*serial, sheet.counts_from_1904)
                }
                Some(Value::Duration(days)) => text += &serials::duration(*days),
                Some(Value::Text(words)) if !words.is_empty() => {
                    text += &format!("\"{}\"", words.replace('"', "\"\"").replace(['\r', '\n'], " "));
                }
                // An empty line would not be a row.
                _ if columns.len() == 1 => text += "\"\"",
                _ => {}
            }
        }
        text.push('\n');
    }
    Ok(text)
}
