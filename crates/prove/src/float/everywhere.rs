//! A true bound on float32's error, for any row within given ranges and any order of summing.
//!
//! It takes every rounding at its worst and all of them with one sign, so only small, tame networks meet it.

use ndarray::Array1;
use veridl_dnn::{Activated, Activating, Activation, Backend, Linear, Model};

use super::network::{
    CURVE_ERROR, FloatNetwork, HALF_STEP, ROUNDOFF, TOLERANCE, activate, input_error, own_error, steepest,
};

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
    let [low, high] = [0, 1].map(|end| Array1::from_iter(ranges.iter().map(|range| range[end])));
    let errors = ranges.iter().map(|[low, high]| input_error(low.abs().max(high.abs()))).collect();
    floats.network.forward(&mut WorstCase(&floats), &Ranges { low, high, errors }).is_ok_and(|pass| {
        // The integer softmax is off by a few steps for each class.
        let softmax = TABLE_ERROR * pass.sums.errors.len() as f64;
        let is_small =
            |&error: &f64| error < floats.sum_limit() && error / floats.unit + softmax <= TOLERANCE;
        pass.sums.errors.iter().all(is_small)
    })
}

/// The integer network's values lie between `low` and `high`, and a runtime's within `errors` of those.
struct Ranges {
    low: Array1<f64>,
    high: Array1<f64>,
    errors: Array1<f64>,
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
        let terms = (centre.abs() + &radius + errors).dot(&layer.size) + layer.bias.abs();
        let errors = errors.dot(&layer.size) + &terms * (layer.gamma() + 2.0 * ROUNDOFF) + HALF_STEP;
        let centre = centre.dot(&layer.weight) + &layer.bias;
        let radius = radius.dot(&layer.size) + terms * (2.0 * ROUNDOFF) + HALF_STEP;
        Ranges { low: &centre - &radius, high: centre + radius, errors }
    }

    fn activate(&mut self, _: Linear, sums: Ranges, function: Activation) -> Activating<Self> {
        let (limit, form) = (self.0.sum_limit(), function.form());
        // Even a unit that feeds nothing must not overflow, since 0 · ∞ is NaN.
        if !sums.errors.iter().all(|&error| error < limit) {
            return Err(Unbounded);
        }
        let [low, high] =
            [sums.low, sums.high].map(|end| end.mapv(|z| activate(function, z.clamp(-limit, limit))));
        let errors = sums.errors * steepest(form) + own_error(form, TABLE_ERROR + CURVE_ERROR);
        Ok(Activated { values: Ranges { low, high, errors }, saved: () })
    }
}
