//! Numbers such as −999 that may stand for a missing cell. They stay values, since only the owner knows.

use super::sample::Sample;
use crate::cell::Missing;
use crate::table::Column;
use crate::words::{Notes, count, listed, quoted};

/// No column has more codes at one end of its range.
const MAX_CODES: usize = 3;

/// A suspect value of one column.
pub(super) struct Sentinel {
    value: f64,
    spelling: String,
    column: String,
    cells: usize,
}

/// As 99, −9, 9998, −888, 999.9, the ends of an integer type, or a fill value such as 1e20.
fn looks_like_code(value: f64) -> bool {
    let size = value.abs();
    if size >= 1e20 || [32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 2_147_483_648.0].contains(&size) {
        return true;
    }
    let digits = size.to_string().replace('.', "");
    let Some((last, head)) = digits.as_bytes().split_last() else { return false };
    let are_nines =
        head.iter().all(|&digit| digit == b'9') && *last >= b'6' && (size >= 96.0 || value <= -7.0);
    are_nines || (size >= 666.0 && head.iter().all(|digit| digit == last))
}

/// Whether the values at one end of a sample stand apart from the `rest` as codes do.
fn stand_apart(end: &[(f64, usize)], rest: &[(f64, usize)]) -> bool {
    let (Some(&(low, lowest)), Some(&(high, _))) = (rest.first(), rest.last()) else { return false };
    let gap = end.iter().map(|&(value, _)| (low - value).max(value - high)).fold(f64::INFINITY, f64::min);
    let alone_negative = low >= 0.0 && end.iter().all(|&(value, _)| value < 0.0);
    let is_code =
        |&(value, cells): &(f64, usize)| (cells > 1 || value.abs() >= 999.0) && looks_like_code(value);
    match *end {
        _ if end.iter().all(is_code) => {
            let is_common = end.iter().all(|&(_, cells)| cells >= 3) && rest.len() >= 8;
            rest.len() > 1 && (gap > (high - low) / if is_common { 3.0 } else { 1.0 } || alone_negative)
        }
        [(value, cells)] if cells >= 3 && value != 0.0 && rest.len() >= 8 => {
            gap > 3.0 * (high - low) || (alone_negative && (gap > 1.0 || cells > 2 * lowest))
        }
        _ => false,
    }
}

/// `values` has a number for each spelling of the column.
pub(super) fn find(column: &Column, values: &[f64], sample: &Sample, missing: &Missing) -> Vec<Sentinel> {
    let (mut rest, mut found) = (sample.counted(), Vec::new());
    // Codes at the top hide those at the bottom until they are gone.
    for is_top in [false, true, false] {
        let split = |codes: usize| match is_top {
            true => rest.split_at_checked(rest.len().checked_sub(codes)?).map(|(rest, end)| (end, rest)),
            false => rest.split_at_checked(codes),
        };
        if let Some((end, others)) =
            (1..=MAX_CODES).rev().filter_map(split).find(|(end, rest)| stand_apart(end, rest))
        {
            found.extend_from_slice(end);
            rest = others;
        }
    }
    // Among values that hardly repeat, a common −9999 shows even inside their range.
    let is_spike = |&&(value, cells): &&(f64, usize)| {
        value <= -99.0 && cells >= 3 && cells * rest.len() >= 3 * sample.size && looks_like_code(value)
    };
    found.extend(rest.iter().filter(is_spike));
    let sentinel = |(value, cells): (f64, usize)| {
        let spelling = column.spelling(values.iter().position(|&each| each == value)?);
        (!missing.is_vouched(spelling, value)).then(|| Sentinel {
            value,
            spelling: spelling.into(),
            column: quoted(&column.name),
            cells,
        })
    };
    found.into_iter().filter_map(sentinel).collect()
}

/// One note for each value, with the columns that have it.
pub(super) fn note(mut sentinels: Vec<Sentinel>, notes: &mut Notes) {
    sentinels.sort_by(|a, b| a.value.total_cmp(&b.value));
    for same in sentinels.chunk_by(|a, b| a.value == b.value) {
        let Sentinel { value, spelling, .. } = &same[0];
        // The flag parts its words at commas, and a shell at spaces.
        let is_plain = spelling.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-./:".contains(&byte));
        let word = if is_plain { spelling.clone() } else { value.to_string() };
        let places = same.iter().map(|each| format!("{} of {}", count(each.cells, "cell"), each.column));
        notes.add(format!(
            "{word} stands apart from the other values, in {}, and was taken as a value; if it means a missing cell, \
             say --missing={word}",
            listed(places)
        ));
    }
}
