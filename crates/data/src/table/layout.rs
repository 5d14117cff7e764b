//! Where the table starts among the first lines of a file, and whether it has a header.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::clues::{Clues, Expected, MAX_HEADING_ROWS};
use super::dialect::Line;
use crate::cell::number;
use crate::options::ReadOptions;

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
pub(super) fn find(lines: &[Line], options: &ReadOptions, expected: &Expected) -> Layout {
    let clues = Clues::new(lines, expected);
    let first = match options.skip_rows {
        Some(_) => 0,
        None => {
            let is_set_apart = |index: usize| lines.get(index + 1).is_some_and(|next| next.after_gap);
            let titles =
                (0..lines.len()).position(|index| !is_title(&clues, &lines[index], is_set_apart(index)));
            details_length(&clues, lines).max(titles.unwrap_or(0))
        }
    };
    let rest = &lines[first..];
    let (header, length) = match (options.header, options.skip_rows) {
        (Some(false), _) => (None, 0),
        (Some(true), Some(_)) => (Some(&rest[0]), 1),
        _ => {
            let length = heading_length(&clues, rest, options);
            header(&clues, rest, length).map_or((None, 0), |(index, length)| (Some(&rest[index]), length))
        }
    };
    let before = lines[..first + length].iter().map(|line| line.number);
    let is_doubtful = |line| clues.matches(line) == 0 && clues.likeness(line).words == 0;
    let is_guess = options.header.is_none() && header.is_some_and(is_doubtful);
    let header = header.map(|line| line.number);
    Layout {
        header,
        start: before.clone().next_back().map_or(0, |number| number + 1),
        skipped: before.filter(|&number| Some(number) != header).collect(),
        is_guess,
    }
}

fn distinct_names(line: &Line) -> usize {
    line.cells.iter().filter(|text| !text.is_empty()).collect::<HashSet<_>>().len()
}

/// A title is short of cells. A short line that reads like a row is a ragged row, which the reading reports.
fn is_title(clues: &Clues, line: &Line, is_set_apart: bool) -> bool {
    let (cells, filled) = (line.cells.len(), line.cells.iter().filter(|text| !text.is_empty()).count());
    let numbers = line.cells.iter().filter(|text| number::parse(text).is_some()).count();
    let is_short = cells < clues.used
        && (is_set_apart || 2 * cells <= clues.used || (numbers > 0 && 2 * numbers <= filled));
    let is_padded = filled == 1 && clues.used > 2 && !line.cells[0].is_empty();
    let is_row = || {
        let likeness = clues.likeness(line);
        likeness.is_data() && likeness.words == 0 && cells > 1
    };
    (line.is_comment && cells != clues.width) || ((is_short || is_padded) && !is_row())
}

/// Details such as `Rows,150` can pass for data, unless a full line of names follows before any whole row
/// does.
fn details_length(clues: &Clues, lines: &[Line]) -> usize {
    let mut has_details = false;
    for (index, line) in lines.iter().enumerate().take(MAX_HEADING_ROWS) {
        let likeness = clues.likeness(line);
        let is_full = line.used == clues.used;
        let is_names = likeness.words > 0 && likeness.values + likeness.repeats == 0;
        if has_details && is_full && is_names && distinct_names(line) + 1 >= clues.used {
            return index;
        }
        let is_row =
            2 * line.used > clues.used && likeness.is_data() && likeness.words + likeness.novelties == 0;
        if is_row || (is_full && clues.matches(line) > 0) {
            break;
        }
        has_details |= likeness.is_data();
    }
    0
}

/// How many lines at the top are not rows: the header, with any group names above it and units below.
fn heading_length(clues: &Clues, lines: &[Line], options: &ReadOptions) -> usize {
    let is_heading = |line: &&Line| {
        let likeness = clues.likeness(line);
        let is_remark = line.is_comment && likeness.values == 0;
        let is_sparse = line.cells.len() != clues.width || 2 * distinct_names(line) <= clues.used;
        (is_remark || is_sparse || likeness.words > 0) && !likeness.is_data()
    };
    let length = lines.iter().take(MAX_HEADING_ROWS).take_while(is_heading).count();

    // The header itself need not look unlike the rows.
    let is_header = |line: &Line| {
        let likeness = clues.likeness(line);
        let is_due = length == 0 || (length == 1 && distinct_names(&lines[0]) < clues.used);
        (!clues.has_types() && !likeness.is_data() && is_due)
            || clues.matches(line) > likeness.repeats
            || (length == 0 && clues.is_expected(line))
            // An index has no name, and may be the only column of numbers.
            || (length == 0 && line.cells[0].is_empty() && likeness.novelties > 1 && likeness.values == 0 && !likeness.is_data())
            || (length == 0 && (clues.is_numbered_header(line) || options.header == Some(true)))
    };
    length + usize::from(lines.get(length).is_some_and(is_header))
}

/// The header's place among the `length` lines of the heading, and how many lines come before the rows.
fn header(clues: &Clues, lines: &[Line], length: usize) -> Option<(usize, usize)> {
    let rank = |&(index, line): &(usize, &Line)| {
        let fits = line.cells.len() + 1 >= clues.used && line.used <= clues.width;
        (clues.matches(line), fits, !line.is_comment, distinct_names(line), line.after_gap, Reverse(index))
    };
    let (index, _) = lines[..length].iter().enumerate().max_by_key(rank)?;
    let is_aside = |&(place, line): &(usize, &Line)| {
        (place < length && (line.is_comment || clues.is_units(line)))
            || clues.is_second_header(line)
            || (place > index + 1 && clues.has_types() && clues.is_unlike_rows(line))
    };
    let asides = lines.iter().enumerate().skip(index + 1).take(4).take_while(is_aside);
    Some((index, index + 1 + asides.count()))
}
