//! The `zk` scheme: each claim as circuits, checked by `veridl_zk`. `docs/zk.md` lists every constraint.
//!
//! There are four circuits: `network` for a training row, `score` for a test row, `steps` for a row of a step, and
//! `update` for a parameter. The first three run the network on `backend`, and then its `head`.
//! A job without losses has `bare_rows` in the place of `network`.
//! `claim` ties the circuits to each other and to E1 and E2, `chain` ties each step to the next, and `equation`
//! collects what all of them ask of the weights.
//! `parts` gathers the circuits of a job, within the limits of `sizes`.

mod backend;
mod bare_rows;
mod chain;
mod claim;
mod equation;
mod functions;
pub mod gradient;
mod head;
pub mod matrices;
pub mod network;
pub mod parts;
pub mod pieces;
mod score;
pub(crate) mod sizes;
pub mod steps;
#[cfg(test)]
mod tests;
pub mod update;
pub mod verifier;
