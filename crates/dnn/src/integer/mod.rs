//! The network in exact integers. The trainers, the provers, `predict` and the pairing verifier all compute with it.

mod backend;
pub(crate) mod gradient;
pub(crate) mod network;
pub(crate) mod output;
pub(crate) mod product;
mod rounding;
#[allow(clippy::indexing_slicing)]
pub(crate) mod stream;
