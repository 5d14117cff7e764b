//! The frame of every file, and the public files. Each has one accepted spelling, and every byte is hostile.

pub(crate) mod codec;
pub mod header;
pub mod keys;
pub mod proof;
pub mod reader;
pub mod seal;
