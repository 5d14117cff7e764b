//! The prover's cells, computed from a circuit's hints and from what a source gives.

pub(crate) mod cells;
pub(crate) mod checker;
mod matrices;
mod pool;
pub(crate) mod source;
pub(crate) mod units;
mod wide;
