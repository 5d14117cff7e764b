//! A merged cell's value is stored in its first place only, and belongs to all of them.

use calamine::Dimensions;

use super::sheet::{Cell, Sheet, marked};
use crate::error::Result;
use crate::table::budget::Budget;
use crate::table::clues::Expected;

/// Fills only the rows and columns that have cells of their own: elsewhere a merge makes a cell taller or wider.
pub(super) fn fill(sheet: &mut Sheet, expected: &Expected, budget: &Budget) -> Result<()> {
    end_at_the_next(&mut sheet.merges);
    let own =
        || sheet.rows().map(|row| (row[0].row, row.iter().filter(|cell| !cell.value.is_missing()).count()));
    let rows: Vec<_> = own().filter(|&(_, cells)| cells > 0).collect();
    let columns: Vec<u32> =
        (0..).zip(sheet.heights()).filter(|&(_, cells)| cells > 0).map(|(at, _)| at).collect();
    // A schema that has a column by its position would not find it under a name.
    let top = rows.iter().find(|&&(_, cells)| cells > 1).map(|&(row, _)| row);
    let stays_unnamed = |row, column: u32| {
        Some(row) == top && expected.names.contains(&(column - columns[0] + 1).to_string())
    };

    let mut copies = Vec::new();
    for area in &sheet.merges {
        let Ok(first) = sheet.cells.binary_search_by_key(&area.start, Cell::place) else { continue };
        let value = &sheet.cells[first].value;
        let down = within(&rows, |&(row, _)| row, area.start.0, area.end.0);
        let across = within(&columns, |&column| column, area.start.1, area.end.1);
        // Alone in its row and merged across, it is a title or a footnote.
        if value.is_missing() || (across.len() > 1 && down.first().is_some_and(|&(_, cells)| cells == 1)) {
            continue;
        }
        budget.spend((down.len() as u64 * across.len().max(1) as u64).saturating_mul(value.bytes()))?;
        for &(row, _) in down {
            let places = across.iter().filter(|&&column| !stays_unnamed(row, column));
            copies.extend(places.map(|&column| Cell { row, column, value: value.clone() }));
        }
    }
    if !copies.is_empty() {
        // A covered cell keeps a value of its own, but not an empty text.
        let (empty, filled): (Vec<_>, _) = sheet.cells.drain(..).partition(|cell| cell.value.is_missing());
        sheet.cells = filled;
        sheet.cells.extend(copies.into_iter().chain(empty));
        sheet.sort();
    }
    Ok(())
}

/// pandas writes to `.ods` the row that a merge ends on where its height belongs, so that it runs into the next.
fn end_at_the_next(merges: &mut [Dimensions]) {
    merges.sort_by_key(|area| (area.start.1, area.start.0));
    for index in 1..merges.len() {
        let (next, area) = (merges[index].start, &mut merges[index - 1]);
        if next.1 == area.start.1 && next.0 > area.start.0 {
            area.end.0 = area.end.0.min(next.0 - 1);
        }
    }
}

/// Marks the empty rows that only make the cells above them taller.
pub(super) fn skip_covered(sheet: &Sheet, skipped: &mut [bool]) {
    let lower = sheet.merges.iter().map(|area| area.start.0.saturating_add(1)..area.end.0.saturating_add(1));
    let mut covered = marked(&mut lower.collect::<Vec<_>>(), skipped.len());
    sheet.rows().for_each(|row| covered[row[0].row as usize] = false);
    skipped.iter_mut().zip(covered).for_each(|(skipped, covered)| *skipped |= covered);
}

fn within<T>(sorted: &[T], place: impl Fn(&T) -> u32, first: u32, last: u32) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| place(item) < first)..];
    &rest[..rest.partition_point(|item| place(item) <= last)]
}
