//! Numbers such as −999 that may stand for a missing cell. Only the owner knows, so they are asked about
//! if they would drown the other values, and else stay values, with a note.

use itertools::Itertools;

use super::sample::Sample;
use crate::cell::looks_like_code;
use crate::report::{Error, Message, Notes, Result, count, listed, quoted, say};
use crate::table::{Column, Table};
use crate::thresholds::{APART, CODE_AS_FLAG, CODE_GAPS, DROWNING, SLIPS, exceeds};
use crate::values::Reading;

/// No column has more codes at one end of its range.
const MAX_CODES: usize = 3;

/// A suspect value of one column.
pub(super) struct Sentinel {
    value: f64,
    /// As `--missing` takes it.
    word: String,
    cells: usize,
    column: String,
    is_harmful: bool,
}

/// Whether the values at one end of a sample stand apart from the `rest` as codes do.
fn stand_apart(end: &[(f64, usize)], rest: &[(f64, usize)]) -> bool {
    let (Some(&(low, lowest)), Some(&(high, _))) = (rest.first(), rest.last()) else { return false };
    let gap = end.iter().map(|&(value, _)| (low - value).max(value - high)).fold(f64::INFINITY, f64::min);
    let alone_negative = low >= 0.0 && end.iter().all(|&(value, _)| value < 0.0);
    let is_code =
        |&(value, cells): &(f64, usize)| (cells > 1 || value.abs() >= 999.0) && looks_like_code(value);
    let is_common = end.iter().all(|&(_, cells)| cells > SLIPS.0) && rest.len() >= APART.0;
    let least_gap = (high - low) / if is_common { APART.1 } else { 1.0 };
    let nines = rest.iter().filter(|(value, _)| *value > 9.0 && value.to_string().ends_with('9'));
    match *end {
        // Beside 19 and 49, 99 is a price.
        _ if end[0].0 > 0.0 && rest.len() < APART.0 && 2 * nines.count() >= rest.len() => false,
        _ if end.iter().all(is_code) => rest.len() > 1 && (gap > least_gap || alone_negative),
        [(value, cells)] if is_common && value != 0.0 => {
            gap > APART.1 * (high - low) || (alone_negative && (gap > 1.0 || cells > 2 * lowest))
        }
        _ => false,
    }
}

/// `values` has a number for each spelling of the column.
pub(super) fn find(reading: &Reading, values: &[f64], sample: &Sample) -> Vec<Sentinel> {
    let (mut rest, mut found) = (sample.values.as_slice(), Vec::new());
    // Codes at the top hide those at the bottom until they are gone.
    for is_top in [false, true, false] {
        let split = |codes: usize| match is_top {
            true => rest.split_at_checked(rest.len().checked_sub(codes)?).map(|(rest, end)| (end, rest)),
            false => rest.split_at_checked(codes),
        };
        let mut splits = (1..=MAX_CODES).rev().filter_map(split);
        if let Some((end, others)) = splits.find(|(end, rest)| stand_apart(end, rest)) {
            found.extend_from_slice(end);
            rest = others;
        }
    }
    // Among values that hardly repeat, a common −9999 shows even inside their range.
    let is_spike = |&&(value, cells): &&(f64, usize)| {
        value <= -99.0 && cells >= 3 && cells * rest.len() >= 3 * sample.size && looks_like_code(value)
    };
    found.extend(rest.iter().filter(is_spike));
    let (low, high) = (rest.first().map_or(0.0, |first| first.0), rest.last().map_or(0.0, |last| last.0));
    let sentinel = |(value, cells): (f64, usize)| {
        let (gap, is_code) = ((low - value).max(value - high) / (high - low), looks_like_code(value));
        let is_common = cells > 1 && exceeds(cells, SLIPS.1, sample.size);
        let least = if is_code { CODE_GAPS.0 } else { DROWNING };
        let is_harmful = match value < 0.0 && (is_code || value.fract() == 0.0) {
            true => (is_common || cells > SLIPS.0) && (gap > CODE_GAPS.1 || (is_code && value <= -99.0)),
            false => is_common && gap > least && !exceeds(cells, CODE_AS_FLAG, sample.size),
        };
        let spelling = reading.column.spelling(values.iter().position(|&each| each == value)?);
        // The flag parts its words at commas, and a shell at spaces.
        let is_plain = spelling.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-./:".contains(&byte));
        let word = if is_plain { spelling.into() } else { value.to_string() };
        let sentinel = Sentinel { value, word, cells, column: reading.column.name.clone(), is_harmful };
        (!reading.missing.is_vouched(spelling, value)).then_some(sentinel)
    };
    found.into_iter().filter_map(sentinel).collect()
}

/// Asks about all the harmful values at once, or else gives a note for each value, with the columns that have it.
pub(super) fn settle(mut sentinels: Vec<Sentinel>, table: &Table, notes: &mut Notes) -> Result<()> {
    sentinels.sort_by(|a, b| a.value.total_cmp(&b.value));
    let mut harms = Vec::new();
    for same in sentinels.chunk_by(|a, b| a.value == b.value) {
        let Sentinel { value, ref word, .. } = same[0];
        let place = |it: &Sentinel| format!("{} of {}", count(it.cells, "cell"), quoted(&it.column));
        let finding =
            format!("{word} stands apart from the other values, in {}", listed(same.iter().map(place)));
        // In another column it may be a value like any other, which the advice must not take away.
        let has_it = |it: &&Column| it.spellings().any(|text| text == word || text.parse() == Ok(value));
        let is_general = table.columns.iter().filter(has_it).count() <= same.len();
        let own = same.iter().map(|it| format!("{}={word}", it.column)).join(",");
        let gap = if is_general { word.clone() } else { own };
        if same.iter().any(|each| each.is_harmful) {
            harms.push((finding, gap, word));
        } else {
            let advice = Message::setting("missing", &gap);
            notes.add(say!("{}, and is kept; if it means a missing cell, say {}", finding, advice));
        }
    }
    let (findings, gaps, words): (Vec<_>, Vec<_>, Vec<_>) = harms.into_iter().collect();
    let gaps = Message::setting("missing", gaps.join(","));
    let values = Message::setting("not-missing", words.iter().join(","));
    let ways = say!("say {} for a missing cell, or {} for a value", gaps, values);
    if words.is_empty() { Ok(()) } else { Err(Error::ask(listed(findings), ways)) }
}
