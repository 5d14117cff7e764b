//! Where the cells come from that a circuit cannot compute.

use std::ops::Range;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, s};
use veridl_zk::Block;
use veridl_zk::layout::Shard;

/// What the prover knows about one part of a statement.
pub trait Source: Sync {
    /// Called on each block in turn, with its cells for these rows as `[unit, row]`. Fills the signed and
    /// given blocks; the others hold what the circuit computed. Later blocks are computed from what it leaves.
    fn fill(&self, block: &Block, rows: Range<usize>, cells: ArrayViewMut2<i64>);

    /// Lets a cheating prover write to a block's padding rows.
    #[cfg(test)]
    fn fill_padding(&self, _block: &Block, _cells: ArrayViewMut2<i64>) {}

    /// The hidden matrix of this index.
    fn hidden_matrix(&self, _index: usize) -> Option<ArrayView2<'_, i64>> {
        None
    }

    /// The exact product, or `None` if it overflows.
    fn multiply(&self, left: ArrayView2<i64>, right: ArrayView2<i64>) -> Option<Array2<i64>> {
        let exact = left.mapv(i128::from).dot(&right.mapv(i128::from));
        exact.iter().all(|value| i64::try_from(*value).is_ok()).then(|| exact.mapv(|value| value as i64))
    }
}

/// Hands a block's real rows to the source.
pub(crate) fn fill(source: &dyn Source, shard: &Shard, block: &Block, cells: &mut [i64]) {
    if let Ok(mut cells) = ArrayViewMut2::from_shape((block.width, shard.height), cells) {
        source.fill(block, shard.rows.clone(), cells.slice_mut(s![.., ..shard.rows.len()]));
        #[cfg(test)]
        source.fill_padding(block, cells.slice_mut(s![.., shard.rows.len()..]));
    }
}
