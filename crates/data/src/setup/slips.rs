//! The few labels of a regression that are absurd. Even cut back, one of them can outweigh all the other rows.

use std::ops::RangeInclusive;

use super::sample::Sample;
use super::scale;
use crate::options::Scale;

/// A slip lies further from the other labels than this many times their whole range.
const GAP: f64 = 3.0;

/// The range of the labels that are no slips.
pub(super) fn sound_range(sample: &Sample) -> RangeInclusive<f64> {
    let (target, values) = (scale::target(sample, Scale::Standard), sample.counted());
    let is_far = |&&(value, _): &&(f64, usize)| target.clips(value);
    let (below, above) =
        (values.iter().take_while(is_far).count(), values.iter().rev().take_while(is_far).count());
    let Some(top) = values.len().checked_sub(above + 1).filter(|&top| below < top && sample.size >= 20)
    else {
        return f64::NEG_INFINITY..=f64::INFINITY;
    };
    let bent = |place: usize| target.bend(values[place].0);
    let are_few =
        |end: &[(f64, usize)]| end.iter().map(|(_, rows)| rows).sum::<usize>() <= (sample.size / 50).max(2);
    let high = (top..values.len() - 1).find(|&last| {
        bent(last + 1) - bent(last) > GAP * (bent(last) - bent(below)) && are_few(&values[last + 1..])
    });
    let low = (1..=below).rfind(|&first| {
        bent(first) - bent(first - 1) > GAP * (bent(top) - bent(first)) && are_few(&values[..first])
    });
    low.map_or(f64::NEG_INFINITY, |first| values[first].0)..=high.map_or(f64::INFINITY, |last| values[last].0)
}
