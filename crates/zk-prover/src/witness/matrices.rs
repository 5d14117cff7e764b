//! The witness's products with matrices: public ones, hidden ones, and each step's own.

use ndarray::{Array2, ArrayView2, Axis, aview1, s};
use rayon::prelude::*;
use veridl_zk::circuit::forms::require_shape;
use veridl_zk::{Error, Expr, Matrix, Tiled};

use super::cells::Witness;

impl Witness<'_> {
    /// `matrix · input`, which is `width` units wide, in standard layout.
    pub(super) fn multiply(
        &self,
        name: &str,
        width: usize,
        matrix: Matrix,
        input: &Expr,
    ) -> Result<Array2<i64>, Error> {
        let matrix = match matrix {
            Matrix::Public(index) => self.public.get(index).map(|matrix| matrix.view()),
            Matrix::Hidden(index) => self.source.hidden_matrix(index),
            Matrix::OfStep { index, transposed } => {
                let product = self.multiply_by_steps(&self.circuit.matrices[index], transposed, input);
                return product.ok_or_else(|| Error::Overflow(name.to_owned()));
            }
        };
        let (matrix, cells) = (require_shape(matrix, [width, input.width()])?, self.evaluate(input));
        let cells = ArrayView2::from_shape((input.width(), self.shard.height), &cells);
        let cells = cells.or(Err(Error::Misfit("a matrix's input does not fill its shard")))?;
        let product = self.source.multiply(matrix, cells).ok_or_else(|| Error::Overflow(name.to_owned()))?;
        Ok(if product.is_standard_layout() { product } else { product.as_standard_layout().into_owned() })
    }

    /// Each step's own matrix times its rows of `input`, or `None` if that overflows.
    fn multiply_by_steps(&self, matrix: &Tiled, transposed: bool, input: &Expr) -> Option<Array2<i64>> {
        let (height, size, tiles) = (self.shard.height, self.circuit.batches?.size, matrix.tiles);
        let (entries, cells) = (self.units(&matrix.cells), self.evaluate(input));
        let cells = ArrayView2::from_shape((input.width(), height), &cells).ok()?;
        let mut product = Array2::zeros((tiles.shape[usize::from(transposed)], height));
        let steps = product.axis_chunks_iter_mut(Axis(1), size).into_par_iter();
        let steps =
            steps.zip(cells.axis_chunks_iter(Axis(1), size)).enumerate().take(self.shard.rows.len() / size);
        steps.try_for_each(|(step, (mut product, cells))| {
            let (mut own, mut tile) = (Array2::zeros(tiles.shape), vec![0; size]);
            for unit in 0..tiles.units() {
                tile.fill(0);
                entries.read(unit, step * size, &mut tile);
                for (k, columns, rows) in tiles.runs(unit) {
                    own.slice_mut(s![k, columns]).assign(&aview1(&tile[rows]));
                }
            }
            let own = if transposed { own.t() } else { own.view() };
            self.source.multiply(own, cells).map(|sums| product.assign(&sums))
        })?;
        Some(product)
    }
}
