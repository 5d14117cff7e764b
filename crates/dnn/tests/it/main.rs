//! Tests of the crate through its public interface.

#![allow(clippy::unwrap_used, clippy::panic)]

mod adaptive;
mod curves;
mod defaults;
mod exactness;
mod file;
mod floats;
mod pieces;
mod product;
mod schedule;
mod steadiness;
mod support;
mod terms;
mod training;
mod twin;
