//! Each layer of the argument on its own, with both parties.

mod channel;
pub(crate) mod gadgets;
mod lookup;
mod opening;
mod pool;
mod sumcheck;
pub(crate) mod support;
mod tiles;
mod wide_cells;
