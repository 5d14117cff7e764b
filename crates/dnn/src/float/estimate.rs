//! The error on rows that nobody has seen, from the sizes of the weights and the activations.
//!
//! It is Σ slip · gain over all units: what rounding can cost a unit's sum, times how far that moves an answer. No
//! unit counts as closed, since a new row may open it. Sizes and gains add as squares from layer to layer: added
//! plainly they would be true bounds, but would grow severalfold with each layer of an honest network too.

use ndarray::{Array1, Array2, Axis};
use veridl_core::fixed::Grid;

use super::network::{FloatLayer, FloatNetwork, HALF_STEP, ROUNDOFF};
use super::pass::Seen;

/// A new row's input may be this many times the column's largest, or this many times 1.
const REACH: f64 = 2.0;
/// Terms that add up to this in size are four times what a sum may be, so they must cancel.
const CANCELLING: f64 = 4.0 * Grid::SIGNAL.limit() as f64;

/// The error of the answer that suffers most, in the network's unit, and the layer to blame: the first whose terms
/// cancel, or else the one that adds most.
pub(super) fn estimate(network: &FloatNetwork, seen: &Seen) -> (f64, usize) {
    let terms = terms(network, seen);
    let errors = errors_by_layer(network, seen, &terms);
    let cancelling = terms.iter().position(|units| units.iter().any(|&size| size > CANCELLING));
    let worst = (0..errors.len()).max_by(|&a, &b| errors[a].abs().total_cmp(&errors[b].abs()));
    (errors.iter().sum(), cancelling.or(worst).unwrap_or(0))
}

fn errors_by_layer(network: &FloatNetwork, seen: &Seen, terms: &[Array1<f64>]) -> Vec<f64> {
    let slips: Vec<_> = terms.iter().enumerate().map(|(index, terms)| slips(network, index, terms)).collect();
    // An error passes a later unit at that unit's slope on the rows, but never at less than `least`.
    let steepest = network.steepest();
    let least = steepest / if network.is_relu() { 2.0 } else { 4.0 };
    // Squared gains from the sums of the layer at hand to each output: [units, outputs].
    let mut passed = Array2::eye(network.architecture.outputs);
    let mut errors = vec![slips[slips.len() - 1].clone()];
    for (hidden, next) in network.layers[1..].iter().enumerate().rev() {
        let squares = next.weight.pow2().dot(&passed);
        errors.push(slips[hidden].dot(&squares.sqrt()) * steepest);
        passed = squares * seen.slopes[hidden].mapv(|square| square.max(least * least)).insert_axis(Axis(1));
    }
    let total = |output: usize| errors.iter().map(|layer| layer[output]).sum::<f64>();
    let worst = (0..network.architecture.outputs).max_by(|&a, &b| total(a).abs().total_cmp(&total(b).abs()));
    errors.iter().rev().map(|layer| layer[worst.unwrap_or(0)] / network.unit).collect()
}

/// How far each sum of a layer may lie from the integer network's, given the same inputs.
fn slips(network: &FloatNetwork, index: usize, terms: &Array1<f64>) -> Array1<f64> {
    let layer = &network.layers[index];
    // Inputs are rounded to the grid, and so are the curves, whose tables are off by a step.
    let rounded = match (index, network.is_relu()) {
        (0, _) => HALF_STEP,
        (_, true) => 0.0,
        (_, false) => 2.0 * HALF_STEP,
    };
    // Roundings of either sign grow with the root of their number. One more is the weights' own.
    let floats = terms * (ROUNDOFF * (layer.roundings().sqrt() / 2.0 + 1.0));
    floats + HALF_STEP + layer.weight.pow2().sum_axis(Axis(0)).sqrt() * rounded
}

/// For each layer, how large each unit's Σ|a·w| + |b| may get.
fn terms(network: &FloatNetwork, seen: &Seen) -> Vec<Array1<f64>> {
    let mut sizes = seen.sizes[0].mapv(|size| REACH * size.max(1.0));
    let mut terms = Vec::new();
    for (index, layer) in network.layers.iter().enumerate() {
        terms.push(sizes.dot(&layer.size) + layer.bias.abs());
        if let Some(largest) = seen.sizes.get(index + 1) {
            sizes = next_sizes(network, layer, &sizes, index == 0);
            sizes.zip_mut_with(largest, |size, largest| *size = size.max(*largest));
        }
    }
    terms
}

/// How large a layer's activations may get, whatever the signs of its weights and biases.
fn next_sizes(
    network: &FloatNetwork,
    layer: &FloatLayer,
    sizes: &Array1<f64>,
    is_first: bool,
) -> Array1<f64> {
    if !network.is_relu() {
        return Array1::ones(layer.bias.len());
    }
    // A row opens about half of the ReLU units before. `predict` refuses a row that takes a sum off the grid.
    let squares = sizes.pow2().dot(&layer.weight.pow2()) * if is_first { 1.0 } else { 0.5 };
    (squares.sqrt() + layer.bias.abs()).mapv(|size| size.min(Grid::SIGNAL.limit().into()))
}
