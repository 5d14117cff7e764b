//! The frame of every file, and the public files. Each has one accepted spelling, and every byte is hostile.
//!
//! The prover writes its own files with these modules.

pub(crate) mod header;
pub(crate) mod keys;
pub mod proof;
pub mod reader;
pub mod seal;
pub(crate) mod terms;
pub(crate) mod v1;
mod v2;
pub(crate) mod v3;
pub(crate) mod version;
