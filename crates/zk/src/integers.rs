//! Scalars times a matrix of integers, with one reduction for each column.

use ark_bls12_381::Fr;
use ndarray::{ArrayRef2, ArrayView2, Axis};
use rayon::prelude::*;
use veridl_kernels::IntegerSum;

/// The columns of one task, whose sums stay in the first-level cache.
const COLUMNS: usize = 128;

/// `Σ_k on_rows_k · matrix[k, j]` for each column `j`.
pub(crate) fn combine_rows(matrix: &ArrayRef2<i64>, on_rows: &[Fr]) -> Vec<Fr> {
    let combine = |columns: ArrayView2<i64>| {
        let mut sums = vec![IntegerSum::default(); columns.ncols()];
        for (row, coefficient) in columns.outer_iter().zip(on_rows) {
            let sums = ndarray::Zip::from(&mut sums).and(row);
            sums.for_each(|sum, entry| sum.add(coefficient, *entry));
        }
        sums.into_iter().map(IntegerSum::finish)
    };
    matrix.axis_chunks_iter(Axis(1), COLUMNS).into_par_iter().flat_map_iter(combine).collect()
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
            for on_rows in [random, vec![Fr::from(-1); matrix.nrows()]] {
                let columns = matrix.columns().into_iter();
                let plain =
                    columns.map(|column| column.iter().zip(&on_rows).map(|(m, w)| Fr::from(*m) * w).sum());
                assert_eq!(combine_rows(&matrix, &on_rows), plain.collect::<Vec<Fr>>());
            }
        }
    }
}
