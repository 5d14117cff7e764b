//! Fixed-point encoding, keys, signatures, transcripts and pairing checks for VeriDL.
//!
//! The curve is BLS12-381. `g` generates G1, `h` generates G2, and `p` is the prime order of both.

#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing)]

pub mod encoding;
pub mod fixed;
pub mod foreign;
pub mod keys;
pub mod modp;
pub mod pairing;
pub mod progress;
pub mod random;
pub mod signature;
pub mod synopsis;
pub mod text;
pub mod transcript;
pub mod windows;
