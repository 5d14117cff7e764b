//! The `zk` scheme: the whole claim as two circuits, proved by `veridl_zk`. `docs/zk.md` lists every constraint.
//!
//! `network` and `functions` are the circuit of one row of data, and `update` that of one parameter. `claim`
//! ties the two to each other and to E1 and E2. With `verifier`, those are all that a verifier runs.

mod assistant;
mod checkpoint;
mod claim;
mod crew;
mod functions;
mod network;
mod orders;
mod owner;
mod plan_hash;
mod prover;
mod sizes;
#[cfg(test)]
mod tests;
mod update;
mod verifier;

pub use assistant::assist;
pub use claim::{MAX_ZK_UNITS, MAX_ZK_WORK};
pub(crate) use claim::{check_size, plan};
pub(crate) use owner::sign_rows;
pub(crate) use prover::{first_broken, prove, prover_needs};
pub use verifier::ZkError;
pub(crate) use verifier::verify;
