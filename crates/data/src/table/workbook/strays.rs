//! A few cells far below or beside the table, as a slip of the hand leaves them.

use super::sheet::{Cell, Sheet};

const MAX_STRAYS: usize = 10;
/// How many empty rows, or empty columns, set them apart.
const ROW_GAP: u32 = 1000;
const COLUMN_GAP: usize = 26;

/// Takes them out, and returns their places.
pub(super) fn remove(sheet: &mut Sheet) -> Vec<(u32, u32)> {
    let cells = &sheet.cells;
    // Two cells side by side could be a row of the table.
    let lone = (1..cells.len()).rev().take_while(|&index| cells[index - 1].row < cells[index].row);
    let below =
        lone.take(MAX_STRAYS).filter(|&index| cells[index].row - cells[index - 1].row > ROW_GAP).last();
    let mut strays = sheet.cells.split_off(below.unwrap_or(sheet.cells.len()));

    let heights = sheet.heights();
    let filled: Vec<_> = (0..heights.len()).filter(|&column| heights[column] > 0).collect();
    let (mut beyond, mut edge) = (0, usize::MAX);
    for pair in filled.windows(2).rev() {
        beyond += heights[pair[1]];
        if beyond <= MAX_STRAYS && 2 * beyond < sheet.cells.len() && pair[1] - pair[0] > COLUMN_GAP {
            edge = pair[0];
        }
    }
    strays.extend(sheet.cells.extract_if(.., |cell| cell.column as usize > edge));
    strays.iter().map(Cell::place).collect()
}
