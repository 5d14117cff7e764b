//! The whole argument: commitments, the shards of each part, and one opening.
//!
//! The prover runs `run` too, on its own messages, to learn what it has to open.

mod checks;
pub(crate) mod matrices;
pub mod proof;
pub mod run;
pub(crate) mod sums;
pub(crate) mod verifier;
