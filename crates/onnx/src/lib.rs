//! A model and its schema as one ONNX graph that takes raw columns.

#![forbid(unsafe_code)]

mod export;
mod graph;
mod inputs;
mod network;
mod proto;
mod warnings;

pub use export::{Onnx, to_onnx};
