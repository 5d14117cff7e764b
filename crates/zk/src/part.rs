//! The parts of a statement, and how each is cut into shards.

use std::ops::Range;

use serde::Serialize;
use veridl_kernels::LANES;

use crate::circuit::builder::Circuit;
use crate::error::Error;

/// One circuit over some rows.
#[derive(Clone, Debug, Serialize)]
pub struct Part {
    /// What holds on each row. It has at least one lookup.
    pub circuit: Circuit,
    /// The number of rows.
    pub rows: usize,
    /// The rows in every shard but the last: a power of two, at least 8 and at least a step's.
    pub shard_rows: usize,
    /// The number of products that the statement passes to [`crate::Run::next_part`] or [`crate::Run::next_steps`].
    pub products: usize,
}

/// The rows and the height of each shard of a part.
pub(crate) fn cut(part: &Part) -> impl Iterator<Item = (Range<usize>, usize)> {
    let step = part.shard_rows;
    (0..part.rows).step_by(step).map(move |start| {
        let rows = step.min(part.rows - start);
        let height = rows.next_power_of_two().max(LANES);
        (start..start + rows, height)
    })
}

/// Whether a part follows one of steps, which reads its signed cells.
pub(crate) fn lends(parts: &[Part], part: usize) -> bool {
    part.checked_sub(1)
        .and_then(|before| parts.get(before))
        .is_some_and(|part| part.circuit.batches.is_some())
}

/// Refuses parts that cannot be cut as they say, and steps without the rows that they read.
pub(crate) fn validate(parts: &[Part]) -> Result<(), Error> {
    for (index, Part { circuit, rows, shard_rows, .. }) in parts.iter().enumerate() {
        circuit.validate()?;
        let size = circuit.batches.map_or(1, |batches| batches.size);
        let whole = size.is_power_of_two() && rows % size == 0;
        if !(whole && shard_rows.is_power_of_two() && *shard_rows >= size.max(LANES)) {
            return Err(Error::Misfit("the height of a shard or a step"));
        }
        let Some(batches) = circuit.batches else { continue };
        let lender = parts.get(index + 1).filter(|next| next.circuit.batches.is_none() && next.rows > 0);
        if lender.map(|next| (next.rows, next.circuit.signed_columns))
            != Some((batches.rows, circuit.signed_columns))
        {
            return Err(Error::Misfit("the rows that the steps read"));
        }
    }
    Ok(())
}
