//! A merged cell's value is stored in its first place only, and belongs to all of them.

use calamine::{Data, DataType, Dimensions};

use super::sheet::{Cell, Sheet, bytes};
use crate::cell::Edition;
use crate::report::Result;
use crate::table::budget::Budget;
use crate::table::clues::Expected;

/// Fills only the rows and columns that have cells of their own: elsewhere a merge makes a cell taller or wider.
pub(super) fn fill(sheet: &mut Sheet, expected: &Expected, budget: &Budget) -> Result<()> {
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
