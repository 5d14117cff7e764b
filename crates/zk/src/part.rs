//! The parts of a statement, and how each is cut into shards.

use std::ops::Range;

use serde::Serialize;
use veridl_kernels::LANES;

use crate::circuit::builder::Circuit;
use crate::error::{Error, require_equal, require_size};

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
    (0..part.rows).step_by(part.shard_rows).map(|start| {
        let rows = part.shard_rows.min(part.rows - start);
        let height = rows.next_power_of_two().max(LANES);
        (start..start + rows, height)
    })
}

/// Whether a part follows one of steps, which reads its signed cells.
pub(crate) fn is_read_by_steps(parts: &[Part], part: usize) -> bool {
    let before = part.checked_sub(1).and_then(|before| parts.get(before));
    before.is_some_and(|part| part.circuit.batches.is_some())
}

/// Refuses parts that cannot be cut as they say, and steps without the rows that they read.
pub(crate) fn validate(parts: &[Part]) -> Result<(), Error> {
    for (index, Part { circuit, rows, shard_rows, .. }) in parts.iter().enumerate() {
        circuit.validate()?;
        let size = circuit.batches.map_or(1, |batches| batches.size);
        require_size("the height of a step", 1, *shard_rows, size)?;
        require_size("the height of a shard", LANES, usize::MAX / 2 + 1, *shard_rows)?;
        require_equal("the number of rows after the last whole step", 0, rows % size)?;
        let Some(batches) = circuit.batches else { continue };
        let holder = parts.get(index + 1).filter(|next| next.circuit.batches.is_none() && next.rows > 0);
        let holder = holder.ok_or(Error::Misfit("a part of steps has no rows after it to read"))?;
        require_equal("the number of rows that the steps read", holder.rows, batches.rows)?;
        let (held, read) = (holder.circuit.signed_columns, circuit.signed_columns);
        require_equal("the number of columns that the steps read", held, read)?;
    }
    Ok(())
}
