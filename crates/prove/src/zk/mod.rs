//! The owner's and the server's parts of the `zk` scheme, on threads, ranks and checkpoints.

pub(crate) mod assistant;
pub(crate) mod checkpoint;
mod coordinator;
mod messages;
pub(crate) mod owner;
mod plan_hash;
pub(crate) mod prover;
mod steps;
#[cfg(test)]
mod tests;
