//! The few labels of a regression that are absurd. Even cut back, one of them can outweigh all the other rows.

use super::sample::Sample;
use super::scale::LABEL_FENCE;
use super::sentinel::looks_like_code;
use crate::table::Column;
use crate::values::Reader;
use crate::words::{Notes, count, listed, on_line};

/// More different values at one end are a tail of their own.
const MAX_VALUES: usize = 3;
/// A slip lies further from the other labels than this many times their whole range…
const GAP: f64 = 3.0;
/// …or this many, if they have a long tail of their own, in which wide gaps are usual.
const GAP_IN_TAIL: f64 = 30.0;

/// Makes the slips among a label's `values` missing, and gives their rows.
pub(super) fn leave_out(
    reader: &Reader,
    column: &Column,
    values: &mut [f64],
    sample: &Sample,
    notes: &mut Notes,
) -> Vec<usize> {
    let (low, high) = (-last_sound(&sample.map(|value| -value)), last_sound(sample));
    let is_slip = |(text, &value): (&str, &f64)| {
        (value < low || value > high) && !reader.missing.is_vouched(text, value)
    };
    let slips: Vec<_> = column.spellings().zip(&*values).map(is_slip).collect();
    let rows: Vec<_> = (0..column.codes.len()).filter(|&row| slips[column.codes[row] as usize]).collect();
    if !rows.is_empty() {
        let places = rows.iter().map(|&row| on_line(column.cell(row), reader.table.lines[row]));
        let words =
            values.iter().zip(&slips).filter(|(_, is_slip)| **is_slip).map(|(value, _)| value.to_string());
        notes.add(format!(
            "left out {} whose label is far from all others, as a slip or a code would be: {}; to train on such a label, \
             say --not-missing={}",
            count(rows.len(), "row"),
            listed(places),
            words.collect::<Vec<_>>().join(","),
        ));
    }
    values.iter_mut().zip(slips).filter(|(_, is_slip)| *is_slip).for_each(|(value, _)| *value = f64::NAN);
    rows
}

/// The greatest label that is no slip.
fn last_sound(sample: &Sample) -> f64 {
    let ((low, high), (_, tail), values) = (sample.fences(LABEL_FENCE), sample.fences(1.0), sample.counted());
    let least = sample.distinct().find(|&value| value >= low).unwrap_or(low);
    let (most, mut rows) = (if sample.size < 20 { 0 } else { (sample.size / 50).max(2) }, 0);
    let outermost = values.windows(2).rev().take(MAX_VALUES).take_while(|pair| {
        rows += pair[1].1;
        rows <= most && pair[1].0 > high
    });
    let is_gap = |&(last, next): &(f64, f64)| {
        let gap = if last <= tail || looks_like_code(next) { GAP } else { GAP_IN_TAIL };
        next - last > gap * (last - least)
    };
    outermost.map(|pair| (pair[0].0, pair[1].0)).filter(is_gap).last().map_or(f64::INFINITY, |(last, _)| last)
}
