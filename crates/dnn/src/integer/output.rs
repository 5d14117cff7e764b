//! The output layer: softmax, each row's loss, and the error signal that backprop starts from.

use ndarray::{Array2, ArrayView2};
use veridl_core::fixed::{NumberFormat, round_shift};

use super::backend::Saved;
use super::product::Operand;
use crate::curve::{CURVE_BITS, Curve, EXP_BITS, ln};
use crate::network::{Activated, Head, Loss};

/// Shifts a logit to the scale of ln S.
const LOGIT_SHIFT: u32 = EXP_BITS - CURVE_BITS;

/// What a forward pass gives for a chunk of rows.
pub struct Forward {
    pub(super) hidden: Vec<Activated<Operand, Saved>>,
    pub(super) logits: Array2<i32>,
    pub(super) outputs: Array2<i32>,
    /// For cross-entropy, each row's ln S + 16 · max.
    pub(super) log_sums: Vec<i64>,
    pub(super) head: Head,
    pub(super) format: NumberFormat,
}

/// Turns logits into probabilities. Unless `ln_table` is empty, returns each row's ln S + 16 · max.
pub(crate) fn softmax(values: &mut Array2<i32>, ln_table: &[i32]) -> Vec<i64> {
    let exp = Curve::exp();
    let mut log_sums = Vec::new();
    for mut row in values.rows_mut() {
        let max = row.fold(i32::MIN, |max, &z| max.max(z));
        row.mapv_inplace(|z| exp.eval(z - max));
        // At least 2^20, from the maximum itself, and at most 1,024 · 2^20.
        let sum = row.sum();
        row.mapv_inplace(|e| ((((e as u64) << (CURVE_BITS + 1)) + sum as u64) / (2 * sum as u64)) as i32);
        if !ln_table.is_empty() {
            log_sums.push(i64::from(ln(ln_table, sum)) + (i64::from(max) << LOGIT_SHIFT));
        }
    }
    log_sums
}

/// A `label` below is a class number or a regression's target, as [`Labels::get`](crate::Labels::get) gives it.
/// The methods that take one panic if the row or the class does not exist.
impl Forward {
    /// Each hidden layer's activations a, after any pooling, with a row for each row.
    pub fn activations(&self) -> impl DoubleEndedIterator<Item = ArrayView2<'_, i32>> {
        self.hidden.iter().map(|layer| layer.saved.activations.view())
    }

    /// The output layer's z.
    pub fn logits(&self) -> ArrayView2<'_, i32> {
        self.logits.view()
    }

    /// o: the classes' probabilities, or a regression's value.
    pub fn outputs(&self) -> ArrayView2<'_, i32> {
        self.outputs.view()
    }

    /// What `row` adds to the loss sum if it has this label.
    #[expect(
        clippy::indexing_slicing,
        reason = "a verifier counts rows and classes by the signed terms, and reads neither from a proof"
    )]
    pub fn loss_if(&self, row: usize, label: i32) -> u64 {
        match self.head {
            Head::Value | Head::Softmax(Loss::Mse) => {
                self.errors(row, label).map(|error| error.unsigned_abs().pow(2)).sum()
            }
            Head::Softmax(Loss::CrossEntropy) => {
                (self.log_sums[row] - (i64::from(self.logits[(row, label as usize)]) << LOGIT_SHIFT)) as u64
            }
        }
    }

    /// The output error signal δ^o of `row` if it has this label, one value for each output.
    pub fn signal_if(&self, row: usize, label: i32) -> impl Iterator<Item = i32> {
        let (outputs, bits) = (self.outputs.row(row), self.format.value_bits());
        let mean = match self.head {
            // Squared error passes through the softmax Jacobian: δ_c = o_c · (e_c − Σ e_k·o_k).
            Head::Softmax(Loss::Mse) => {
                Some(self.errors(row, label).zip(outputs).map(|(e, &o)| e * i64::from(o)).sum::<i64>())
            }
            Head::Softmax(Loss::CrossEntropy) | Head::Value => None,
        };
        self.errors(row, label).zip(outputs).map(move |(e, &o)| match mean {
            Some(mean) => round_shift((i64::from(o) * ((e << bits) - mean)).into(), 2 * bits) as i32,
            None => e as i32,
        })
    }

    /// The loss sum of the chunk, given each row's label.
    pub fn loss_sum(&self, label: impl Fn(usize) -> i32) -> u128 {
        (0..self.outputs.nrows()).map(|row| u128::from(self.loss_if(row, label(row)))).sum()
    }

    /// δ^o of the chunk, rows × outputs, given each row's label.
    pub fn output_signals(&self, label: impl Fn(usize) -> i32) -> Array2<i32> {
        let mut signals = Array2::zeros(self.outputs.dim());
        for (row, mut slots) in signals.rows_mut().into_iter().enumerate() {
            slots.iter_mut().zip(self.signal_if(row, label(row))).for_each(|(slot, signal)| *slot = signal);
        }
        signals
    }

    /// e = o − y.
    fn errors(&self, row: usize, label: i32) -> impl Iterator<Item = i64> {
        let (place, target) = match self.head {
            Head::Softmax(_) => (label as usize, self.format.one()),
            Head::Value => (0, label),
        };
        assert!(place < self.outputs.ncols(), "the network has no class {label}");
        let outputs = self.outputs.row(row).into_iter().enumerate();
        outputs.map(move |(unit, &o)| i64::from(o) - if unit == place { i64::from(target) } else { 0 })
    }
}
