//! A true bound on float32's error, for any row within given ranges and any order of summing.
//!
//! It takes every rounding at its worst and all of them with one sign, so only small, tame networks meet it.

use ndarray::{Array1, Array2, Axis};
use veridl_dnn::{Activated, Activating, Activation, Backend, Linear, Model};

use super::network::{
    CURVE_ERROR, FloatNetwork, HALF_STEP, ROUNDOFF, TOLERANCE, activate, input_error, own_error, steepest,
};
use super::windows::{convolve, pool};

/// The integer curves' own error: under 1.1 steps of the grid.
const TABLE_ERROR: f64 = 2.2 * HALF_STEP;

/// Whether float32 is sure to answer within the tolerance wherever the integer network answers at all.
///
/// `ranges` holds each input's least and greatest value.
pub fn float32_suffices(model: &Model, ranges: &[[f64; 2]]) -> bool {
    let floats = FloatNetwork::new(model, 1.0);
    if ranges.len() != floats.network.first_map().inputs {
        return false;
    }
    worst_errors(&floats, ranges).is_some_and(|errors| {
        // The integer softmax is off by a few steps for each class.
        let softmax = TABLE_ERROR * errors.len() as f64;
        let is_small =
            |&error: &f64| error < floats.sum_limit() && error / floats.unit + softmax <= TOLERANCE;
        errors.iter().all(is_small)
    })
}

/// The most that each sum of the output layer can differ from the integer network's, if that has a bound.
pub(super) fn worst_errors(floats: &FloatNetwork, ranges: &[[f64; 2]]) -> Option<Array2<f64>> {
    let column =
        |of: fn([f64; 2]) -> f64| Array1::from_iter(ranges.iter().copied().map(of)).insert_axis(Axis(1));
    let inputs = Ranges {
        low: column(|[low, _]| low),
        high: column(|[_, high]| high),
        errors: column(|[low, high]| input_error(low.abs().max(high.abs()))),
    };
    Some(floats.network.forward(&mut WorstCase(floats), &inputs).ok()?.sums.errors)
}

/// The integer network's values lie between `low` and `high`, and a runtime's within `errors` of those. Each is one
/// column.
struct Ranges {
    low: Array2<f64>,
    high: Array2<f64>,
    errors: Array2<f64>,
}

/// An error has grown past all use.
struct Unbounded;

struct WorstCase<'a>(&'a FloatNetwork);

impl Backend for WorstCase<'_> {
    type Values = Ranges;
    type Sums = Ranges;
    type Saved = ();
    type Error = Unbounded;

    fn linear(&mut self, map: Linear, Ranges { low, high, errors }: &Ranges) -> Ranges {
        let layer = self.0.layer(map);
        // The ends are off the grid, and the integer curves lie a little off the true ones.
        let (centre, radius) = ((low + high) / 2.0, (high - low) / 2.0 + TABLE_ERROR);
        let at_most = |sizes: &Array2<f64>| convolve(map, &layer.size, sizes);
        let terms = at_most(&(centre.abs() + &radius + errors)) + layer.bias.abs();
        let errors = at_most(errors) + &terms * (layer.gamma() + 2.0 * ROUNDOFF) + HALF_STEP;
        let centre = convolve(map, &layer.weight, &centre) + &layer.bias;
        let radius = at_most(&radius) + terms * (2.0 * ROUNDOFF) + HALF_STEP;
        Ranges { low: &centre - &radius, high: centre + radius, errors }
    }

    fn activate(&mut self, map: Linear, sums: Ranges, function: Activation) -> Activating<Self> {
        let (limit, form) = (self.0.sum_limit(), function.form());
        // Even a unit that feeds nothing must not overflow, since 0 · ∞ is NaN.
        if !sums.errors.iter().all(|&error| error < limit) {
            return Err(Unbounded);
        }
        // A maximum rises with each of its sums, and moves by no more than the largest of their errors.
        let [low, high, errors] = [sums.low, sums.high, sums.errors].map(|part| pool(map, part));
        let [low, high] = [low, high].map(|end| end.mapv(|z| activate(function, z.clamp(-limit, limit))));
        let errors = errors * steepest(form) + own_error(form, TABLE_ERROR + CURVE_ERROR);
        Ok(Activated { values: Ranges { low, high, errors }, saved: () })
    }
}
