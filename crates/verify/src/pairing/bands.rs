//! Work on all rows, with one accumulator for each thread and a chunk of rows in memory at a time.

use std::ops::Range;

use rayon::prelude::*;
use veridl_dnn::CHUNK_ROWS;

/// Gives each thread a band of the rows to `work` through. Returns the accumulators, or the error, in row order.
pub fn fold<T: Send, E: Send>(
    rows: usize,
    start: impl Fn() -> T + Sync,
    work: impl Fn(&mut T, Range<usize>) -> Result<(), E> + Sync,
) -> Result<Vec<T>, E> {
    let height = rows.div_ceil(rayon::current_num_threads()).max(1);
    let bands = (0..rows).into_par_iter().step_by(height).map(|top| {
        let (mut state, end) = (start(), rows.min(top + height));
        (top..end)
            .step_by(CHUNK_ROWS)
            .try_for_each(|first| work(&mut state, first..end.min(first + CHUNK_ROWS)))?;
        Ok(state)
    });
    bands.collect::<Vec<_>>().into_iter().collect()
}
