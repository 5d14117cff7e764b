//! Circuits, and the verifier of VeriDL's zero-knowledge argument.
//!
//! The argument shows that a [`Circuit`] over small integers holds on every row of a committed table, and that
//! sums over those rows are related as a [`Statement`] says. It knows nothing of networks. `docs/zk-argument.md`
//! gives the protocol, its soundness error and its simulator. The cryptography has had no outside audit.
//!
//! Both parties run the same protocol code. The modules are public, and hidden here, so that `veridl-zk-prover`
//! can supply its side of each step.

#![forbid(unsafe_code)]
// The workspace denies `unwrap`, `expect` and `panic!`.
#![deny(clippy::indexing_slicing, clippy::unreachable)]

#[doc(hidden)]
pub mod argument;
#[doc(hidden)]
pub mod circuit;
mod costs;
mod error;
#[doc(hidden)]
pub mod generators;
#[doc(hidden)]
pub mod hiding;
#[doc(hidden)]
pub mod implied;
mod integers;
#[doc(hidden)]
pub mod layout;
#[doc(hidden)]
pub mod linear;
#[doc(hidden)]
pub mod loan;
#[doc(hidden)]
pub mod lookup;
#[doc(hidden)]
pub mod multilinear;
#[doc(hidden)]
pub mod opening;
mod part;
#[doc(hidden)]
pub mod question;
#[doc(hidden)]
pub mod shard;
mod soundness;
#[doc(hidden)]
pub mod stepwise;
#[doc(hidden)]
pub mod sumcheck;
mod vector;

pub use argument::matrices::MatrixClaim;
pub use argument::run::{Claims, Run, Statement};
pub use argument::sums::{Factor, StepSums};
pub use argument::verifier::verify;
pub use circuit::batches::{Batches, Tiled, Tiles};
pub use circuit::builder::{Block, Circuit};
pub use circuit::expr::{Affine, Expr, Matrix};
pub use circuit::gadgets::Limb;
pub use circuit::limbs::Limbs;
pub use error::Error;
pub use hiding::hidden::Hidden;
pub use layout::Plan;
pub use lookup::table::Table;
pub use part::Part;
pub use vector::{PIECE, Vector, VectorSum};
