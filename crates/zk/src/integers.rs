//! Scalars times a matrix of integers, with one reduction for each result.

use ark_bls12_381::Fr;
use ndarray::{Array2, ArrayRef2, ArrayView2, Axis, Slice, Zip};
use rayon::prelude::*;
use veridl_core::windows::Windows;
use veridl_kernels::IntegerSum;

/// The channels of one task, whose sums at one place stay in the first-level cache.
const CHANNELS: usize = 128;

/// The transposed convolution `Σ on_units[k, p]·matrix[k, c·offsets + u]`, for each channel `c` and place `q`, over the
/// rows `k` and the taps `(p, q)` of each offset `u`. With [`Windows::POINT`] that is `Σ_k on_units[k]·matrix[k, c]`.
#[expect(clippy::indexing_slicing, reason = "each chunk of coefficients has one for every position")]
pub(crate) fn combine_rows(matrix: &ArrayRef2<i64>, windows: Windows, on_units: &[Fr]) -> Vec<Fr> {
    let offsets = windows.offsets();
    let combine = |columns: ArrayView2<i64>| {
        let mut sums = Array2::<IntegerSum>::default((windows.places(), columns.ncols() / offsets));
        for offset in 0..offsets {
            let (taps, entries) = (
                Vec::from_iter(windows.taps(offset)),
                columns.slice_axis(Axis(1), Slice::from(offset..).step_by(offsets as isize)),
            );
            for (row, on_row) in entries.outer_iter().zip(on_units.chunks_exact(windows.positions())) {
                for &(position, place) in &taps {
                    let coefficient = &on_row[position];
                    Zip::from(sums.row_mut(place))
                        .and(row)
                        .for_each(|sum, entry| sum.add(coefficient, *entry));
                }
            }
        }
        Vec::from_iter(sums.t().iter().map(|sum| sum.finish()))
    };
    matrix.axis_chunks_iter(Axis(1), CHANNELS * offsets).into_par_iter().flat_map_iter(combine).collect()
}

#[cfg(test)]
mod tests {
    use veridl_core::transcript::Transcript;

    use super::*;

    #[test]
    fn it_agrees_with_the_field_on_any_integers() {
        let entries = [0, 1, -1, i64::MAX, i64::MIN, 1 << 31, -987_654_321];
        let mixed = Array2::from_shape_fn((9, CHANNELS + 3), |(k, j)| entries[(k * j + j) % entries.len()]);
        for matrix in [mixed.view(), mixed.t(), Array2::from_elem((300, 2), i64::MAX).view()] {
            let random = Transcript::new("test").challenges("weights", matrix.nrows());
            for on_rows in [random, vec![Fr::from(-1); matrix.nrows()]] {
                let columns = matrix.columns().into_iter();
                let plain =
                    columns.map(|column| column.iter().zip(&on_rows).map(|(m, w)| Fr::from(*m) * w).sum());
                assert_eq!(combine_rows(&matrix, Windows::POINT, &on_rows), plain.collect::<Vec<Fr>>());
            }
        }
    }
}
