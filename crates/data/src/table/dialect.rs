//! The separator and the width of a table, from its first lines.

use std::collections::BTreeMap;

use super::records::{Record, Records};
use crate::cell::{is_value, number};
use crate::options::Delimiter;

const SAMPLE_ROWS: usize = 300;
/// In order of preference: a comma is common inside cells, a tab is not.
const CANDIDATES: [u8; 4] = *b"\t;|,";

/// A row of the sample that is not empty.
pub(super) struct Line {
    pub number: u64,
    pub cells: Vec<String>,
    pub used: usize,
    pub is_comment: bool,
    pub after_gap: bool,
}

/// The first rows of `head` under one separator.
pub(super) fn sample(head: &[u8], delimiter: Delimiter, skip: u64) -> Vec<Line> {
    let (mut lines, mut record, mut after_gap) = (Vec::new(), Record::default(), false);
    let Ok(mut records) = Records::new(head, delimiter, skip) else { return lines };
    // An error may only mean that the sample ends inside a quote; the full reading reports real ones.
    while lines.len() < SAMPLE_ROWS && matches!(records.next(&mut record), Ok(true)) {
        let used = record.used();
        if used > 0 {
            let is_comment = record.is_comment();
            lines.push(Line { number: record.line, cells: record.texts(), used, is_comment, after_gap });
        }
        after_gap = used == 0;
    }
    lines
}

/// The commonest number of cells in a row, and the share of the rows that have it.
pub(super) fn width(lines: &[Line]) -> (usize, f64) {
    let all_comments = lines.iter().all(|line| line.is_comment);
    let mut tally = BTreeMap::new();
    for line in lines.iter().filter(|line| all_comments || !line.is_comment) {
        *tally.entry(line.cells.len()).or_insert(0usize) += 1;
    }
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
        let lines = sample(head, candidate, skip);
        let (width, share) = width(&lines);
        let score =
            if joins_numbers(&lines, |joined, cells| 2 * joined >= cells) { share / 2.0 } else { share };
        if width > 1 && score > best.0 {
            best = (score, candidate);
        }
    }
    let lines = sample(head, Delimiter::Spaces, skip);
    let (width, share) = width(&lines);
    let has_mark = |cell: &String| cell.contains([',', ';', '|']) && !is_value(cell);
    // In "1, 2, 3" the spaces only follow the real separator.
    let follows_another =
        mostly(&lines, |line| line.cells.iter().any(|cell| cell.ends_with([',', ';', '|'])));
    let is_better = match mostly(&lines, |line| line.cells.iter().any(has_mark)) {
        true => best.0 <= 0.5 && !follows_another,
        false => {
            share > best.0
                || (share == best.0 && joins_numbers(&sample(head, best.1, skip), |joined, _| joined > 0))
        }
    };
    if width > 1 && share > 0.5 && is_better { Delimiter::Spaces } else { best.1 }
}

fn mostly(lines: &[Line], holds: impl Fn(&Line) -> bool) -> bool {
    2 * lines.iter().filter(|line| holds(line)).count() > lines.len()
}

/// Whether most rows have `too_many` cells, of those looked at, such as `18.0 8 307.0` or `5;3`: the right
/// separator would have split them.
fn joins_numbers(lines: &[Line], too_many: impl Fn(usize, usize) -> bool) -> bool {
    let is_joined = |cell: &&String| {
        let numbers = cell.split([' ', '\t', ';', '|', ',']).filter(|part| number::parse(part).is_some());
        numbers.count() >= 2 && !is_value(cell)
    };
    mostly(lines, |line| too_many(line.cells.iter().take(20).filter(is_joined).count(), line.used.min(20)))
}
