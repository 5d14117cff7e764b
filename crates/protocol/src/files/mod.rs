//! The file formats. Each file has one accepted spelling, and every byte of it is treated as hostile.

pub(crate) mod codec;
mod header;
mod job;
mod keys;
mod proof;
pub(crate) mod reader;
mod seal;
mod signature;

pub use header::{FORMAT_VERSION, FileError, Kind};
pub use job::Job;
pub use keys::KeyFile;
pub(crate) use proof::Proof;
pub use proof::{ModelHash, ProofHead};
pub use signature::SignedTerms;
