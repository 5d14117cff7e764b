//! The proof of a convolutional network.

mod attacks;
mod completeness;
pub(in crate::zk::tests) mod jobs;
