//! Finds the lines that only the whole table shows not to be rows: repeated headers, footnotes and totals.

use std::collections::HashSet;

use itertools::Itertools;

use super::clues::Expected;
use super::column::Column;
use super::dialect::mostly;
use crate::cell::{is_absent, is_amount, is_listed, is_value, key, name_key, number};
use crate::options::Decimal;
use crate::report::{Error, Result};

/// More lines than this after the table are not footnotes.
pub(super) const MAX_FOOTER_LINES: usize = 100;
/// This many rows show what a column holds.
const SAMPLE_ROWS: usize = 200;
const HEADINGS: &str = "note notes footnotes source sources legend remarks end eof";
const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "合計"];
const STATISTICS: &str = "mean average avg median min max std sd stdev count";
const REORDERED: &str =
    "this row has the header's names in another order, as where files were joined; give them one order";

/// The rows that repeat the header where files were joined, and the remarks of one cell right before them, in order.
/// Names that are numbers could equally be a row, and so could words that their columns have in other rows too.
pub(super) fn headers(columns: &[Column], lines: &[u64], expected: &Expected) -> Result<Vec<usize>> {
    let is_word = |text: &str| !text.is_empty() && !is_value(text);
    let named = columns.iter().filter(|column| is_word(&column.name)).collect_vec();
    let Some(first) = named.first() else { return Ok(Vec::new()) };
    let exact: HashSet<_> = named.iter().map(|column| column.name.as_str()).collect();
    let could_be_name = |text: &str| text.eq_ignore_ascii_case(&first.name) || exact.contains(text);
    let is_name = first.spellings().map(could_be_name).collect_vec();
    let names = named.iter().map(|column| name_key(&column.name)).collect_vec();
    let keys = |row: usize| named.iter().map(move |column| name_key(column.cell(row)));
    let candidates = first.codes.iter().positions(|&code| is_name[code as usize]);
    let (repeated, mut reordered): (Vec<_>, _) = candidates.partition(|&row| keys(row).eq(names.clone()));
    let all: HashSet<_> = names.iter().collect();
    reordered.retain(|&row| keys(row).all(|key| all.contains(&key)) && keys(row).all_unique());

    // How many cells of the first of some rows occur in no other row.
    let novelties = |rows: &[usize]| {
        let is_novel = |column: &Column| {
            let Some(text) = rows.first().map(|&row| column.cell(row)) else { return false };
            let here = rows.iter().filter(|&&row| column.cell(row) == text).count();
            column.count(|code| column.spelling(code) == text) == here
                && !expected.categories.contains(&key(text))
        };
        named.iter().filter(|column| is_novel(column)).count()
    };
    if novelties(&reordered) == named.len() {
        return Err(Error::at(lines[reordered[0]], REORDERED));
    } else if 3 * novelties(&repeated) < named.len() {
        return Ok(Vec::new());
    }
    let is_remark = |&row: &usize| {
        let (text, others) = (columns[0].cell(row), &columns[1..]);
        let is_alone = !others.is_empty() && others.iter().all(|column| column.cell(row).is_empty());
        is_alone && text.contains(' ') && is_word(text)
    };
    let remarks = repeated.iter().flat_map(|&row| (0..row).rev().take_while(is_remark));
    Ok(remarks.chain(repeated.iter().copied()).sorted().dedup().collect())
}

/// What a column holds in its first `rows`, above the lines that could be footnotes.
struct Habit<'a> {
    column: &'a Column,
    rows: usize,
    /// The first of those rows that have a cell.
    sample: Vec<usize>,
    has_values: bool,
    /// Whether most cells are new, so that a new one is no surprise.
    has_names: bool,
}

/// Whether no other row has this row's cell.
fn is_unique(column: &Column, row: usize) -> bool {
    column.counts[column.codes[row] as usize] == 1
}

