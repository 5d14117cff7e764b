//! The few labels of a regression that are absurd. Even cut back, one of them can outweigh all the other rows.

use std::ops::RangeInclusive;

use super::sample::Sample;
use super::scale::LABEL_FENCE;
use super::sentinel::looks_like_code;

/// A slip lies further from the other labels than this many times their whole range…
const GAP: f64 = 3.0;
/// …or this many, if they have a long tail of their own, in which wide gaps are usual.
const GAP_IN_TAIL: f64 = 30.0;

/// The range of the labels that are no slips.
pub(super) fn sound_range(sample: &Sample) -> RangeInclusive<f64> {
    -last_sound(&sample.map(|value| -value))..=last_sound(sample)
}

/// The greatest label that is no slip.
fn last_sound(sample: &Sample) -> f64 {
    let ((low, high), (_, tail), values) = (sample.fences(LABEL_FENCE), sample.fences(1.0), sample.counted());
    let least = sample.distinct().find(|&value| value >= low).unwrap_or(low);
    let (most, mut rows) = (if sample.size < 20 { 0 } else { (sample.size / 50).max(2) }, 0);
    let outermost = values.windows(2).rev().take_while(|pair| {
        rows += pair[1].1;
        rows <= most && pair[1].0 > high
    });
    let is_gap = |&(last, next): &(f64, f64)| {
        let gap = if last <= tail || looks_like_code(next) { GAP } else { GAP_IN_TAIL };
        next - last > gap * (last - least)
    };
    outermost.map(|pair| (pair[0].0, pair[1].0)).filter(is_gap).last().map_or(f64::INFINITY, |(last, _)| last)
}
