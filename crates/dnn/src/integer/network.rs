//! A model's passes on a chunk of rows, whole or in the pieces that a pairing verifier needs.

use ndarray::{Array2, ArrayView2};

use super::backend::Integers;
use super::linear;
use super::output::{Forward, softmax};
use super::product::{Operand, Sums};
use super::rounding::LayerSums;
use crate::curve::ln_table;
use crate::error::{Divergence, Error, Quantity, Range, require};
use crate::model::Model;
use crate::network::{Backend, Backward, Head, Loss, Network, Pass};
use crate::rows::check_inputs;

/// A model prepared for computing on chunks of rows, one row of a matrix to each.
///
/// The passes can be entered at the first layer's sums and at the last hidden layer's, for a verifier that is
/// given those instead of inputs and labels. Every argument is checked, so it may come from a proof.
#[derive(Clone, Debug)]
pub struct IntegerNetwork {
    pub(crate) network: Network,
    model: Model,
    /// Each layer's weights again, ready for the kernels.
    weights: Vec<Operand>,
    /// Empty unless the loss is cross-entropy.
    ln_table: Vec<i32>,
}

impl IntegerNetwork {
    /// Prepares `model`.
    pub fn new(model: &Model) -> Self {
        let network = model.architecture.network();
        let weights = network.maps().map(|map| Operand::new(model.matrix(map.weight()))).collect();
        let ln_table = match network.head {
            Head::Softmax(Loss::CrossEntropy) => ln_table(network.output.units),
            Head::Softmax(Loss::Mse) | Head::Value => Vec::new(),
        };
        Self { network, model: model.clone(), weights, ln_table }
    }

    /// The model that it computes with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Computes with `model` from now on, which must have the same architecture, and leaves its own model there.
    pub(crate) fn swap_model(&mut self, model: &mut Model) {
        std::mem::swap(&mut self.model, model);
        for (operand, map) in self.weights.iter_mut().zip(self.network.maps()) {
            operand.load(map.weight().columns, self.model.matrix(map.weight()).rows());
        }
    }

    fn backend(&self) -> Integers<'_> {
        Integers { format: self.network.format, model: &self.model, weights: &self.weights }
    }

    /// The forward pass from inputs (rows × features).
    pub fn forward(&self, inputs: ArrayView2<i32>) -> Result<Forward, Error> {
        Ok(self.run(&self.operand(inputs)?)?)
    }

    pub(crate) fn run(&self, inputs: &Operand) -> Result<Forward, Divergence> {
        self.finish(self.network.forward(&mut self.backend(), inputs)?)
    }

    /// The first layer's sums with their biases, before rounding.
    pub fn first_sums(&self, inputs: ArrayView2<i32>) -> Result<Array2<i64>, Error> {
        let first = self.network.first_map();
        let sums = self.backend().linear(first, &self.operand(inputs)?);
        match first == self.network.output {
            true => self.round_outputs(&sums)?,
            false => self.backend().round(&sums, Quantity::WeightedSum, first.layer)?,
        };
        Ok(sums.exact())
    }

    /// The rest of the forward pass, from what [`first_sums`](Self::first_sums) gives.
    pub fn forward_from(&self, first_sums: ArrayView2<i64>) -> Result<Forward, Error> {
        let (units, given) = (self.network.first_map().units, first_sums.ncols());
        require!(given == units, "the first layer has {units} units, not {given}");
        Ok(self.finish(self.network.forward_from(&mut self.backend(), given_sums(first_sums))?)?)
    }

    /// The sums that the output layer passes back to the last hidden one, before rounding. There must be such a layer.
    pub fn last_hidden_sums(&self, output_signals: ArrayView2<i32>) -> Result<Array2<i64>, Error> {
        let (output, given) = (self.network.output, output_signals.ncols());
        require!(output.layer > 0, "the network has no hidden layer");
        require!(given == output.units, "the network has {} outputs, not {given}", output.units);
        let sums = self.backend().linear_backward(output, &Operand::new(output_signals));
        self.backend().round(&sums, Quantity::ErrorSignal, output.layer - 1)?;
        Ok(sums.exact())
    }

    /// Each hidden layer's error signals δ, input side first, from what
    /// [`last_hidden_sums`](Self::last_hidden_sums) gives.
    pub fn backward_from(&self, forward: &Forward, sums: ArrayView2<i64>) -> Result<Vec<Array2<i32>>, Error> {
        let shapes = || forward.activations().map(|activations| activations.dim());
        let expected = self.network.maps().skip(1).map(|above| (sums.nrows(), above.inputs));
        let fits = shapes().eq(expected) && shapes().next_back() == Some(sums.dim());
        require!(fits, "the sums, the forward pass and the network differ in shape");
        let signals = self.network.backward_from(&mut self.backend(), &forward.hidden, given_sums(sums))?;
        Ok(signals.iter().map(Operand::integers).collect())
    }

    /// Backpropagates the output's error signals, and leaves the gradient sums of each parameter in `gradient`,
    /// whose buffers it reuses.
    pub(crate) fn gradient(
        &self,
        inputs: &Operand,
        forward: &Forward,
        output_signals: ArrayView2<i32>,
        gradient: &mut Vec<[Sums; 2]>,
    ) -> Result<(), Divergence> {
        let signals =
            self.network.backward(&mut self.backend(), &forward.hidden, Operand::new(output_signals))?;
        let inputs = std::iter::once(inputs).chain(forward.hidden.iter().map(|layer| &layer.values));
        gradient.resize_with(self.network.depth(), Default::default);
        for (((map, sums), signals), inputs) in self.network.maps().zip(gradient).zip(&signals).zip(inputs) {
            linear::gradient(map, signals, inputs, self.network.format.one(), sums);
        }
        Ok(())
    }

    fn operand(&self, inputs: ArrayView2<i32>) -> Result<Operand, Error> {
        check_inputs(inputs, self.network.first_map().inputs)?;
        Ok(Operand::new(inputs))
    }

    fn round_outputs(&self, sums: &LayerSums) -> Result<Array2<i32>, Divergence> {
        let Network { format, output, head, .. } = self.network;
        let quantity = match head {
            Head::Value => Quantity::Output,
            Head::Softmax(_) => Quantity::WeightedSum,
        };
        sums.round(format, Range { quantity, layer: output.layer, grid: head.grid(format) })
    }

    /// Applies the head.
    fn finish(&self, Pass { hidden, sums }: Pass<Integers>) -> Result<Forward, Divergence> {
        let Network { format, head, .. } = self.network;
        let logits = self.round_outputs(&sums)?;
        let mut outputs = logits.clone();
        let log_sums = match head {
            Head::Softmax(_) => softmax(&mut outputs, &self.ln_table),
            Head::Value => Vec::new(),
        };
        Ok(Forward { hidden, logits, outputs, log_sums, head, format })
    }
}

fn given_sums(sums: ArrayView2<i64>) -> LayerSums {
    LayerSums::unbiased(Sums::Wide(sums.mapv(i128::from)))
}
