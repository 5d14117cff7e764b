//! The whole argument: commitments, the shards of each part, and one opening.

pub(crate) mod commit;
pub(crate) mod knowledge;
pub(crate) mod prover;
pub(crate) mod round;
pub(crate) mod simulator;
pub(crate) mod sizes;
#[cfg(test)]
mod tests;
mod wire;
pub(crate) mod worker;
