//! Rows of totals and other statistics under a table.

use super::clues::Expected;
use super::column::Column;
use crate::cell::{key, number};
use crate::options::Decimal;

const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "合計"];
const STATISTICS: [&str; 10] =
    ["mean", "average", "avg", "median", "min", "max", "std", "sd", "stdev", "count"];

/// The row at which they start, and its title. One alone says that it is a total, and has gaps or a column's sum to show
/// for it.
pub(super) fn find<'a>(columns: &'a [Column], expected: &Expected) -> Option<(usize, &'a str)> {
    let last = columns.first()?.codes.len().checked_sub(1)?;
    let first = columns.iter().find(|column| !column.cell(last).is_empty())?;
    let is_among = |titles: &[&str], row| titles.contains(&key(first.cell(row)).trim_end_matches(':'));
    let is_title = |row| is_among(&TOTALS, row) || is_among(&STATISTICS, row);
    let is_alone = |row: usize| {
        first.counts[first.codes[row] as usize] == 1 && !expected.categories.contains(&key(first.cell(row)))
    };
    let start = (2..=last).rev().take_while(|&row| is_title(row) && is_alone(row)).last()?;
    let has_gap = |column: &Column| column.cell(last).is_empty() && !column.is_empty();
    let is_shown =
        || is_among(&TOTALS, last) && columns.iter().any(|column| has_gap(column) || ends_in_sum(column));
    ((start < last || is_shown()) && !(0..start).any(is_title)).then(|| (start, first.cell(start)))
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
