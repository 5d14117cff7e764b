//! Cells far below or beside the table, as a slip of the hand leaves them.

use super::sheet::{Sheet, address};
use crate::report::{Notes, count, listed};

const MAX_STRAYS: usize = 10;
/// How many empty rows, or empty columns, set them apart.
const ROW_GAP: u32 = 1000;
const COLUMN_GAP: u32 = 26;

pub(super) fn remove(sheet: &mut Sheet, notes: &mut Notes) {
    let gap_above = |index: usize| sheet.cells[index].place.0 - sheet.cells[index - 1].place.0;
    // Two cells side by side could be a row of the table.
    let lone = (1..sheet.cells.len()).rev().take_while(|&index| gap_above(index) > 0);
    let below = lone.take(MAX_STRAYS).filter(|&index| gap_above(index) > ROW_GAP).last();
    let mut strays = sheet.cells.split_off(below.unwrap_or(sheet.cells.len()));

    let (mut beyond, mut edge) = (0, u32::MAX);
    for &[(left, _), (right, cells)] in sheet.columns().windows(2).rev().filter_map(<[_]>::first_chunk) {
        beyond += cells;
        if beyond <= MAX_STRAYS && 2 * beyond < sheet.cells.len() && right - left > COLUMN_GAP {
            edge = left;
        }
    }
    strays.extend(sheet.cells.extract_if(.., |cell| cell.place.1 > edge));
    if !strays.is_empty() {
        let places = listed(strays.iter().map(|cell| address(&cell.place)));
        notes.add(format!("left out {} far from the table: {places}", count(strays.len(), "stray cell")));
    }
}
