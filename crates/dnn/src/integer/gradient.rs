//! Gradients as exact sums over rows and positions, with the fractional bits of two values.

use std::ops::AddAssign;

use ndarray::{ArrayView2, Axis};
use veridl_core::fixed::NumberFormat;

use super::product::{Operand, Sum, Sums, with_sums};
use crate::architecture::Architecture;
use crate::error::{Error, require};
use crate::limits::MAX_ROWS;
use crate::tensors::Tensors;

impl Tensors<i128> {
    /// A dense layer's gradient, `Σ δ·a` and `Σ δ·1`, from its error signals δ (rows × units) and inputs a (rows × inputs).
    pub fn gradient(
        format: NumberFormat,
        signals: ArrayView2<i32>,
        inputs: ArrayView2<i32>,
    ) -> Result<Self, Error> {
        require!(
            signals.nrows() == inputs.nrows(),
            "error signals and inputs differ in their number of rows"
        );
        let signals = Operand::new(signals);
        let sums = Sums::of(signals.transposed(), Operand::new(inputs).view());
        let bias = signals.column_sums(1, format.one()).remove_axis(Axis(1));
        Ok(Self { weight: with_sums!(sums, |sums| sums.mapv(Sum::get)), bias })
    }
}

/// Adds the sums of more rows. Panics if the shapes differ.
impl AddAssign<&Self> for Tensors<i128> {
    fn add_assign(&mut self, other: &Self) {
        self.weight += &other.weight;
        self.bias += &other.bias;
    }
}

/// The gradient sums of a whole network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gradient {
    /// Input side first.
    pub layers: Vec<Tensors<i128>>,
}

impl Gradient {
    /// The sums over no rows.
    pub fn zeros(architecture: &Architecture) -> Self {
        Self { layers: architecture.network().maps().map(Tensors::zeros).collect() }
    }

    /// Each parameter's sums, in the order of [`Network::parameters`](crate::Network::parameters).
    pub fn matrices(&self) -> impl Iterator<Item = ArrayView2<'_, i128>> {
        self.layers.iter().flat_map(Tensors::matrices)
    }

    /// The same matrices in the form that one chunk's sums have.
    pub(crate) fn into_sums(self) -> Vec<Sums> {
        let matrices =
            self.layers.into_iter().flat_map(|layer| [layer.weight, layer.bias.insert_axis(Axis(1))]);
        matrices.map(Sums::Wide).collect()
    }

    /// Adds the sums of a chunk of rows, which are in the same order.
    pub(super) fn add_chunk(&mut self, chunk: &[Sums]) {
        for (mut totals, sums) in self.layers.iter_mut().flat_map(Tensors::matrices_mut).zip(chunk) {
            with_sums!(sums, |sums| totals.zip_mut_with(sums, |total, sum| *total += sum.get()));
        }
    }

    /// A gradient may come from a proof, so its shape and size are checked before a step is taken along it.
    pub(crate) fn check_fit(&self, architecture: &Architecture) -> Result<(), Error> {
        let network = architecture.network();
        let fits = self.layers.len() == network.depth()
            && self.layers.iter().zip(network.maps()).all(|(layer, map)| layer.fits(map));
        require!(fits, "the gradient has another shape than the network");
        let bound = 1 << network.format.gradient_sum_bits(MAX_ROWS);
        let in_range = self.matrices().all(|sums| sums.iter().all(|sum| sum.unsigned_abs() < bound));
        require!(in_range, "a gradient sum is larger than any rows give");
        Ok(())
    }
}

/// Adds the sums of more rows. Panics if the shapes differ.
impl AddAssign<&Self> for Gradient {
    fn add_assign(&mut self, other: &Self) {
        self.layers.iter_mut().zip(&other.layers).for_each(|(total, layer)| *total += layer);
    }
}
