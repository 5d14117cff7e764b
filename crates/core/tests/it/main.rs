//! Tests of the core crate through its public API.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod encoding;
mod modp;
mod pairing;
mod signature;
mod transcript;
mod windows;
