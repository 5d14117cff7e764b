//! The footnotes under a table.

use super::clues::Expected;
use super::column::Column;
use crate::cell::{is_absent, is_amount, is_value, key};

/// More lines than this after the table are not footnotes.
pub(super) const MAX_FOOTER_LINES: usize = 100;
/// This many rows show what a column holds.
const SAMPLE_ROWS: usize = 200;
const HEADINGS: [&str; 9] =
    ["note", "notes", "footnotes", "source", "sources", "legend", "remarks", "end", "eof"];

/// What a column holds above the lines that could be footnotes.
struct Habit<'a> {
    column: &'a Column,
    rows: usize,
    has_values: bool,
    /// Whether most cells are new, so that a new one is no surprise.
    has_names: bool,
}

fn words(text: &str) -> usize {
    text.split_whitespace().count()
}

fn is_announced(text: &str) -> bool {
    text.starts_with(['(', '[', '*', '†', '©'])
        || text.contains(": ")
        || text.ends_with(':')
        || text.starts_with("---")
}

impl<'a> Habit<'a> {
    fn of(column: &'a Column, rows: usize) -> Self {
        let mut habit = Self { column, rows, has_values: false, has_names: false };
        let most = |holds: &dyn Fn(usize) -> bool| {
            2 * habit.sample().filter(|&row| holds(row)).count() > habit.sample().count()
        };
        let has_values = most(&|row| is_value(column.cell(row)) || is_amount(column.cell(row)));
        let has_names = !has_values && most(&|row| column.counts[column.codes[row] as usize] == 1);
        (habit.has_values, habit.has_names) = (has_values, has_names);
        habit
    }

    fn sample(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.min(SAMPLE_ROWS)).filter(|&row| !is_absent(self.column.cell(row)))
    }

    /// Whether a row could have had this line's cell.
    fn fits(&self, row: usize, expected: &Expected) -> bool {
        let (text, codes) = (self.column.cell(row), &self.column.codes);
        match self.has_values {
            true => is_value(text) || is_amount(text),
            false => codes[..self.rows].contains(&codes[row]) || expected.categories.contains(&key(text)),
        }
    }

    /// Whether a cell that does not fit reads as prose.
    fn is_remark(&self, text: &str) -> bool {
        let cells = || self.sample().map(|row| self.column.cell(row));
        let longest = cells().map(words).max().unwrap_or(0) + usize::from(self.has_names);
        // A row that was cut short may end in part of a date.
        let is_stump = text.starts_with(|c: char| c.is_ascii_digit()) && words(text) < 4;
        HEADINGS.contains(&key(text.split(':').next().unwrap_or(text)).as_str())
            || (!is_stump
                && (words(text) >= longest + 2 || (is_announced(text) && !cells().any(is_announced))))
    }
}

/// A line whose first cell is unlike its column's.
struct Odd {
    row: usize,
    /// Whether it can only be a note.
    is_evident: bool,
    /// Whether it has one cell, which is not a name.
    is_bare: bool,
}

/// The row at which the footnotes start, if there are any. They begin in the first column, and one of them shares nothing
/// with the rows and reads as prose or is set apart. `follows_gap` tells whether empty lines were passed over before a
/// row, and `ragged` is the first row of the wrong width.
pub(super) fn find(
    columns: &[Column],
    expected: &Expected,
    follows_gap: impl Fn(usize) -> bool,
    ragged: Option<usize>,
) -> Option<usize> {
    let columns = &columns[columns.iter().position(|column| !column.is_empty())?..];
    let (first, others) = columns.split_first().filter(|(_, others)| !others.is_empty())?;
    let rows = first.codes.len();
    let least = rows.saturating_sub(MAX_FOOTER_LINES).max(rows.div_ceil(3));
    let is_blank = |row| columns.iter().all(|column| column.cell(row).is_empty());
    let habit = Habit::of(first, least);
    let odd = |row: usize| {
        if is_absent(first.cell(row)) || habit.fits(row, expected) {
            return is_blank(row).then_some(Odd { row, is_evident: false, is_bare: true });
        }
        let filled: Vec<_> = others.iter().filter(|column| !is_absent(column.cell(row))).collect();
        let is_whole = filled.len() == others.len();
        let habits = || filled.iter().map(|column| Habit::of(column, least));
        let fitting = habits().filter(|habit| habit.fits(row, expected)).take(2).count();
        // As in "Year,2020", one value may follow a word.
        if fitting > usize::from(!is_whole)
            || (is_whole && !habit.has_values && habits().all(|habit| !habit.has_values))
        {
            return None;
        }
        let is_no_name = !habit.has_names || ragged == Some(row);
        let is_set_apart = (follows_gap(row) && !follows_gap(row - 1)) || is_blank(row - 1);
        let is_key = first.cell(row).ends_with(':');
        let is_evident =
            (fitting == 0 || is_key) && (habit.is_remark(first.cell(row)) || (is_set_apart && is_no_name));
        Some(Odd { row, is_evident, is_bare: filled.is_empty() && is_no_name })
    };
    let tail: Vec<_> = (least..rows).rev().map_while(odd).collect();
    let evident = tail.iter().rposition(|line| line.is_evident)?;
    Some(tail[evident + 1..].iter().take_while(|line| line.is_bare).last().unwrap_or(&tail[evident]).row)
}
