//! The honest choice in each pooling window.

use rayon::prelude::*;
use veridl_zk::{Affine, Block, Error};

use super::cells::{MIN_CELLS, Witness};

impl Witness<'_> {
    /// The value of [`Hint::Largest`](veridl_zk::circuit::builder::Hint::Largest) in each cell of `block`, and the slot that it
    /// came from: −1 for a rectifier's 0.
    pub(super) fn pool(
        &self,
        block: &Block,
        slots: &[Affine],
        bits: u32,
        rectify: bool,
    ) -> Result<(Vec<i64>, Vec<i64>), Error> {
        let (cells, half) = (block.width * self.shard.height, (1i64 << bits) >> 1);
        let (mut largest, mut picked) = (vec![if rectify { 0 } else { i64::MIN }; cells], vec![-1; cells]);
        for (slot, sums) in (0..).zip(slots) {
            let windows =
                (&mut largest, &mut picked, self.evaluate_affine(block.name(), sums)?).into_par_iter();
            windows.with_min_len(MIN_CELLS).for_each(|(largest, picked, sum)| {
                let rounded = sum.wrapping_add(half) >> bits;
                (*largest, *picked) = if rounded > *largest { (rounded, slot) } else { (*largest, *picked) };
            });
        }
        Ok((largest, picked))
    }
}
