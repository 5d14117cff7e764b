//! The owner's and the server's parts of the `zk` scheme, on threads, ranks and checkpoints.

pub(crate) mod assistant;
mod checkpoint;
mod crew;
mod orders;
pub(crate) mod owner;
mod plan_hash;
pub(crate) mod prover;
pub(crate) mod sizes;
mod steps;
#[cfg(test)]
mod tests;
