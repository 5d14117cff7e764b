//! The separator and the width of a table, from its first lines.

use itertools::Itertools;

use super::records::{Next, Record, Records};
use crate::cell::{is_value, number};
use crate::options::{Delimiter, LineBreaks};
use crate::report::Result;

/// The separator and the header are decided on this many rows…
const SAMPLE_ROWS: usize = 300;
/// …or on this many bytes, if they hold a header and a few rows to compare it with.
pub(super) const SAMPLE_BYTES: usize = 1 << 20;
const FEW_ROWS: usize = 8;
/// This many cells of a line are searched for numbers that a separator has left joined.
const CELLS_TRIED: usize = 20;
/// In order of preference: a comma is common inside cells, a tab is not.
const CANDIDATES: [u8; 4] = *b"\t;|,";

/// A row of the sample that is not empty.
pub(super) struct Line {
    pub number: u64,
    pub cells: Vec<String>,
    pub used: usize,
    /// How many cells are not empty, and how many of those differ.
    pub filled: usize,
    pub distinct: usize,
    pub is_comment: bool,
    pub after_gap: bool,
}

/// Adds the first records after `skip` lines to `head`.
pub(super) fn sample(next: Next, skip: u64, head: &mut Vec<Record>) -> Result<()> {
    let (mut rows, mut bytes, mut record) = (0, 0, Record::default());
    while rows < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || rows < FEW_ROWS) && head.len() < SAMPLE_BYTES {
        if !next(&mut record)? {
            break;
        } else if record.line > skip {
            rows += usize::from(record.used() > 0);
            bytes += record.cells().map(|cell| cell.len() + 1).sum::<usize>();
            head.push(std::mem::take(&mut record));
        }
    }
    Ok(())
}

/// Those of some records that are not empty.
pub(super) fn lines(records: &[Record]) -> Vec<Line> {
    let line = |(index, record): (usize, &Record)| {
        let (cells, used, is_comment) = (record.texts(), record.used(), record.is_comment());
        let texts = cells.iter().filter(|text| !text.is_empty());
        let (filled, distinct) = (texts.clone().count(), texts.unique().count());
        let after_gap = index > 0 && records[index - 1].used() == 0;
        Line { number: record.line, cells, used, filled, distinct, is_comment, after_gap }
    };
    records.iter().enumerate().filter(|(_, record)| record.used() > 0).map(line).collect()
}

/// The first rows of `head` under one separator.
fn split(head: &[u8], delimiter: Delimiter, skip: u64) -> Vec<Line> {
    let mut records = Vec::new();
    // An error may only mean that the head ends inside a quote; the full reading reports real ones.
    let _ = Records::new(head, delimiter, skip, Some(LineBreaks::InCells))
        .and_then(|mut all| sample(&mut |record| all.next(record), 0, &mut records));
    lines(&records)
}

/// The commonest number of cells in a row, and the share of the rows that have it.
pub(super) fn width(lines: &[Line]) -> (usize, f64) {
    let all_comments = lines.iter().all(|line| line.is_comment);
    let tally =
        lines.iter().filter(|line| all_comments || !line.is_comment).counts_by(|line| line.cells.len());
    // Of a header and one ragged row, the header is right.
    let first = lines.first().map(|line| line.cells.len()).filter(|&width| width > 1);
    let total: usize = tally.values().sum();
    let best = tally.into_iter().max_by_key(|&(width, rows)| (rows, Some(width) == first, width));
    best.map_or((0, 0.0), |(width, rows)| (width, rows as f64 / total as f64))
}

/// The separator that a first line such as `sep=;` declares.
pub(super) fn declared(head: &[u8]) -> Option<Delimiter> {
    let line = head.split(|byte| b"\r\n".contains(byte)).next()?;
    let (word, rest) = line.strip_prefix(b"\"").unwrap_or(line).split_at_checked(4)?;
    let (&sign, padding) = rest.split_first().filter(|_| word.eq_ignore_ascii_case(b"sep="))?;
    let is_alone = padding.iter().all(|byte| !byte.is_ascii_alphanumeric());
    is_alone.then(|| char::from(sign).to_string().parse().ok())?
}

/// The separator that splits the most rows into the same number of cells.
pub(super) fn delimiter(head: &[u8], skip: u64) -> Delimiter {
    let mut best = (0.0, Delimiter::Byte(b','));
    for candidate in CANDIDATES.map(Delimiter::Byte) {
        let lines = split(head, candidate, skip);
        let (width, share) = width(&lines);
        let is_joined = mostly(&lines, |line| 2 * joined_cells(line) >= line.used.min(CELLS_TRIED));
        let score = if is_joined { share / 2.0 } else { share };
        if width > 1 && score > best.0 {
            best = (score, candidate);
        }
    }
    let lines = split(head, Delimiter::Spaces, skip);
    let (width, share) = width(&lines);
    let has_mark = |cell: &String| cell.contains([',', ';', '|']) && !is_value(cell);
    // In "1, 2, 3" the spaces only follow the real separator.
    let follows_another = |line: &Line| line.cells.iter().any(|cell| cell.ends_with([',', ';', '|']));
    let is_joined = || mostly(&split(head, best.1, skip), |line| joined_cells(line) > 0);
    let is_better = match mostly(&lines, |line| line.cells.iter().any(has_mark)) {
        true => best.0 <= 0.5 && !mostly(&lines, follows_another),
        false => share > best.0 || (share == best.0 && is_joined()),
    };
    if width > 1 && share > 0.5 && is_better { Delimiter::Spaces } else { best.1 }
}

/// Whether something holds for more than half of the items.
pub(super) fn mostly<T>(items: &[T], holds: impl Fn(&T) -> bool) -> bool {
    2 * items.iter().filter(|item| holds(item)).count() > items.len()
}

/// How many of a line's first cells are like `18.0 8 307.0` or `5;3`, which the right separator would have split.
fn joined_cells(line: &Line) -> usize {
    let numbers = |cell: &str| cell.split([' ', '\t', ';', '|', ',']).filter_map(number::parse).count();
    line.cells.iter().take(CELLS_TRIED).filter(|cell| numbers(cell) >= 2 && !is_value(cell)).count()
}
