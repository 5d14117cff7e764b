//! The forward pass on a chunk of rows.

use ndarray::{Array1, Array2, ArrayView2};
use veridl_core::fixed::VALUE_BITS;

use crate::architecture::{Activation, Loss, Task};
use crate::curve::{Curve, ln_table};
use crate::error::{Divergence, Error, Quantity, require};
use crate::model::Model;
use crate::output::{Forward, softmax};
use crate::product::{Operand, Sum, Sums, with_sums};
use crate::rounding::{round_product, round_sums};
use crate::rows::check_inputs;

/// A model prepared for computing on chunks of rows, one row of a matrix to each.
///
/// The passes can be entered at the first layer's sums and at the last hidden layer's, for a verifier that is
/// given those instead of inputs and labels. Every argument is checked, so it may come from a proof.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) model: Model,
    /// Each layer's weights, [out, in].
    pub(crate) weights: Vec<Operand>,
    /// Empty unless the loss is cross-entropy.
    ln_table: Vec<i32>,
}

impl Network {
    /// Prepares `model`.
    pub fn new(model: &Model) -> Self {
        let architecture = &model.architecture;
        let weights = model.layers.iter().map(|layer| Operand::new(layer.weight.view())).collect();
        let ln_table =
            if architecture.loss == Loss::CrossEntropy { ln_table(architecture.outputs) } else { Vec::new() };
        Self { model: model.clone(), weights, ln_table }
    }

    /// The model that it computes with.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Takes up a change of the model's weights.
    pub(crate) fn reload(&mut self) {
        for (operand, layer) in self.weights.iter_mut().zip(&self.model.layers) {
            operand.load(layer.weight.ncols(), layer.weight.rows());
        }
    }

    /// The forward pass from inputs (rows × features).
    pub fn forward(&self, inputs: ArrayView2<i32>) -> Result<Forward, Error> {
        Ok(self.run(&self.operand(inputs)?)?)
    }

    /// The first layer's sums before rounding, Σ x·w + (b << 16), with the bias and 40 fractional bits.
    pub fn first_sums(&self, inputs: ArrayView2<i32>) -> Result<Array2<i64>, Error> {
        let sums = self.first_product(&self.operand(inputs)?);
        self.weighted(0, &sums)?;
        let bias = self.bias(0).mapv(|bias| i64::from(bias) << VALUE_BITS);
        Ok(with_sums!(sums, |sums| sums.mapv(|sum| sum.get() as i64)) + bias)
    }

    /// The rest of the forward pass, from what [`first_sums`](Self::first_sums) gives.
    pub fn forward_from(&self, first_sums: ArrayView2<i64>) -> Result<Forward, Error> {
        let units = self.bias(0).len();
        require!(
            first_sums.ncols() == units,
            "the first layer has {units} units, not {}",
            first_sums.ncols()
        );
        Ok(self.onwards(round_sums(first_sums, None, self.quantity(0), 0)?)?)
    }

    fn operand(&self, inputs: ArrayView2<i32>) -> Result<Operand, Error> {
        let features = self.model.architecture.inputs;
        require!(
            inputs.ncols() == features,
            "the rows have {} inputs, the network {features}",
            inputs.ncols()
        );
        check_inputs(inputs)?;
        Ok(Operand::new(inputs))
    }

    pub(crate) fn run(&self, inputs: &Operand) -> Result<Forward, Divergence> {
        self.onwards(self.weighted(0, &self.first_product(inputs))?)
    }

    /// The first layer's Σ x·w.
    #[expect(clippy::indexing_slicing, reason = "every network has at least its output layer")]
    fn first_product(&self, inputs: &Operand) -> Sums {
        Sums::of(inputs.view(), self.weights[0].transposed())
    }

    /// The pass from the first layer's z.
    fn onwards(&self, mut z: Array2<i32>) -> Result<Forward, Divergence> {
        let architecture = &self.model.architecture;
        let (mut activations, mut operands) = (Vec::new(), Vec::new());
        for (layer, weights) in self.weights.iter().enumerate().skip(1) {
            activate(architecture.activation, &mut z);
            let operand = Operand::new(z.view());
            let next = self.weighted(layer, &Sums::of(operand.view(), weights.transposed()))?;
            activations.push(std::mem::replace(&mut z, next));
            operands.push(operand);
        }
        let mut outputs = z.clone();
        let log_sums = match architecture.task {
            Task::Classify => softmax(&mut outputs, &self.ln_table),
            Task::Regress => Vec::new(),
        };
        let (task, loss) = (architecture.task, architecture.loss);
        Ok(Forward { activations, operands, logits: z, outputs, log_sums, task, loss })
    }

    /// A layer's z from its Σ a·w.
    fn weighted(&self, layer: usize, sums: &Sums) -> Result<Array2<i32>, Divergence> {
        round_product(sums, Some(self.bias(layer)), self.quantity(layer), layer)
    }

    #[expect(clippy::indexing_slicing, reason = "`layer` is 0 or counts the network's own layers")]
    fn bias(&self, layer: usize) -> &Array1<i32> {
        &self.model.layers[layer].bias
    }

    fn quantity(&self, layer: usize) -> Quantity {
        let architecture = &self.model.architecture;
        let is_output = architecture.task == Task::Regress && layer == architecture.hidden.len();
        if is_output { Quantity::Output } else { Quantity::WeightedSum }
    }
}

fn activate(activation: Activation, z: &mut Array2<i32>) {
    let curve = match activation {
        Activation::Relu => return z.mapv_inplace(|z| z.max(0)),
        Activation::Sigmoid => Curve::sigmoid(),
        Activation::Tanh => Curve::tanh(),
    };
    z.mapv_inplace(|z| curve.eval(z));
}
