//! The files that hold secrets: the job and the trail. Each has one accepted spelling, and every byte is hostile.

pub(crate) mod arrays;
mod chain;
pub(crate) mod job;
pub(crate) mod trail;
