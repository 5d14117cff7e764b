//! Programs that write a workbook do not compute its formulas. They store no value, or the same filler for each.

use calamine::{Data, DataType, WorkbookProperties};

use super::sheet::{Place, Sheet, address, in_sheet};
use crate::report::{Error, Result, count, listed};
use crate::table::columns::Table;

/// So many formulas of a column may stand outside the table's rows, as totals do. More are rows that were lost.
const MAX_TOTALS: usize = 5;
const WAY_OUT: &str = "open the workbook in a spreadsheet, recalculate all of it and save it again (as CSV if all rightly give 0)";

/// Whether the program that saved a workbook has a word in its name.
pub(super) fn is_saved_by<E>(word: &str, properties: std::result::Result<WorkbookProperties, E>) -> bool {
    properties.is_ok_and(|all| all.application.is_some_and(|name| name.contains(word)))
}

/// Keeps in the list of a sorted sheet the formulas without a value. If all have 0 or an empty text, those are fillers.
pub(super) fn sift(sheet: &mut Sheet) {
    let values = || sheet.formulas.iter().filter_map(|&place| sheet.get(place));
    let is_zero =
        |value: &Data| value.as_f64().or(value.get_datetime().map(|time| time.as_f64())) == Some(0.0);
    // A single formula may well give 0.
    let are_fillers = values().all(|value| *value == "" || (sheet.formulas.len() > 1 && is_zero(value)));
    let uncomputed = sheet.formulas.iter().filter(|&&place| are_fillers || sheet.get(place).is_none());
    sheet.formulas = uncomputed.copied().collect();
    sheet.formulas.sort_unstable();
    sheet.cells.retain(|cell| sheet.formulas.binary_search(&cell.place).is_err());
}

/// Asks about a column with such formulas once it is used. `places` are the table's columns in the sheet.
pub(super) fn ask(sheet: &Sheet, table: &mut Table, places: &[u32]) -> Result<()> {
    let mut formulas = sheet.formulas.clone();
    formulas.sort_by_key(|&(_, column)| column);
    for own in formulas.chunk_by(|a, b| a.1 == b.1) {
        let is_in_row = |&(row, _): &Place| table.lines.binary_search(&(u64::from(row) + 1)).is_ok();
        match places.binary_search(&own[0].1) {
            Ok(index) if own.len() > MAX_TOTALS || own.iter().any(is_in_row) => {
                table.columns[index].fault = Some(question(own).into())
            }
            // A column at the edge with neither a name nor a value is not in the table.
            Err(_) if own.len() > MAX_TOTALS && !sheet.hidden_columns.has(own[0].1) => {
                return Err(in_sheet(&sheet.name, question(own)));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Such formulas were read as empty cells. Where they are most of a sheet, they are why it gave no table.
pub(super) fn blame(sheet: &Sheet, error: Error) -> Error {
    let are_most = sheet.formulas.len() > sheet.cells.len();
    if are_most { in_sheet(&sheet.name, question(&sheet.formulas)) } else { error }
}

fn question(places: &[Place]) -> String {
    let (formulas, shown) = (count(places.len(), "formula"), listed(places.iter().map(address)));
    format!("it has {formulas} without a computed value ({shown}); {WAY_OUT}")
}
