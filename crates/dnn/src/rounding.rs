//! From a layer's exact sums, with 40 fractional bits, to checked values with 16.

use ndarray::{Array1, Array2, ArrayView2};
use veridl_core::fixed::{Grid, ONE, VALUE_BITS, WEIGHT_BITS, round_shift};

use crate::error::{Divergence, Quantity};
use crate::product::{Sum, Sums, with_sums};

/// `round_shift(sum + (bias << 16), 24)` for each entry, checked against the quantity's range.
pub(crate) fn round_sums<S: Sum>(
    sums: ArrayView2<S>,
    bias: Option<&Array1<i32>>,
    quantity: Quantity,
    layer: usize,
) -> Result<Array2<i32>, Divergence> {
    let mut rounded = Array2::zeros(sums.dim());
    for (((row, unit), sum), value) in sums.indexed_iter().zip(&mut rounded) {
        let bias = bias.map_or(0, |bias| i128::from(bias[unit]) << VALUE_BITS);
        let exact = round_shift(sum.get() + bias, WEIGHT_BITS);
        *value = quantity
            .grid()
            .check(exact)
            .ok_or_else(|| Divergence::new(quantity, layer, Some(row), unit, exact))?;
    }
    Ok(rounded)
}

/// [`round_sums`] of a product, vectorised if every result is well inside the narrower range.
pub(crate) fn round_product(
    sums: &Sums,
    bias: Option<&Array1<i32>>,
    quantity: Quantity,
    layer: usize,
) -> Result<Array2<i32>, Divergence> {
    let quick = match sums {
        Sums::Narrow(sums) => round_doubles(sums, bias),
        Sums::Wide(_) => None,
    };
    quick.map_or_else(|| with_sums!(sums, |sums| round_sums(sums.view(), bias, quantity, layer)), Ok)
}

fn round_doubles(sums: &Array2<f64>, bias: Option<&Array1<i32>>) -> Option<Array2<i32>> {
    // Doubles near 1.5 · 2^76 are 2^24 apart, so adding it rounds, and leaves the quotient in the low bits.
    const ROUNDER: f64 = (3u128 << (51 + WEIGHT_BITS)) as f64;
    // Below 2^50, so that a sum with its bias and a half is exact.
    const LIMIT: f64 = (((1u64 << Grid::SIGNAL.bits()) - 1) << WEIGHT_BITS) as f64;

    let units = sums.ncols();
    // The half sends ties upwards and moves nothing else across a boundary.
    let offset = |&bias: &i32| f64::from(bias) * f64::from(ONE) + 0.5;
    let offsets = bias.map_or_else(|| vec![0.5; units], |bias| bias.iter().map(offset).collect());
    let mut rounded = Vec::with_capacity(sums.len());
    for row in sums.as_slice()?.chunks_exact(units) {
        let mut inside = true;
        rounded.extend(row.iter().zip(&offsets).map(|(sum, offset)| {
            inside &= (sum + offset).abs() < LIMIT;
            (sum + offset + ROUNDER).to_bits() as i32
        }));
        if !inside {
            return None;
        }
    }
    Array2::from_shape_vec(sums.dim(), rounded).ok()
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn doubles_round_like_integers_at_every_tie() {
        let last = (1i64 << 26) - 1;
        for (quotient, bias) in [0, 1, 2, -1, -2, last - 1, last, -last, -last - 1]
            .map(|q| [(q, 0), (q, i32::MAX), (q, -77)])
            .concat()
        {
            for remainder in [0, (1 << 23) - 1, 1 << 23, (1 << 23) + 1] {
                let sums = array![[((quotient << 24) + remainder - (i64::from(bias) << 16)) as f64]];
                let expected = round_sums(sums.view(), Some(&array![bias]), Quantity::WeightedSum, 0);
                assert_eq!(
                    round_product(&Sums::Narrow(sums), Some(&array![bias]), Quantity::WeightedSum, 0),
                    expected
                );
            }
        }
    }
}
