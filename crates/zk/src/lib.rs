//! Circuits, and the verifier of VeriDL's zero-knowledge argument.
//!
//! The argument shows that a [`Circuit`] over small integers holds on every row of a committed table, and that
//! sums over those rows are related as a [`Statement`] says. It knows nothing of networks. `docs/zk.md`
//! gives the protocol, its soundness error and its simulator. The cryptography has had no outside audit.
//!
//! Both parties run the same protocol code. A statement needs only the names at the crate's root. The modules are public
//! so that `veridl-zk-prover` can supply its side of each phase.
//!
//! A *coefficient* is a random multiplier, and `on_x` is the coefficient of each `x`. A transcript's labels are part of
//! the proof's format, and call a coefficient a "weight".

#![forbid(unsafe_code)]
// The workspace denies `unwrap`, `expect` and `panic!`.
#![deny(clippy::indexing_slicing, clippy::unreachable)]
#![allow(missing_docs, reason = "a type's equation explains its fields")]

pub mod argument;
pub mod batch_opening;
pub mod circuit;
mod costs;
pub mod error;
pub mod generators;
pub mod hiding;
pub mod implied;
mod integers;
pub mod layout;
pub mod lookup;
pub mod multilinear;
pub mod opening;
mod part;
pub mod question;
pub mod shard;
mod soundness;
pub mod stepwise;
pub mod sumcheck;
mod vector;

pub use argument::matrices::MatrixClaim;
pub use argument::run::{Claims, Run, Statement};
pub use argument::sums::{Factor, StepSums};
pub use argument::verifier::verify;
pub use circuit::batches::{Batches, Tiled, Tiles};
pub use circuit::builder::{Block, Circuit};
pub use circuit::expr::{Affine, Expr, Matrix, MatrixProduct};
pub use circuit::gadgets::Limb;
pub use circuit::limbs::Limbs;
pub use circuit::pool::Pooled;
pub use circuit::windows::Patches;
pub use error::Error;
pub use hiding::hidden::Hidden;
pub use layout::Plan;
pub use lookup::table::Table;
pub use part::Part;
pub use vector::{PIECE, Vector, VectorSum};
