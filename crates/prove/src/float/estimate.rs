//! The error on rows that nobody has seen, from the sizes of the weights and the activations.
//!
//! It is Σ slip · gain over all units: what rounding can cost a unit's sum, times how far that moves an answer. No
//! unit counts as closed, since a new row may open it. Sizes and gains add as squares from layer to layer: added
//! plainly they would be true bounds, but would grow severalfold with each layer of an honest network too.

use std::convert::Infallible;

use ndarray::{Array1, Array2, Axis};
use veridl_dnn::{Activated, Activating, Activation, Backend, Backward, Form, Linear};

use super::network::{FloatNetwork, HALF_STEP, ROUNDOFF, own_error, steepest};
use super::pass::Seen;
use super::windows::{convolve, convolve_back, pool, unpool};

/// A new row's input may be this many times the column's largest, or this many times 1.
const REACH: f64 = 2.0;
/// Terms whose sizes add up to this many times what a sum may be must cancel.
const CANCELLING: f64 = 4.0;

/// The error of the answer that suffers most, in the network's unit, and the layer to blame: the first whose terms
/// cancel, or else the one that adds most.
pub(super) fn estimate(floats: &FloatNetwork, seen: &Seen) -> (f64, usize) {
    let (network, outputs) = (&floats.network, floats.network.output.units);
    let mut backend = Estimate {
        floats,
        seen,
        rounded: HALF_STEP,
        slips: Vec::new(),
        errors: Vec::new(),
        cancelling: None,
    };
    let inputs = seen.sizes[0].mapv(|size| REACH * size.max(1.0)).insert_axis(Axis(1));
    let Ok(pass) = network.forward(&mut backend, &inputs);
    backend.errors.extend(backend.slips.pop());
    let Ok(_) = network.backward(&mut backend, &pass.hidden, Array2::eye(outputs));

    let total = |output: usize| backend.errors.iter().map(|layer| layer[output]).sum::<f64>();
    let output = (0..outputs).max_by(|&a, &b| total(a).abs().total_cmp(&total(b).abs())).unwrap_or(0);
    let errors: Vec<f64> = backend.errors.iter().rev().map(|layer| layer[output] / floats.unit).collect();
    let worst = (0..errors.len()).max_by(|&a, &b| errors[a].abs().total_cmp(&errors[b].abs()));
    (errors.iter().sum(), backend.cancelling.or(worst).unwrap_or(0))
}

/// Its forward pass carries one column, of how large each value may get. Its backward pass carries the squared gain from
/// each unit's sum to each output, as units × outputs.
struct Estimate<'a> {
    floats: &'a FloatNetwork,
    seen: &'a Seen,
    /// How far rounding may have moved each input of the next layer.
    rounded: f64,
    /// For each layer that the backward pass has not reached, how far each sum that pooling keeps may lie from the
    /// integer network's.
    slips: Vec<Array1<f64>>,
    /// For each layer that it has reached, last first, the error that its slips cause in each output.
    errors: Vec<Array1<f64>>,
    /// The first layer whose terms cancel.
    cancelling: Option<usize>,
}

impl Backend for Estimate<'_> {
    type Values = Array2<f64>;
    type Sums = Array2<f64>;
    type Saved = ();
    type Error = Infallible;

    fn linear(&mut self, map: Linear, sizes: &Array2<f64>) -> Array2<f64> {
        let layer = self.floats.layer(map);
        let (squares, terms) = (layer.weight.pow2(), convolve(map, &layer.size, sizes) + layer.bias.abs());
        if terms.iter().any(|&size| size > CANCELLING * self.floats.sum_limit()) {
            self.cancelling.get_or_insert(map.layer);
        }
        // Roundings of either sign grow with the root of their number. One more is the weights' own.
        let floats = terms * (ROUNDOFF * (layer.roundings().sqrt() / 2.0 + 1.0));
        let inherited = convolve(map, &squares, &Array2::ones(sizes.dim())).sqrt() * self.rounded;
        self.slips.push(pool(map, floats + HALF_STEP + inherited).remove_axis(Axis(1)));
        // A row opens about half of the ReLU units before. Only a ReLU reads the result.
        let open = if map.layer == 0 { 1.0 } else { 0.5 };
        (convolve(map, &squares, &sizes.pow2()) * open).sqrt() + layer.bias.abs()
    }

    fn activate(&mut self, map: Linear, sums: Array2<f64>, function: Activation) -> Activating<Self> {
        let mut sizes = pool(map, sums);
        match function.form() {
            // `predict` refuses a row that takes a sum off the grid.
            Form::Rectifier => sizes.mapv_inplace(|size| size.min(self.floats.sum_limit())),
            Form::Tabulated { .. } => sizes.fill(1.0),
        }
        sizes
            .column_mut(0)
            .zip_mut_with(&self.seen.sizes[map.layer + 1], |size, seen| *size = size.max(*seen));
        // The curves' tables are off by a step.
        self.rounded = own_error(function.form(), 2.0 * HALF_STEP);
        Ok(Activated { values: sizes, saved: () })
    }
}

impl Backward for Estimate<'_> {
    type Signals = Self::Values;

    fn linear_backward(&mut self, map: Linear, gains: &Array2<f64>) -> Array2<f64> {
        convolve_back(map, &self.floats.layer(map).weight.pow2(), gains)
    }

    fn activate_backward(
        &mut self,
        map: Linear,
        gains: Array2<f64>,
        function: Activation,
        _: &(),
    ) -> Result<Array2<f64>, Infallible> {
        let steepest = steepest(function.form());
        self.errors.extend(self.slips.pop().map(|slips| slips.dot(&gains.sqrt()) * steepest));
        // An error passes a later unit at that unit's slope on the rows, but never at less than this.
        let least = match function.form() {
            Form::Rectifier => steepest / 2.0,
            Form::Tabulated { .. } => steepest / 4.0,
        };
        let squares = self.seen.slopes[map.layer].mapv(|square| square.max(least * least));
        // Only one sum of a pooling window passes it on, and that may be any.
        Ok(unpool(map, &(gains * squares.insert_axis(Axis(1)) / map.slots() as f64)))
    }
}
