//! Scalars times a matrix of integers, with one reduction for each column.

use ark_bls12_381::Fr;
use ark_ff::{BigInt, MontFp, PrimeField};
use ndarray::{ArrayRef2, ArrayView2, Axis};
use rayon::prelude::*;

/// The columns of one task, whose sums stay in the first-level cache.
const COLUMNS: usize = 128;
/// Added to each entry, so that none is negative.
const OFFSET: u64 = 1 << 63;
const TWO_TO_192: Fr = MontFp!("6277101735386680763835789423207666416102355444464034512896");

/// A sum of up to 2^62 products of a scalar and 64 bits. Word `i` counts `2^(64·i)`, and no carry has been passed on.
#[derive(Clone, Copy, Default)]
struct Sum([u128; 5]);

impl Sum {
    #[inline]
    fn add(&mut self, BigInt(scalar): &BigInt<4>, factor: u64) {
        let [low @ .., top] = &mut self.0;
        let mut carry = 0;
        for (sum, word) in low.iter_mut().zip(scalar) {
            let product = u128::from(*word) * u128::from(factor) + carry;
            *sum += u128::from(product as u64);
            carry = product >> 64;
        }
        *top += carry;
    }

    fn reduce(self) -> Fr {
        let mut carry = 0;
        let [a, b, c, d, e] = self.0.map(|sum| {
            let sum = sum + carry;
            carry = sum >> 64;
            sum as u64
        });
        // Each half is below the group's order.
        Fr::new(BigInt([a, b, c, 0])) + Fr::new(BigInt([d, e, carry as u64, 0])) * TWO_TO_192
    }
}

/// `Σ_k weights_k · matrix[k, j]` for each column `j`. There is one weight for each row.
pub(crate) fn weigh_rows(matrix: &ArrayRef2<i64>, weights: &[Fr]) -> Vec<Fr> {
    let excess = weights.iter().sum::<Fr>() * Fr::from(OFFSET);
    let weights: Vec<_> = weights.iter().map(|weight| weight.into_bigint()).collect();
    let weigh = |columns: ArrayView2<i64>| {
        let mut sums = vec![Sum::default(); columns.ncols()];
        for (row, weight) in columns.outer_iter().zip(&weights) {
            let sums = ndarray::Zip::from(&mut sums).and(row);
            sums.for_each(|sum, entry| sum.add(weight, entry.cast_unsigned().wrapping_add(OFFSET)));
        }
        sums.into_iter().map(|sum| sum.reduce() - excess)
    };
    matrix.axis_chunks_iter(Axis(1), COLUMNS).into_par_iter().flat_map_iter(weigh).collect()
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use veridl_core::transcript::Transcript;

    use super::*;

    #[test]
    fn it_agrees_with_the_field_on_any_integers() {
        let entries = [0, 1, -1, i64::MAX, i64::MIN, 1 << 31, -987_654_321];
        let mixed = Array2::from_shape_fn((9, COLUMNS + 3), |(k, j)| entries[(k * j + j) % entries.len()]);
        for matrix in [mixed.view(), mixed.t(), Array2::from_elem((300, 2), i64::MAX).view()] {
            let random = Transcript::new("test").challenges("weights", matrix.nrows());
            for weights in [random, vec![Fr::from(-1); matrix.nrows()]] {
                let columns = matrix.columns().into_iter();
                let plain =
                    columns.map(|column| column.iter().zip(&weights).map(|(m, w)| Fr::from(*m) * w).sum());
                assert_eq!(weigh_rows(&matrix, &weights), plain.collect::<Vec<Fr>>());
            }
        }
    }
}
