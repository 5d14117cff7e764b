//! Scalings that keep every input and label at a size that plain gradient descent can take.

use veridl_dnn::Rows;

use super::sample::{Sample, Span};
use crate::options::Scale;
use crate::report::{Result, say};
use crate::schema::{Scaling, Target};
use crate::thresholds::{
    self as limit, FENCE, FLOAT32_HARMS, LABEL_FENCE, MARKED_GAPS, MAX_INPUT, MAX_LABEL, TAIL_ERRORS,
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

/// What a few hundred roundings in double precision add up to, as a share of the value.
const DOUBLE: f64 = 1e-13;
/// Four steps of single precision, in which at most nine values fit.
const SINGLE: f64 = 4.0 * f32::EPSILON as f64;

/// What is left of a difference that should be zero is a small multiple of a power of two, unlike a small measurement.
fn is_residue(value: f64) -> bool {
    let few_bits = 1 << 40;
    // Printed with 15 digits, it may have moved by some steps of its last bit; with 3, by a hundredth.
    let steps = value.abs() / (f64::EPSILON / 16.0);
    (value.abs() < 1e-10 && (value.to_bits() + 64) % few_bits < 128)
        || ((0.99..50.0).contains(&steps) && (steps / steps.round() - 1.0).abs() < 0.005)
}

fn digits(value: f64) -> usize {
    format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

/// The one value that a sample of several is but for the rounding of floats, which scaling would blow up into a full input.
pub(super) fn constant(sample: &Sample) -> Option<f64> {
    let ((min, max), distinct) = (sample.range(), sample.distinct().len());
    let size = max.max(-min);
    let is_noise = max - min <= DOUBLE * size
        || (max - min <= SINGLE * size
            && distinct <= 9
            && size < 1e6
            && sample.distinct().any(|value| digits(value) <= 4))
        || sample.distinct().all(is_residue);
    (distinct > 1 && is_noise && !sample.is_whole()).then(|| sample.median())
}

/// The far values of an input that a regression's label follows, and their labels. Neither is to be cut.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub values: Span,
    pub labels: Span,
}

/// Tells a long tail from slips. A far value is real if its label lies where the other rows' trend puts it.
///
/// `rows` are each an input's value and the label. Values outside `low` to `high` would be cut to those. Labels
/// outside `usual_labels` may be slips themselves, and have no say in the trend.
pub(super) fn tail(rows: &[(f64, f64)], (low, high): Span, usual_labels: Span) -> Option<Tail> {
    let (mut body, far): (Vec<(f64, f64)>, Vec<_>) = rows.iter().partition(|(x, _)| (low..=high).contains(x));
    body.retain(|(_, y)| (usual_labels.0..=usual_labels.1).contains(y));
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        body.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / body.len() as f64
    };
    let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
    let error = |x: f64, y: f64| (y - mean_y - slope * (x - mean_x)).abs();
    let usual = mean(&|x, y| error(x, y).powi(2)).sqrt();
    let is_followed =
        |&(x, y): &(f64, f64)| error(x.max(low).min(high), y) > (TAIL_ERRORS * usual).max(2.0 * error(x, y));
    far.into_iter()
        .filter(is_followed)
        .map(|(x, y)| Tail { values: (x, x), labels: (y, y) })
        .reduce(Tail::join)
}

impl Tail {
    pub fn join(self, other: Self) -> Self {
        let both = |a: Span, b: Span| (a.0.min(b.0), a.1.max(b.1));
        Self { values: both(self.values, other.values), labels: both(self.labels, other.labels) }
    }
}
