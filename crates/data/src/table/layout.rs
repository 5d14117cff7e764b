//! Where the table starts among the first lines of a file, whether it has a header, and how wide it is.

use std::cmp::Reverse;

use itertools::Itertools;

use super::clues::{Clues, Expected, Likeness, MAX_HEADING_ROWS};
use super::dialect::{self, Line};
use crate::cell::number;
use crate::report::{Error, Message, Notes, Result, count, say};

/// Every error about a table's width ends in the same way out.
pub(super) fn misread(trouble: String, mend: &str) -> Message {
    say!("{}; {}, or set --delimiter or --skip-rows if the table was misread", trouble, mend)
}

pub(super) struct Layout {
    /// The line of the header.
    pub header: Option<u64>,
    /// No row of data starts before this line.
    pub start: u64,
    /// The lines before it that are not the header.
    pub skipped: Vec<u64>,
    /// Whether the header could also have been a row.
    pub is_guess: bool,
}

/// `lines` is not empty.
pub(super) fn find(lines: &[Line], expected: &Expected) -> Layout {
    let clues = Clues::new(lines, expected);
    let is_set_apart = |index: usize| lines.get(index + 1).is_some_and(|next| next.after_gap);
    let titles = (0..lines.len()).position(|index| !is_title(&clues, &lines[index], is_set_apart(index)));
    let above = details_length(&clues, lines).max(titles.unwrap_or(0));
    let first = if expected.flags.skip_rows.is_some() { 0 } else { above };
    let rest = &lines[first..];
    let (header, length) = match (expected.flags.header, expected.flags.skip_rows) {
        (Some(false), _) => (None, 0),
        (Some(true), Some(_)) => (Some(&rest[0]), 1),
        _ => header(&clues, rest, heading_length(&clues, rest, expected)),
    };
    let is_doubtful = |line| clues.matches(line) == 0 && clues.likeness(line).words == 0;
    let is_guess = expected.flags.header.is_none() && header.is_some_and(is_doubtful);
    let (header, before) = (header.map(|line| line.number), &lines[..first + length]);
    let skipped = before.iter().map(|line| line.number).filter(|&number| Some(number) != header).collect();
    Layout { header, start: before.last().map_or(0, |line| line.number + 1), skipped, is_guess }
}

/// A title is short of cells. A short line that reads like a row is a ragged row, which the reading reports.
fn is_title(clues: &Clues, line: &Line, is_set_apart: bool) -> bool {
    let (cells, filled) = (line.cells.len(), line.filled);
    let numbers = line.cells.iter().filter(|text| number::parse(text).is_some()).count();
    let is_short = cells < clues.used
        && (is_set_apart || 2 * cells <= clues.used || (numbers > 0 && 2 * numbers <= filled));
    let is_padded = filled == 1 && clues.used > 2 && !line.cells[0].is_empty();
    let is_row = |likeness: Likeness| likeness.is_data() && likeness.words == 0 && cells > 1;
    (line.is_comment && cells != clues.width) || ((is_short || is_padded) && !is_row(clues.likeness(line)))
}

/// Details such as `Rows,150` can pass for data, unless a full line of names follows before any whole row does.
fn details_length(clues: &Clues, lines: &[Line]) -> usize {
    let mut has_details = false;
    for (index, line) in lines.iter().enumerate().take(MAX_HEADING_ROWS) {
        let likeness = clues.likeness(line);
        let is_full = line.used == clues.used;
        let is_names = likeness.words > 0 && likeness.values + likeness.repeats == 0;
        if has_details && is_full && is_names && line.distinct + 1 >= clues.used {
            return index;
        }
        let is_row = likeness.is_data() && likeness.words + likeness.novelties == 0;
        if (is_row && 2 * line.used > clues.used) || (is_full && clues.matches(line) > 0) {
            break;
        }
        has_details |= likeness.is_data();
    }
    0
}

