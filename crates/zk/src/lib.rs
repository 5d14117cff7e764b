//! Commitments, sumcheck, lookups and hiding for VeriDL's zero-knowledge proofs.
//!
//! This crate proves that a [`Circuit`] over small integers holds on every row of a committed table, and that
//! sums over those rows are related as a [`Statement`] says. It knows nothing of networks. `docs/zk-argument.md`
//! gives the protocol, its soundness error and its simulator. The cryptography has had no outside audit.
//!
//! A verifier's auditor needs `layout`, `argument::{proof, run, verifier}`, `shard`, `lookup::{gkr, table}`,
//! `sumcheck`, `hiding`, `opening` and `circuit::{builder, gadgets, flaws, forms}`, without their provers'
//! files.

mod argument;
mod circuit;
mod error;
mod hiding;
mod lanes;
mod layout;
mod lookup;
pub mod measure;
mod multilinear;
mod opening;
mod pedersen;
mod secret;
mod shard;
mod small;
mod sumcheck;
#[cfg(test)]
mod testing;

#[cfg(any(test, feature = "attacks"))]
pub use argument::simulator::{FIXED_CHALLENGES, opened_total, simulate};
pub use argument::{
    Claims, Crew, Factor, Knowledge, MatrixClaim, Progress, Round, Run, Statement, Step, Worker, alone,
    commit_signed, prove, verify,
};
pub use circuit::{Affine, Block, Broken, Circuit, Expr, LIMB_BITS, Limb, Matrix, Source, Witness};
pub use error::Error;
pub use hiding::Hidden;
pub use layout::{Part, Plan};
pub use lookup::Table;
pub use pedersen::decode_points;
pub use secret::Secret;
