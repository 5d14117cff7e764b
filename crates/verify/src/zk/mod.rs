//! The `zk` scheme: each claim as circuits, checked by `veridl_zk`. `docs/zk.md` lists every constraint.
//!
//! `network` and `functions` are the circuit of one row of data, and `update` that of one parameter. `claim`
//! ties the two to each other and to E1 and E2. A training adds the circuit of `steps`, their `chain`, and the
//! `score` of a test row. `equation` collects what all of them ask of the weights.
//! `parts` gathers the circuits of a job, within the limits of `sizes`.

mod chain;
mod claim;
mod equation;
mod fields;
mod functions;
pub mod network;
pub mod parts;
pub mod pieces;
mod score;
pub mod sizes;
pub mod steps;
#[cfg(test)]
mod tests;
pub mod update;
pub mod verifier;
