//! A true bound on float32's error, for any row within given ranges and any order of summing.
//!
//! It takes every rounding at its worst and all of them with one sign, so only small, tame networks meet it.

use ndarray::Array1;
use veridl_core::fixed::Grid;

use super::network::{CURVE_ERROR, FloatNetwork, HALF_STEP, ROUNDOFF, TOLERANCE, input_error};
use crate::model::Model;

/// The integer curves' own error: under 1.1 steps of the grid.
const TABLE_ERROR: f64 = 2.2 * HALF_STEP;

/// Whether float32 is sure to answer within the tolerance wherever the integer network answers at all.
///
/// `ranges` holds each input's least and greatest value.
pub fn float32_suffices(model: &Model, ranges: &[[f64; 2]]) -> bool {
    let network = FloatNetwork::new(model, 1.0);
    if ranges.len() != model.architecture.inputs {
        return false;
    }
    // The integer network's values lie between `low` and `high`, and a runtime's within `errors` of those.
    let [mut low, mut high] = [0, 1].map(|end| Array1::from_iter(ranges.iter().map(|range| range[end])));
    let mut errors =
        Array1::from_iter(ranges.iter().map(|[low, high]| input_error(low.abs().max(high.abs()))));
    let limit = f64::from(Grid::SIGNAL.limit());
    for (index, layer) in network.layers.iter().enumerate() {
        if index > 0 {
            [low, high] = [low, high].map(|end| end.mapv(|z| network.activate(z.clamp(-limit, limit))));
            errors *= network.steepest();
            errors += if network.is_relu() { 0.0 } else { TABLE_ERROR + CURVE_ERROR };
        }
        // The ends are off the grid, and the integer curves lie a little off the true ones.
        let (centre, radius) = ((&low + &high) / 2.0, (&high - &low) / 2.0 + TABLE_ERROR);
        let terms = (centre.abs() + &radius + &errors).dot(&layer.size) + layer.bias.abs();
        errors = errors.dot(&layer.size) + &terms * (layer.gamma() + 2.0 * ROUNDOFF) + HALF_STEP;
        // Even a unit that feeds nothing must not overflow, since 0 · ∞ is NaN.
        if !errors.iter().all(|&error| error < limit) {
            return false;
        }
        let centre = centre.dot(&layer.weight) + &layer.bias;
        let radius = radius.dot(&layer.size) + terms * (2.0 * ROUNDOFF) + HALF_STEP;
        (low, high) = (&centre - &radius, centre + radius);
    }
    // The integer softmax is off by a few steps for each class.
    let softmax = TABLE_ERROR * errors.len() as f64;
    errors.iter().all(|&error| error / network.unit + softmax <= TOLERANCE)
}
