//! Backpropagation on a chunk of rows.

use ndarray::{Array1, Array2, ArrayView2};
use veridl_core::fixed::{ONE, VALUE_BITS, round_shift};

use crate::architecture::Activation;
use crate::error::{Divergence, Error, Quantity, require};
use crate::forward::Network;
use crate::gradient::bias_sums;
use crate::output::Forward;
use crate::product::{Operand, Sum, Sums, with_sums};
use crate::rounding::{round_product, round_sums};

/// One layer's G_w and G_b over a chunk, in buffers that the next chunk reuses.
#[derive(Default)]
pub(crate) struct ChunkGradient {
    pub(crate) weight: Sums,
    pub(crate) bias: Array1<i128>,
}

impl Network {
    /// The last hidden layer's Σ δ^o·w before rounding, with 40 fractional bits. There must be such a layer.
    #[expect(clippy::indexing_slicing, reason = "the output layer follows the last hidden one")]
    pub fn last_hidden_sums(&self, output_signals: ArrayView2<i32>) -> Result<Array2<i64>, Error> {
        let layer = self.last_hidden()?;
        let outputs = self.model.architecture.outputs;
        require!(
            output_signals.ncols() == outputs,
            "the network has {outputs} outputs, not {}",
            output_signals.ncols()
        );
        let sums = Sums::of(Operand::new(output_signals).view(), self.weights[layer + 1].view());
        round_product(&sums, None, Quantity::ErrorSignal, layer)?;
        Ok(with_sums!(sums, |sums| sums.mapv(|sum| sum.get() as i64)))
    }

    /// Each hidden layer's error signals δ, input side first, from what
    /// [`last_hidden_sums`](Self::last_hidden_sums) gives.
    pub fn backward_from(&self, forward: &Forward, sums: ArrayView2<i64>) -> Result<Vec<Array2<i32>>, Error> {
        let last = self.last_hidden()?;
        let expected = self.model.architecture.hidden.iter().map(|&units| (sums.nrows(), units));
        let fits = forward.activations.iter().map(Array2::dim).eq(expected)
            && forward.activations.last().map(Array2::dim) == Some(sums.dim());
        require!(fits, "the sums, the forward pass and the network differ in shape");
        let mut above =
            self.through_units(last, forward, round_sums(sums, None, Quantity::ErrorSignal, last)?);
        let mut signals = Vec::new();
        for layer in (1..=last).rev() {
            let below = self.signals_below(layer, forward, &Operand::new(above.view()))?;
            signals.push(std::mem::replace(&mut above, below));
        }
        signals.push(above);
        signals.reverse();
        Ok(signals)
    }

    fn last_hidden(&self) -> Result<usize, Error> {
        let last = self.model.architecture.hidden.len().checked_sub(1);
        last.ok_or_else(|| Error::Invalid("the network has no hidden layer".to_owned()))
    }

    /// Fills `gradient`, one entry for each layer, from the output error signals.
    #[expect(
        clippy::indexing_slicing,
        reason = "this network's own pass has an operand for each hidden layer"
    )]
    pub(crate) fn backpropagate(
        &self,
        inputs: &Operand,
        forward: &Forward,
        mut signals: Array2<i32>,
        gradient: &mut Vec<ChunkGradient>,
    ) -> Result<(), Divergence> {
        gradient.resize_with(self.weights.len(), ChunkGradient::default);
        let mut operand = Operand::default();
        for (layer, sums) in gradient.iter_mut().enumerate().rev() {
            operand.load(signals.ncols(), signals.rows());
            let below = if layer == 0 { inputs } else { &forward.operands[layer - 1] };
            sums.weight.set(operand.transposed(), below.view());
            sums.bias = bias_sums(signals.view());
            if layer > 0 {
                signals = self.signals_below(layer, forward, &operand)?;
            }
        }
        Ok(())
    }

    /// δ of `layer − 1` from δ of `layer`.
    #[expect(clippy::indexing_slicing, reason = "callers count `layer` down from the network's own depth")]
    fn signals_below(
        &self,
        layer: usize,
        forward: &Forward,
        signals: &Operand,
    ) -> Result<Array2<i32>, Divergence> {
        let sums = Sums::of(signals.view(), self.weights[layer].view());
        Ok(self.through_units(
            layer - 1,
            forward,
            round_product(&sums, None, Quantity::ErrorSignal, layer - 1)?,
        ))
    }

    /// Turns a hidden layer's g into its δ.
    #[expect(
        clippy::indexing_slicing,
        reason = "the pass is this network's own, or was checked to have its shape"
    )]
    fn through_units(&self, layer: usize, forward: &Forward, mut signals: Array2<i32>) -> Array2<i32> {
        let activations = &forward.activations[layer];
        let one = i64::from(ONE);
        // g is below 2^26 and a slope at most 2^32.
        let scale =
            |g: &mut i32, slope: i64| *g = round_shift((i64::from(*g) * slope).into(), 2 * VALUE_BITS) as i32;
        match self.model.architecture.activation {
            Activation::Relu => signals.zip_mut_with(activations, |g, &a| *g = if a > 0 { *g } else { 0 }),
            Activation::Sigmoid => {
                signals.zip_mut_with(activations, |g, &a| scale(g, i64::from(a) * (one - i64::from(a))))
            }
            Activation::Tanh => {
                signals.zip_mut_with(activations, |g, &a| scale(g, one * one - i64::from(a).pow(2)))
            }
        }
        signals
    }
}
