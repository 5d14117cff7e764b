//! Scalings that keep every input and label at a size that plain gradient descent can take.

use veridl_dnn::Rows;

use super::sample::{Sample, Span};
use crate::options::Scale;
use crate::report::{Result, say};
use crate::schema::{Scaling, Target};
use crate::thresholds::{
    self as limit, FENCE, FLOAT32_HARMS, LABEL_FENCE, MARKED_GAPS, MAX_INPUT, MAX_LABEL,
};
use crate::values::Reading;

/// The largest value on the grid.
pub(super) fn largest() -> f64 {
    Rows::GRID.decode((1 << Rows::GRID.bits()) - 1)
}

/// (low, high, centre, spread) for mean 0 and standard deviation 1 without the outliers. Those within `tail` are kept,
/// with a larger spread if they would lie too many spreads out.
fn standard(sample: &Sample, fence: f64, most_spreads: f64, tail: Option<Span>) -> (f64, f64, f64, f64) {
    let (low, high) = sample.fences(fence);
    let (low, high) = tail.map_or((low, high), |(least, most)| (low.min(least), high.max(most)));
    let (centre, mut deviation) = sample.moments(low, high);
    if let Some((least, most)) = tail {
        deviation = deviation.max((centre - least).max(most - centre) / (limit::TAIL_REACH * most_spreads));
        // New rows go further out than the training rows did.
        let further = |end: f64| centre + FENCE * (end - centre);
        return (low.min(further(least)), high.max(further(most)), centre, deviation);
    }
    let (low, high) =
        (low.max(centre - most_spreads * deviation), high.min(centre + most_spreads * deviation));
    (low, high, centre, if deviation > 0.0 { deviation } else { 1.0 })
}

/// `rows` counts the missing cells too.
pub(super) fn feature(sample: &Sample, rows: usize, scale: Scale, tail: Option<Span>) -> Scaling {
    let (low, high, centre, spread) = match scale {
        Scale::Standard => standard(sample, FENCE, MAX_INPUT, tail),
        Scale::MinMax => {
            let (near, far) = sample.fences(limit::MINMAX_FENCE);
            let (min, max) =
                sample.map(|value| if (near..=far).contains(&value) { value } else { f64::NAN }).range();
            (min - (max - min), max + (max - min), min, if min < max { max - min } else { 1.0 })
        }
        Scale::None => (-largest(), largest(), 0.0, 1.0),
    };
    let missing = rows - sample.size;
    let marks_missing =
        scale != Scale::None && missing >= MARKED_GAPS.0 && missing as f64 >= MARKED_GAPS.1 * rows as f64;
    let fill = if scale == Scale::Standard { centre } else { sample.moments(low, high).0 };
    let mut scaling = Scaling { low, high, centre, spread, fill, marks_missing, float32: false };
    let error = scaling.float32_error();
    let is_exact = || sample.distinct().all(|value| f64::from(value as f32) == value);
    scaling.float32 =
        scale != Scale::None && error > limit::FLOAT32_MATTERS && (error <= FLOAT32_HARMS || is_exact());
    scaling
}

/// A date's scaling, and the year, week and day if the dates go round them.
pub(super) fn date(sample: &Sample, rows: usize, scale: Scale) -> (Scaling, Vec<f64>) {
    // Days since 1970 are past the range of inputs, so they cannot be left as they are.
    let mut scaling = feature(sample, rows, if scale == Scale::None { Scale::Standard } else { scale }, None);
    scaling.float32 |= scaling.float32_error() <= FLOAT32_HARMS;
    let (min, max) = sample.range();
    let goes_round = |&period: &f64| {
        let mut phases = sample.distinct().map(|day| (day.rem_euclid(period) / period * 1440.0).round());
        let first = phases.next();
        sample.size >= limit::ROWS_FOR_CYCLES
            && max - min >= 0.75 * period
            && phases.any(|phase| Some(phase) != first)
    };
    (scaling, [365.2425, 7.0, 1.0].into_iter().filter(goes_round).collect())
}

/// `tail` has the labels that follow an input's far values. The unit and the notation are for the caller to set.
pub(super) fn target(sample: &Sample, scale: Scale, tail: Option<Span>) -> Target {
    if scale == Scale::None {
        return Target { low: -largest(), high: largest(), spread: 1.0, ..Target::default() };
    }
    // If an input accounts for the largest label, a logarithm would bend what is straight.
    let (min, max) = sample.range();
    let knee = knee(sample).filter(|_| tail.is_none_or(|(least, most)| most.max(-least) < max.max(-min)));
    let sample = sample.map(|value| knee.map_or(value, |knee| (value / knee).asinh()));
    let (low, high, centre, spread) =
        standard(&sample, LABEL_FENCE, MAX_LABEL, tail.filter(|_| knee.is_none()));
    let (min, max) = sample.range();
    Target { knee, low: low.max(min), high: high.min(max), centre, spread, ..Target::default() }
}

/// The target for test labels. It cuts them back only on a side where training labels were, and where the grid ends:
/// holding them to the range that training happened to see would hide the model's largest errors.
pub(super) fn test_target(target: &Target, [min, max]: [f64; 2]) -> Target {
    let reach = largest() * target.spread;
    let low = if target.bend(min) < target.low { target.low } else { target.centre - reach };
    let high = if target.bend(max) > target.high { target.high } else { target.centre + reach };
    Target { low, high, ..target.clone() }
}

/// Where a label that spans orders of magnitude should turn from linear to logarithmic.
fn knee(sample: &Sample) -> Option<f64> {
    let sizes = sample.map(f64::abs);
    let (median, (_, large)) = (sizes.median(), sizes.body());
    let (low, high) = sample.fences(FENCE);
    let is_long = median > 0.0 && large > limit::WIDE_LABEL * median && sample.count_outside(low, high) > 0;
    is_long.then(|| sizes.map(|size| if size > 0.0 { size } else { f64::NAN }).body().0)
}

/// Values that are not scaled must already be on the grid.
pub(super) fn check_size(reading: &Reading, values: &[f64], scale: Scale) -> Result<()> {
    let large = values.iter().position(|value| scale == Scale::None && value.abs() > largest());
    let problem =
        || say!("is outside ±{}, too large for --scale=none; use --scale=standard", Rows::GRID.limit());
    large.map_or(Ok(()), |code| Err(reading.error(code, problem())))
}
