//! The file formats. Each file has one accepted spelling, and every byte of it is treated as hostile.

pub(crate) mod arrays;
mod chain;
pub(crate) mod codec;
mod header;
mod job;
mod keys;
mod proof;
pub(crate) mod reader;
pub(crate) mod seal;
mod signature;
mod trail;

pub use header::{FORMAT_VERSION, FileError, Kind};
pub use job::Job;
pub use keys::KeyFile;
pub(crate) use proof::Proof;
pub use proof::{ModelHash, ProofHead};
pub use signature::SignedTerms;
pub use trail::{Trail, TrailError, TrailHash};
pub(crate) use trail::{TrailWriter, describe_trail};
