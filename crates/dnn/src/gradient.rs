//! Gradients as exact sums over rows, with 32 fractional bits.

use std::ops::AddAssign;

use ndarray::{Array1, Array2, ArrayView2};
use veridl_core::fixed::VALUE_BITS;

use crate::architecture::Architecture;
use crate::error::{Error, require};
use crate::product::{Operand, Sum, Sums, with_sums};

/// No sum over rows within the limits reaches 2^85.
const SUM_BITS: u32 = 85;

/// One layer's gradient sums.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayerGradient {
    /// G_w = Σ δ·a, as [out, in].
    pub weight: Array2<i128>,
    /// G_b = (Σ δ) << 16.
    pub bias: Array1<i128>,
}

impl LayerGradient {
    /// The sums for a layer's error signals δ (rows × out) and its inputs a (rows × in).
    pub fn new(signals: ArrayView2<i32>, inputs: ArrayView2<i32>) -> Result<Self, Error> {
        require!(
            signals.nrows() == inputs.nrows(),
            "error signals and inputs differ in their number of rows"
        );
        let sums = Sums::of(Operand::new(signals).transposed(), Operand::new(inputs).view());
        Ok(Self { weight: with_sums!(sums, |sums| sums.mapv(Sum::get)), bias: bias_sums(signals) })
    }

    pub(crate) fn add(&mut self, weight: &Sums, bias: &Array1<i128>) {
        with_sums!(weight, |sums| self.weight.zip_mut_with(sums, |total, sum| *total += sum.get()));
        self.bias += bias;
    }
}

/// Adds the sums of more rows. Panics if the shapes differ.
impl AddAssign<&Self> for LayerGradient {
    fn add_assign(&mut self, other: &Self) {
        self.weight += &other.weight;
        self.bias += &other.bias;
    }
}

pub(crate) fn bias_sums(signals: ArrayView2<i32>) -> Array1<i128> {
    let mut sums = Array1::<i64>::zeros(signals.ncols());
    for row in signals.rows() {
        sums.zip_mut_with(&row, |sum, &signal| *sum += i64::from(signal));
    }
    sums.mapv(|sum| i128::from(sum) << VALUE_BITS)
}

/// The gradient sums of a whole network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gradient {
    /// Input side first.
    pub layers: Vec<LayerGradient>,
}

impl Gradient {
    /// The sums over no rows.
    pub fn zeros(architecture: &Architecture) -> Self {
        let zeros = |shape: (usize, usize)| LayerGradient {
            weight: Array2::zeros(shape),
            bias: Array1::zeros(shape.0),
        };
        Self { layers: architecture.layer_shapes().into_iter().map(zeros).collect() }
    }

    /// A gradient may come from a proof, so its shape and size are checked before a step is taken along it.
    pub(crate) fn check_fit(&self, architecture: &Architecture) -> Result<(), Error> {
        let shapes = self.layers.iter().map(|layer| (layer.weight.dim(), layer.bias.len()));
        let expected = architecture.layer_shapes().into_iter().map(|shape| (shape, shape.0));
        require!(shapes.eq(expected), "the gradient has another shape than the network");
        let mut sums = self.layers.iter().flat_map(|layer| layer.weight.iter().chain(&layer.bias));
        require!(
            sums.all(|sum| sum.unsigned_abs() < 1 << SUM_BITS),
            "a gradient sum is larger than any rows give"
        );
        Ok(())
    }
}

/// Adds the sums of more rows. Panics if the shapes differ.
impl AddAssign<&Self> for Gradient {
    fn add_assign(&mut self, other: &Self) {
        self.layers.iter_mut().zip(&other.layers).for_each(|(total, layer)| *total += layer);
    }
}
