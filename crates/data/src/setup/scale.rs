//! Scalings that keep every input and label at a size that plain gradient descent can take.

use veridl_core::fixed::Grid;

use super::sample::Sample;
use crate::options::Scale;
use crate::schema::{Scaling, Target};

/// Widths of a column's body beyond which a value is an outlier: 11 standard deviations if it is normal.
const FENCE: f64 = 3.0;
/// A label's extremes are what a regression is judged on, so only absurd ones are cut.
const LABEL_FENCE: f64 = 10.0;
/// `minmax` keeps the true range unless a value lies further out than any column of bytes can.
const MINMAX_FENCE: f64 = 300.0;
/// No standardised input is larger.
const MAX_INPUT: f64 = 10.0;
/// No standardised label is larger.
const MAX_LABEL: f64 = 20.0;
/// Rounding to single precision matters to an exported model from this share of a column's spread…
const FLOAT32_MATTERS: f64 = 1e-5;
/// …and to training from this one.
pub(crate) const FLOAT32_HARMS: f64 = 1e-2;

/// The largest value on the grid.
pub(super) fn largest() -> f64 {
    Grid::DATA.decode((1 << Grid::DATA.bits()) - 1)
}

/// (low, high, centre, spread) for mean 0 and standard deviation 1 without the outliers.
fn standard(sample: &Sample, fence: f64, limit: f64) -> (f64, f64, f64, f64) {
    let (low, high) = sample.fences(fence);
    let (centre, deviation) = sample.moments(low, high);
    let (low, high) = (low.max(centre - limit * deviation), high.min(centre + limit * deviation));
    (low, high, centre, if deviation > 0.0 { deviation } else { 1.0 })
}

/// `rows` counts the missing cells too.
pub(super) fn feature(sample: &Sample, rows: usize, scale: Scale) -> Scaling {
    let (low, high, centre, spread) = match scale {
        Scale::Standard => standard(sample, FENCE, MAX_INPUT),
        Scale::MinMax => {
            let (near, far) = sample.fences(MINMAX_FENCE);
            let (min, max) =
                sample.map(|value| if (near..=far).contains(&value) { value } else { f64::NAN }).range();
            (min - (max - min), max + (max - min), min, if min < max { max - min } else { 1.0 })
        }
        Scale::None => (-largest(), largest(), 0.0, 1.0),
    };
    let missing = rows - sample.size;
    let marks_missing = scale != Scale::None && missing >= 5 && missing * 50 >= rows;
    let fill = if scale == Scale::Standard { centre } else { sample.moments(low, high).0 };
    let mut scaling = Scaling { low, high, centre, spread, fill, marks_missing, float32: false };
    let error = scaling.float32_error();
    let is_exact = || sample.distinct().all(|value| f64::from(value as f32) == value);
    scaling.float32 =
        scale != Scale::None && error > FLOAT32_MATTERS && (error <= FLOAT32_HARMS || is_exact());
    scaling
}

/// A date's scaling, and the year, week and day if the dates go round them.
pub(super) fn date(sample: &Sample, rows: usize, scale: Scale) -> (Scaling, Vec<f64>) {
    // Days since 1970 are past the range of inputs, so they cannot be left as they are.
    let mut scaling = feature(sample, rows, if scale == Scale::None { Scale::Standard } else { scale });
    scaling.float32 |= scaling.float32_error() <= FLOAT32_HARMS;
    let (min, max) = sample.range();
    let goes_round = |&period: &f64| {
        let mut phases = sample.distinct().map(|day| (day.rem_euclid(period) / period * 1440.0).round());
        let first = phases.next();
        sample.size >= 50 && max - min >= 0.75 * period && phases.any(|phase| Some(phase) != first)
    };
    (scaling, [365.2425, 7.0, 1.0].into_iter().filter(goes_round).collect())
}

/// Its unit and notation are for the caller to set.
pub(super) fn target(sample: &Sample, scale: Scale) -> Target {
    let (unit, notation) = Default::default();
    if scale == Scale::None {
        return Target {
            unit,
            notation,
            knee: None,
            low: -largest(),
            high: largest(),
            centre: 0.0,
            spread: 1.0,
        };
    }
    let knee = knee(sample);
    let sample = sample.map(|value| knee.map_or(value, |knee| (value / knee).asinh()));
    let (low, high, centre, spread) = standard(&sample, LABEL_FENCE, MAX_LABEL);
    let (min, max) = sample.range();
    Target { unit, notation, knee, low: low.max(min), high: high.min(max), centre, spread }
}

/// The target for test labels. It cuts them back only on a side where training labels were, and where the grid ends:
/// holding them to the range that training happened to see would hide the model's largest errors.
pub(super) fn test_target(target: &Target, training: &Sample) -> Target {
    let ((min, max), reach) = (training.range(), largest() * target.spread);
    let low = if target.bend(min) < target.low { target.low } else { target.centre - reach };
    let high = if target.bend(max) > target.high { target.high } else { target.centre + reach };
    Target { low, high, ..target.clone() }
}

/// Where a label that spans orders of magnitude should turn from linear to logarithmic.
fn knee(sample: &Sample) -> Option<f64> {
    let sizes = sample.map(f64::abs);
    let (median, (_, large)) = (sizes.median(), sizes.body());
    let (low, high) = sample.fences(FENCE);
    let is_long = median > 0.0 && large > 15.0 * median && sample.count_outside(low, high) > 0;
    is_long.then(|| sizes.map(|size| if size > 0.0 { size } else { f64::NAN }).body().0)
}
