//! Tests of the crate through its public interface.

#![allow(clippy::unwrap_used, clippy::panic)]

mod adaptive;
mod convolution;
mod curves;
mod exactness;
mod file;
mod layers;
mod pieces;
mod product;
mod schedule;
mod support;
mod terms;
mod training;
mod twin;
