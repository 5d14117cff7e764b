//! The witness's products with matrices: public ones, hidden ones, and each step's own.

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, Zip, aview1, s};
use rayon::prelude::*;
use veridl_core::windows::Windows;
use veridl_zk::circuit::forms::require_shape;
use veridl_zk::{Error, Matrix, MatrixProduct, Tiled};

use super::cells::Witness;

/// A convolution is taken so many rows times positions at a time, which keeps its patches in the cache.
const COLUMNS: usize = 512;

impl Witness<'_> {
    /// The value of a product that is `width` units wide, in standard layout.
    pub(super) fn multiply(
        &self,
        name: &str,
        width: usize,
        product: &MatrixProduct,
    ) -> Result<Array2<i64>, Error> {
        let (height, cells) = (self.shard.height, self.evaluate(&product.input));
        let cells = ArrayView2::from_shape((product.input.width(), height), &cells);
        let cells = cells.or(Err(Error::Misfit("a matrix's input does not fill its shard")))?;
        let mut result = Array2::zeros((width, height));
        let mut whole = |matrix| {
            let matrix = require_shape(matrix, product.shape(width))?;
            Ok::<_, Error>(self.apply(product, matrix, cells, result.view_mut()))
        };
        let done = match product.matrix {
            Matrix::Public(index) => whole(self.public.get(index).map(|matrix| matrix.view()))?,
            Matrix::Hidden(index) => whole(self.source.hidden_matrix(index))?,
            Matrix::OfStep { index, .. } => {
                self.apply_by_steps(product, &self.circuit.matrices[index], cells, &mut result)
            }
        };
        done.and(Some(result)).ok_or_else(|| Error::Overflow(name.to_owned()))
    }

    /// Applies each step's own matrix to its rows of `cells`. Gives `None` if that overflows.
    fn apply_by_steps(
        &self,
        product: &MatrixProduct,
        matrix: &Tiled,
        cells: ArrayView2<i64>,
        result: &mut Array2<i64>,
    ) -> Option<()> {
        let (size, tiles, entries) = (self.circuit.batches?.size, matrix.tiles, self.units(&matrix.cells));
        let shape = [tiles.shape[0], tiles.columns.channels * tiles.columns.offsets];
        let steps = result.axis_chunks_iter_mut(Axis(1), size).into_par_iter();
        let steps =
            steps.zip(cells.axis_chunks_iter(Axis(1), size)).enumerate().take(self.shard.rows.len() / size);
        steps.try_for_each(|(step, (result, cells))| {
            let (mut own, mut tile) = (Array2::zeros(shape), vec![0; size]);
            for unit in 0..tiles.units() {
                tile.fill(0);
                entries.read(unit, step * size, &mut tile);
                for (k, columns, rows) in tiles.runs(unit) {
                    own.slice_mut(s![k, columns]).assign(&aview1(&tile[rows]));
                }
            }
            self.apply(product, own.view(), cells, result)
        })
    }

    /// Writes a product with this matrix on some rows into `result`, which holds zeros. Gives `None` if it overflows.
    fn apply(
        &self,
        product: &MatrixProduct,
        matrix: ArrayView2<i64>,
        cells: ArrayView2<i64>,
        mut result: ArrayViewMut2<i64>,
    ) -> Option<()> {
        let (windows, rows) = (product.windows, cells.ncols());
        let matrix = if product.is_transposed() { matrix.reversed_axes() } else { matrix };
        if windows == Windows::POINT {
            return self.source.multiply(matrix, cells).map(|sums| result.assign(&sums));
        }
        // Each side of the matrix has channels with offsets. Its filters have one offset, which reads their own position.
        let [of_result, of_input] = match [windows.of_result(), windows] {
            [filters, channels] if product.is_transposed() => [channels, filters].map(Reads::new),
            sides => sides.map(Reads::new),
        };
        let count = COLUMNS.div_ceil(rows);
        for first in (0..windows.positions()).step_by(count) {
            let positions = first..windows.positions().min(first + count);
            let mut patches = Array2::zeros((matrix.ncols(), positions.len() * rows));
            for (index, mut patch) in patches.outer_iter_mut().enumerate() {
                for (position, mut patch) in positions.clone().zip(patch.axis_chunks_iter_mut(Axis(0), rows))
                {
                    of_input.unit(index, position).inspect(|unit| patch.assign(&cells.row(*unit)));
                }
            }
            for (index, sums) in self.source.multiply(matrix, patches.view())?.outer_iter().enumerate() {
                for (position, sums) in positions.clone().zip(sums.axis_chunks_iter(Axis(0), rows)) {
                    let Some(unit) = of_result.unit(index, position) else { continue };
                    Zip::from(result.row_mut(unit))
                        .and(sums)
                        .for_each(|all, sum| *all = all.wrapping_add(*sum));
                }
            }
        }
        Some(())
    }
}

/// The place that each offset reads at each position, unless that is padding.
struct Reads {
    places: usize,
    table: Array2<Option<usize>>,
}

impl Reads {
    fn new(windows: Windows) -> Self {
        let mut table = Array2::default((windows.offsets(), windows.positions()));
        for (offset, mut places) in table.outer_iter_mut().enumerate() {
            windows.taps(offset).for_each(|(position, place)| places[position] = Some(place));
        }
        Self { places: windows.places(), table }
    }

    /// The unit that a matrix's index, `channel·offsets + offset`, stands for at a position.
    fn unit(&self, index: usize, position: usize) -> Option<usize> {
        let offsets = self.table.nrows();
        Some(index / offsets * self.places + self.table[(index % offsets, position)]?)
    }
}
