//! The prover of VeriDL's zero-knowledge argument: the witness, its commitments, the rounds of each sumcheck, and
//! the workers that share them out. `veridl_zk` has the circuits and the protocol itself.

mod argument;
mod folds;
mod fractions;
mod integers;
pub mod measure;
mod opening;
mod pedersen;
mod scratch;
mod secret;
mod shard;
mod small;
mod sumcheck;
mod tables;
#[cfg(test)]
mod tests;
mod vectors;
mod witness;
mod zero_check;

pub use argument::commit::{commit_signed, opens_signed};
pub use argument::knowledge::{Knowledge, Progress};
pub use argument::prover::prove;
pub use argument::round::{Executor, LoadAnswer, Round, alone, results_bytes};
pub use argument::simulator::{opened_total, simulate};
pub use argument::worker::{ShardTask, Worker};
pub use secret::Secret;
pub use witness::cells::Witness;
pub use witness::checker::{Broken, broken, inspect};
pub use witness::source::Source;
