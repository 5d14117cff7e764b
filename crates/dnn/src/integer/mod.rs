//! The network in exact integers. The trainers, the provers, `predict` and the pairing verifier all compute with it.

mod backend;
pub(crate) mod gradient;
#[allow(clippy::indexing_slicing, reason = "the indices come from a valid network's windows")]
mod linear;
pub(crate) mod network;
pub(crate) mod output;
#[allow(clippy::indexing_slicing, reason = "the indices come from a valid network's windows")]
mod pooling;
pub(crate) mod product;
mod rounding;
#[allow(clippy::indexing_slicing)]
pub(crate) mod stream;
