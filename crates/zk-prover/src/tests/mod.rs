//! Each layer of the argument on its own, with both parties.

mod channel;
pub(crate) mod gadgets;
mod lookup;
mod opening;
mod sumcheck;
pub(crate) mod support;
mod wide_cells;
