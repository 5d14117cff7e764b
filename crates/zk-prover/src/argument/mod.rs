//! The prover's way through the argument: it commits to every shard, answers every shard, and opens one claim.

pub(crate) mod commit;
pub(crate) mod knowledge;
pub(crate) mod prover;
pub(crate) mod round;
pub(crate) mod simulator;
#[cfg(test)]
mod tests;
mod wire;
pub(crate) mod worker;
