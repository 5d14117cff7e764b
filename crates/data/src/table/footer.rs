//! What stands under the last row: footnotes, and before them a row of totals.

use super::clues::Expected;
use super::column::Column;
use crate::cell::{is_absent, is_value, key, number};
use crate::options::Decimal;

/// More lines than this after the table are not footnotes.
pub(super) const MAX_FOOTER_LINES: usize = 30;
/// This many rows show what a column holds.
const SAMPLE_ROWS: usize = 200;
const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "合計"];
const HEADINGS: [&str; 9] =
    ["note", "notes", "footnotes", "source", "sources", "legend", "remarks", "end", "eof"];

/// What the rows above the last few have in a column.
struct Habit {
    has_values: bool,
    has_numbers: bool,
    /// The most words in a cell.
    words: usize,
    /// Whether every cell is new, so that a new one is no surprise.
    has_names: bool,
}

fn words(text: &str) -> usize {
    text.split_whitespace().count()
}

impl Habit {
    fn of(column: &Column, rows: usize) -> Self {
        let rows = || (0..rows.min(SAMPLE_ROWS)).filter(|&row| !is_absent(column.cell(row)));
        let most =
            |holds: &dyn Fn(usize) -> bool| 2 * rows().filter(|&row| holds(row)).count() > rows().count();
        let has_values = most(&|row| is_value(column.cell(row)));
        Self {
            has_values,
            has_numbers: most(&|row| number::parse(column.cell(row)).is_some()),
            words: rows().map(|row| words(column.cell(row))).max().unwrap_or(0),
            has_names: !has_values && most(&|row| !comes_again(column, row)),
        }
    }

    /// Whether a cell that fits no row reads as prose.
    fn is_remark(&self, text: &str) -> bool {
        let is_longer = words(text) > if self.has_names { self.words + 1 } else { self.words };
        let is_announced =
            text.starts_with(['(', '[', '*', '†', '©']) || text.contains(": ") || text.ends_with(':');
        // A row that was cut short may end in part of a date.
        let is_stump = text.starts_with(|c: char| c.is_ascii_digit()) && words(text) < 4;
        HEADINGS.contains(&key(text).as_str())
            || (!is_stump && (is_longer || (is_announced && !self.has_names)))
            || (self.has_names && text.contains(": ") && self.words == 1)
    }
}

fn comes_again(column: &Column, row: usize) -> bool {
    column.counts[column.codes[row] as usize] > 1
}

/// The row at which the footnotes start, if there are any. They share nothing with the rows, and one of them reads as
/// prose or they are set apart. `follows_gap` tells whether empty lines were passed over before a row.
pub(super) fn footnotes(
    columns: &[Column],
    expected: &Expected,
    follows_gap: impl Fn(usize) -> bool,
) -> Option<usize> {
    let rows = columns.first()?.codes.len();
    let least = rows.saturating_sub(MAX_FOOTER_LINES).max(rows.div_ceil(3));
    let is_blank = |row| columns.iter().all(|column| column.cell(row).is_empty());
    // Each cell of a line with its column's habit, unless the line has something of a row.
    let foreign_cells = |row: usize| {
        let cells = columns.iter().filter(|column| !is_absent(column.cell(row))).map(|column| {
            let (text, habit) = (column.cell(row), Habit::of(column, least));
            let fits = match habit.has_values {
                true if habit.has_numbers => number::parse(text).is_some(),
                true => is_value(text),
                false => comes_again(column, row) || expected.categories.contains(&key(text)),
            };
            (!fits).then_some((text, habit))
        });
        let cells = cells.collect::<Option<Vec<_>>>()?;
        let is_whole = cells.len() == columns.len() && cells.iter().all(|(_, habit)| !habit.has_values);
        let is_named =
            matches!(&cells[..], [(text, habit), _, ..] if habit.has_names && !habit.is_remark(text));
        (columns.len() > 1 && !is_whole && !is_named && (!cells.is_empty() || is_blank(row))).then_some(cells)
    };
    let tail: Vec<_> = (least..rows).rev().map_while(|row| Some((row, foreign_cells(row)?))).collect();
    let is_evident = |(row, cells): &(usize, Vec<(&str, Habit)>)| {
        let is_set_apart = (follows_gap(*row) && !follows_gap(row - 1)) || is_blank(row - 1);
        cells.iter().any(|(text, habit)| habit.is_remark(text) || (is_set_apart && !habit.has_names))
    };
    let first = tail.iter().rposition(is_evident)?;
    // Above that, a name with nothing beside it is a row whose cells are missing.
    let above =
        tail[first + 1..].iter().take_while(|(_, cells)| cells.iter().all(|(_, habit)| !habit.has_names));
    Some(above.last().unwrap_or(&tail[first]).0)
}

/// The title of the last row if it is one of totals: it says so, and has gaps or a column's sum to show for it.
pub(super) fn totals<'a>(columns: &'a [Column], expected: &Expected) -> Option<&'a str> {
    let last = columns.first()?.codes.len().checked_sub(1).filter(|&last| last >= 2)?;
    let first = columns.iter().find(|column| !column.cell(last).is_empty())?;
    let says_so = |row| TOTALS.contains(&key(first.cell(row)).trim_end_matches(':'));
    if !says_so(last) || (0..last).any(says_so) || expected.categories.contains(&key(first.cell(last))) {
        return None;
    }
    let has_gap = |column: &Column| column.cell(last).is_empty() && !column.is_empty();
    columns.iter().any(|column| has_gap(column) || ends_in_sum(column)).then(|| first.cell(last))
}

/// Whether a column's last cell is the sum of the others, to a hundredth.
fn ends_in_sum(column: &Column) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|mark| {
        let value = |text| number::parse(text).and_then(|number| number.under(mark)).unwrap_or(0.0);
        let all: f64 =
            column.spellings().zip(&column.counts).map(|(text, &cells)| value(text) * cells as f64).sum();
        let last = value(column.cell(column.codes.len() - 1));
        (all - 2.0 * last).abs() < 0.01 * last.abs()
    })
}