impl<'a> Habit<'a> {
    fn of(column: &'a Column, rows: usize) -> Self {
        let sample = (0..rows.min(SAMPLE_ROWS)).filter(|&row| !is_absent(column.cell(row))).collect_vec();
        let has_values = mostly(&sample, |&row| is_value(column.cell(row)) || is_amount(column.cell(row)));
        let has_names = !has_values && mostly(&sample, |&row| is_unique(column, row));
        Self { column, rows, sample, has_values, has_names }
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
        let words = |text: &str| text.split_whitespace().count();
        let is_announced = |text: &str| {
            let opens = text.starts_with(['(', '[', '*', '†', '©']) || text.starts_with("---");
            opens || text.contains(": ") || text.ends_with(':')
        };
        let mut cells = self.sample.iter().map(|&row| self.column.cell(row));
        let longest = cells.clone().map(words).max().unwrap_or(0) + usize::from(self.has_names);
        let stands_out = words(text) >= longest + 2 || (is_announced(text) && !cells.any(is_announced));
        // A row that was cut short may end in part of a date.
        let is_stump = text.starts_with(|c: char| c.is_ascii_digit()) && words(text) < 4;
        is_listed(HEADINGS, &key(text.split(':').next().unwrap_or(text))) || (stands_out && !is_stump)
    }
}

/// How a line whose first cell is unlike its column's compares with a footnote.
#[derive(PartialEq)]
enum Odd {
    /// It can only be a note.
    Evident,
    /// It is empty, or has one cell that is not a name, so it belongs to a note below it.
    Bare,
    Doubtful,
}

/// The row at which the footnotes start, if there are any. They begin in the first column, and one of them shares nothing
/// with the rows and reads as prose or is set apart. `follows_gap` tells whether empty lines were passed over before a
/// row, and `ragged` is the first row of the wrong width.
pub(super) fn footnotes(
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
            return is_blank(row).then_some(Odd::Bare);
        }
        let filled = others.iter().filter(|column| !is_absent(column.cell(row)));
        let (habits, cells) = (filled.clone().map(|column| Habit::of(column, least)), filled.count());
        let fitting = habits.clone().filter(|habit| habit.fits(row, expected)).take(2).count();
        let is_whole = cells == others.len();
        let is_all_text = || !habit.has_values && habits.clone().all(|habit| !habit.has_values);
        // As in "Year,2020", one value may follow a word.
        if fitting > usize::from(!is_whole) || (is_whole && is_all_text()) {
            return None;
        }
        let is_no_name = !habit.has_names || ragged == Some(row);
        let is_set_apart = (follows_gap(row) && !follows_gap(row - 1)) || is_blank(row - 1);
        let is_unrelated = fitting == 0 || first.cell(row).ends_with(':');
        if is_unrelated && (habit.is_remark(first.cell(row)) || (is_set_apart && is_no_name)) {
            return Some(Odd::Evident);
        }
        Some(if cells == 0 && is_no_name { Odd::Bare } else { Odd::Doubtful })
    };
    let from_the_end = (least..rows).rev().map_while(odd).collect_vec();
    let evident = from_the_end.iter().rposition(|line| *line == Odd::Evident)?;
    Some(rows - evident - from_the_end[evident..].iter().take_while(|line| **line != Odd::Doubtful).count())
}

/// The row at which totals and other statistics start, and its title. One alone says that it is a total, and has gaps
/// or a column's sum to show for it.
pub(super) fn totals<'a>(columns: &'a [Column], expected: &Expected) -> Option<(usize, &'a str)> {
    let last = columns.first()?.codes.len().checked_sub(1)?;
    let first = columns.iter().find(|column| !column.cell(last).is_empty())?;
    let is_total = |row| TOTALS.contains(&key(first.cell(row)).trim_end_matches(':'));
    let is_title = |row| is_total(row) || is_listed(STATISTICS, key(first.cell(row)).trim_end_matches(':'));
    let is_new = |row| is_unique(first, row) && !expected.categories.contains(&key(first.cell(row)));
    let start = (2..=last).rev().take_while(|&row| is_title(row) && is_new(row)).last()?;
    let has_gap = |column: &Column| column.cell(last).is_empty() && !column.is_empty();
    let is_shown = || is_total(last) && columns.iter().any(|column| has_gap(column) || ends_in_sum(column));
    ((start < last || is_shown()) && !(0..start).any(is_title)).then(|| (start, first.cell(start)))
}

/// Whether a column's last cell is the sum of the others, to a hundredth.
fn ends_in_sum(column: &Column) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|mark| {
        let value = |text| number::parse(text).and_then(|number| number.under(mark)).unwrap_or(0.0);
        let sums = column.spellings().zip(&column.counts).map(|(text, &cells)| value(text) * cells as f64);
        let last = value(column.cell(column.codes.len() - 1));
        (sums.sum::<f64>() - 2.0 * last).abs() < 0.01 * last.abs()
    })
}
