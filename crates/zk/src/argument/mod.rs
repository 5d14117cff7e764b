//! The whole argument: commitments, the shards of each part, and one opening.
//!
//! `run` and `verifier` are the verifier's. The prover runs them too, on its own messages, to learn what it
//! has to open.

mod commit;
mod proof;
mod prover;
mod round;
mod run;
#[cfg(any(test, feature = "attacks"))]
pub mod simulator;
mod sizes;
#[cfg(test)]
mod tests;
mod verifier;
mod wire;
mod worker;

pub use commit::commit_signed;
pub use prover::{Knowledge, Progress, prove};
pub use round::{Crew, Round, alone};
pub use run::{Claims, Factor, MatrixClaim, Run, Statement};
pub use verifier::verify;
pub use worker::{Step, Worker};
