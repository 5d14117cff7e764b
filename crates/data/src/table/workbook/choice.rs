//! Which sheet holds the table, where the user names none.

use std::collections::HashSet;

use super::sheet::{Cell, Sheet};
use crate::cell::{is_value, name_key};
use crate::table::clues::{Expected, MAX_HEADING_ROWS};

/// A sheet of fewer rows may be a cover or a summary.
const FEW_ROWS: usize = 20;
/// Enough to tell words from data.
const SAMPLE_CELLS: usize = 5000;

/// The place of the first sheet that is not notes on another. `None` stands for a sheet that cannot be read.
pub(super) fn choose(sheets: &[Option<&Sheet>], expected: &Expected) -> usize {
    let shapes: Vec<_> = sheets.iter().map(|sheet| sheet.map(|sheet| Shape::of(sheet, expected))).collect();
    let tables = || shapes.iter().flatten().filter(|shape| shape.is_table());
    let most_known = tables().map(|shape| shape.known).max().unwrap_or(0);
    let largest =
        tables().filter(|shape| shape.known == most_known).max_by_key(|shape| (!shape.is_prose, shape.cells));
    let is_data = |shape: &Shape| {
        shape.is_table()
            && shape.known == most_known
            && !largest.is_some_and(|other| shape.is_notes_on(other))
    };
    let first = shapes.iter().position(|shape| shape.as_ref().map_or(most_known == 0, is_data));
    first.unwrap_or(0)
}

struct Shape {
    cells: usize,
    /// Those with more than one cell.
    rows: usize,
    /// The keys of the words in the first of its widest rows.
    header: HashSet<String>,
    /// The most expected names in one row.
    known: usize,
    /// The keys of the words under the header.
    words: HashSet<String>,
    /// Whether its cells are mostly words that do not come again, or pairs of such a word and a value.
    is_prose: bool,
}

impl Shape {
    fn of(sheet: &Sheet, expected: &Expected) -> Self {
        let heading = || sheet.rows().take(MAX_HEADING_ROWS);
        let width = heading().map(<[Cell]>::len).max().unwrap_or(0);
        let header = heading().find(|row| row.len() == width).unwrap_or_default();
        let under = header.first().map_or(0, |top| sheet.cells.partition_point(|cell| cell.row <= top.row));
        let sample = &sheet.cells[under..sheet.cells.len().min(under + SAMPLE_CELLS)];
        let words = keys(sample);
        Self {
            cells: sheet.cells.len(),
            rows: sheet.rows().filter(|row| row.len() > 1).count(),
            header: keys(header),
            known: heading().map(|row| keys(row).intersection(&expected.names).count()).max().unwrap_or(0),
            is_prose: 3 * words.len() > 2 * sample.len() || (width == 2 && 2 * words.len() >= sample.len()),
            words,
        }
    }

    fn is_table(&self) -> bool {
        self.rows > 1
    }

    /// Two sheets under the same names are both data, however small the first.
    fn is_notes_on(&self, other: &Self) -> bool {
        let most_names_in =
            |keys: &HashSet<String>| 2 * keys.intersection(&other.header).count() > other.header.len();
        let is_twin = self.header == other.header;
        let is_short = self.rows < FEW_ROWS && 2 * self.rows <= other.rows;
        let lists_its_columns = most_names_in(&self.words) && !most_names_in(&self.header);
        !is_twin && (is_short || lists_its_columns || (self.is_prose && !other.is_prose))
    }
}

fn keys(cells: &[Cell]) -> HashSet<String> {
    let texts = cells.iter().filter_map(|cell| cell.value.text());
    texts.filter(|text| !text.is_empty() && !is_value(text)).map(name_key).collect()
}
