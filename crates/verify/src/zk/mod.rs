//! The `zk` scheme: the whole claim as two circuits, checked by `veridl_zk`. `docs/zk.md` lists every constraint.
//!
//! `network` and `functions` are the circuit of one row of data, and `update` that of one parameter. `claim`
//! ties the two to each other and to E1 and E2.

pub mod claim;
mod functions;
pub mod network;
#[cfg(test)]
mod tests;
pub mod update;
pub mod verifier;
