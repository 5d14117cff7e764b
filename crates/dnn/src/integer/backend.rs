//! The operations of the layers in exact integers, on a chunk of rows. Each row of a matrix is a row of the table.

use ndarray::Array2;
use veridl_core::fixed::NumberFormat;

use super::linear;
use super::pooling::{Picks, pool};
use super::product::Operand;
use super::rounding::LayerSums;
use crate::error::{Divergence, Quantity, Range};
use crate::model::Model;
use crate::network::{Activated, Activating, Activation, Backend, Backward, Form, Linear};

#[derive(Clone, Copy)]
pub(crate) struct Integers<'a> {
    pub(super) format: NumberFormat,
    pub(super) model: &'a Model,
    /// Each layer's weights again, ready for the kernels.
    pub(super) weights: &'a [Operand],
}

/// What the backward pass needs of a hidden layer.
pub(crate) struct Saved {
    pub(super) activations: Array2<i32>,
    picks: Picks,
}

impl Integers<'_> {
    #[expect(clippy::indexing_slicing, reason = "a back end is only asked for its own network's maps")]
    fn weight(&self, map: Linear) -> &Operand {
        &self.weights[map.layer]
    }

    /// Rounds the weighted sums or the error signals of a hidden layer.
    pub(super) fn round(
        &self,
        sums: &LayerSums,
        quantity: Quantity,
        layer: usize,
    ) -> Result<Array2<i32>, Divergence> {
        sums.round(self.format, Range { quantity, layer, grid: self.format.signal })
    }
}

impl Backend for Integers<'_> {
    type Values = Operand;
    type Sums = LayerSums;
    type Saved = Saved;
    type Error = Divergence;

    fn linear(&mut self, map: Linear, inputs: &Operand) -> LayerSums {
        let one = i64::from(self.format.one());
        let mut biases = Vec::with_capacity(map.units);
        for &bias in self.model.matrix(map.bias()) {
            biases.extend(std::iter::repeat_n(i64::from(bias) * one, map.windows.positions()));
        }
        LayerSums { products: linear::forward(map, self.weight(map), inputs), biases }
    }

    fn activate(&mut self, map: Linear, sums: LayerSums, function: Activation) -> Activating<Self> {
        let (mut values, picks) = pool(map, self.round(&sums, Quantity::WeightedSum, map.layer)?);
        match function.form() {
            Form::Rectifier => values.mapv_inplace(|z| z.max(0)),
            Form::Tabulated { curve, .. } => values.mapv_inplace(|z| curve.eval(z)),
        }
        Ok(Activated { values: Operand::new(values.view()), saved: Saved { activations: values, picks } })
    }
}

impl Backward for Integers<'_> {
    type Signals = Operand;

    fn linear_backward(&mut self, map: Linear, signals: &Operand) -> LayerSums {
        LayerSums::unbiased(linear::backward(map, self.weight(map), signals))
    }

    fn activate_backward(
        &mut self,
        map: Linear,
        sums: LayerSums,
        function: Activation,
        Saved { activations, picks }: &Saved,
    ) -> Result<Operand, Divergence> {
        let mut signals = self.round(&sums, Quantity::ErrorSignal, map.layer)?;
        match function.form() {
            Form::Rectifier => signals.zip_mut_with(activations, |g, &a| *g = if a > 0 { *g } else { 0 }),
            Form::Tabulated { floor, .. } => {
                let (one, slope_bits) = (i64::from(self.format.one()), 2 * self.format.value_bits());
                let (floor, half) = (i64::from(floor) * one, 1 << (slope_bits - 1));
                // This is `round_shift` in 64 bits. A slope is at most 1, so the result stays in the range of `g`.
                signals.zip_mut_with(activations, |g, &a| {
                    let slope = (i64::from(a) - floor) * (one - i64::from(a));
                    *g = ((i64::from(*g) * slope + half) >> slope_bits) as i32;
                });
            }
        }
        Ok(Operand::new(picks.unpool(map, signals).view()))
    }
}
