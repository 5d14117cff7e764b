//! From a layer's exact sums, which have the fractional bits of a value and of a weight, to checked values.

use ndarray::{Array2, ArrayView2};
use veridl_core::fixed::{NumberFormat, round_shift};

use super::product::{Sum, Sums, with_sums};
use crate::error::{Divergence, Range};

/// The sums of a linear map, rows × units. The biases are added only as the sums are rounded, which saves a pass.
pub(crate) struct LayerSums {
    pub(super) products: Sums,
    /// Each unit's bias on the scale of the products, or zeros.
    pub(super) biases: Vec<i64>,
}

impl LayerSums {
    /// Sums that have no bias left to add.
    pub(super) fn unbiased(products: Sums) -> Self {
        let units = with_sums!(&products, |sums| sums.ncols());
        Self { products, biases: vec![0; units] }
    }

    /// The sums with their biases. They fit an `i64` if [`round`](Self::round) succeeds.
    pub(super) fn exact(&self) -> Array2<i64> {
        with_sums!(&self.products, |sums| sums.mapv(|sum| sum.get() as i64)) + ndarray::aview1(&self.biases)
    }

    /// `round_shift(product + bias, weight bits)` for each entry, which must lie in `range`.
    pub(super) fn round(&self, format: NumberFormat, range: Range) -> Result<Array2<i32>, Divergence> {
        let shift = format.weight.fraction_bits();
        let quick = match &self.products {
            Sums::Narrow(sums) => self.round_doubles(sums, shift, range.grid.bits()),
            Sums::Wide(_) => None,
        };
        quick
            .map_or_else(|| with_sums!(&self.products, |sums| self.round_each(sums.view(), shift, range)), Ok)
    }

    fn round_each<S: Sum>(
        &self,
        sums: ArrayView2<S>,
        shift: u32,
        range: Range,
    ) -> Result<Array2<i32>, Divergence> {
        let mut rounded = Array2::zeros(sums.dim());
        let entries = sums.indexed_iter().zip(self.biases.iter().cycle());
        for ((((row, unit), sum), &bias), value) in entries.zip(&mut rounded) {
            let exact = round_shift(sum.get() + i128::from(bias), shift);
            *value = range.grid.check(exact).ok_or_else(|| range.left(Some(row), unit, exact))?;
        }
        Ok(rounded)
    }

    /// The same result by a loop that vectorises, or `None` unless every entry is well inside `±2^bits`.
    fn round_doubles(&self, sums: &Array2<f64>, shift: u32, bits: u32) -> Option<Array2<i32>> {
        // Doubles near this are 2^shift apart, so adding it rounds, and leaves the quotient in the low bits.
        let rounder = (3u128 << (51 + shift)) as f64;
        // Below 2^50 as well, so that a sum with its bias and a half is exact.
        let limit = (((1u64 << bits.min(50 - shift)) - 1) << shift) as f64;
        // The half sends ties upwards and moves nothing else across a boundary.
        let offsets: Vec<f64> = self.biases.iter().map(|&bias| bias as f64 + 0.5).collect();
        let mut rounded = Vec::with_capacity(sums.len());
        for row in sums.as_slice()?.chunks_exact(sums.ncols()) {
            let mut inside = true;
            rounded.extend(row.iter().zip(&offsets).map(|(sum, offset)| {
                inside &= (sum + offset).abs() < limit;
                (sum + offset + rounder).to_bits() as i32
            }));
            if !inside {
                return None;
            }
        }
        Array2::from_shape_vec(sums.dim(), rounded).ok()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
    use crate::error::Quantity;

    #[test]
    fn doubles_round_like_integers_at_every_tie() {
        let format = NumberFormat::WIDE;
        let range = Range { quantity: Quantity::WeightedSum, layer: 0, grid: format.signal };
        let last = (1i64 << 26) - 1;
        for (quotient, bias) in [0, 1, 2, -1, -2, last - 1, last, -last, -last - 1]
            .map(|q| [(q, 0), (q, i32::MAX), (q, -77)])
            .concat()
        {
            for remainder in [0, (1 << 23) - 1, 1 << 23, (1 << 23) + 1] {
                let bias = i64::from(bias) << 16;
                let product = (quotient << 24) + remainder - bias;
                let round = |products| LayerSums { products, biases: vec![bias] }.round(format, range);
                assert_eq!(
                    round(Sums::Narrow(array![[product as f64]])),
                    round(Sums::Wide(array![[product.into()]]))
                );
            }
        }
    }
}