/// How many lines at the top are not rows: the header, with any group names above it and units below.
fn heading_length(clues: &Clues, lines: &[Line], expected: &Expected) -> usize {
    let is_heading = |line: &&Line| {
        let likeness = clues.likeness(line);
        let is_remark = line.is_comment && likeness.values == 0;
        let is_sparse = line.cells.len() != clues.width || 2 * line.distinct <= clues.used;
        (is_remark || is_sparse || likeness.words > 0) && !likeness.is_data()
    };
    let length = lines.iter().take(MAX_HEADING_ROWS).take_while(is_heading).count();

    // The header itself need not look unlike the rows.
    let Some(next) = lines.get(length) else { return length };
    let likeness = clues.likeness(next);
    let is_due = length == 0 || (length == 1 && lines[0].distinct < clues.used);
    // An index has no name, and may be the only column of numbers.
    let has_index = next.cells[0].is_empty() && likeness.novelties > 1 && likeness.values == 0;
    let has_names = (is_due && !clues.has_types()) || (length == 0 && has_index);
    let is_known = || clues.is_expected(next) || clues.is_numbered_header(next);
    let is_header = (has_names && !likeness.is_data()) || clues.matches(next) > likeness.repeats;
    length + usize::from(is_header || (length == 0 && (expected.flags.header == Some(true) || is_known())))
}

/// The header among the `length` lines of the heading, and how many lines come before the rows.
fn header<'a>(clues: &Clues, lines: &'a [Line], length: usize) -> (Option<&'a Line>, usize) {
    let rank = |&(index, line): &(usize, &Line)| {
        let fits = line.cells.len() + 1 >= clues.used && line.used <= clues.width;
        (clues.matches(line), fits, !line.is_comment, line.distinct, line.after_gap, Reverse(index))
    };
    let Some((index, header)) = lines[..length].iter().enumerate().max_by_key(rank) else { return (None, 0) };
    let is_aside = |&(place, line): &(usize, &Line)| {
        (place < length && (line.is_comment || clues.is_units(line)))
            || clues.is_second_header(line)
            || (place > index + 1 && clues.has_types() && clues.is_unlike_rows(line))
    };
    let asides = lines.iter().enumerate().skip(index + 1).take(4).take_while(is_aside);
    (Some(header), index + 1 + asides.count())
}

/// How many cells a row may have, and how many it must. `line` is the header's.
pub(super) fn widths(
    rows: &[Line],
    header: &mut Vec<&[u8]>,
    line: Option<u64>,
    notes: &mut Notes,
) -> Result<(usize, usize)> {
    let (width, _) = dialect::width(rows);
    let full = || rows.iter().filter(|row| row.cells.len() == width);
    let used = full().map(|row| row.used).max().unwrap_or(0);
    // R writes row names without a name above them.
    let row_names = full().map(|row| &row.cells[0]).filter(|name| !name.contains('.')).unique().count();
    if !header.is_empty() && header.len() + 1 == used && row_names == rows.len() && rows.len() > 2 {
        notes.add(
            "the header is one name short, so the first column was taken for row names, as R writes them",
        );
        header.insert(0, b"");
    }
    let Some(last) = header.iter().rposition(|name| !name.is_empty()) else { return Ok((width, used)) };
    let fits = |row: &Line| row.cells.len() > last && row.used <= header.len();
    if let Some(line) = line.filter(|_| full().count() > 1 && !rows.iter().any(fits)) {
        let (names, mend) = match last >= width {
            true => (last + 1, "remove the names that have no column"),
            _ => (header.len(), "name every column, or put quotes round the cells that hold the separator"),
        };
        let (names, cells) = (count(names, "name"), count(width, "cell"));
        let trouble = format!("the header has {names} where the rows have {cells}");
        return Err(Error::at(line, misread(trouble, mend)));
    }
    Ok((header.len(), used.clamp(last + 1, header.len())))
}
