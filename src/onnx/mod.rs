//! A model and its schema as one ONNX graph that takes raw columns, or pixels.

mod convolution;
mod export;
mod graph;
mod inputs;
mod network;
mod pixels;
mod proto;
mod warnings;

pub use export::Onnx;
pub(crate) use export::to_onnx;
