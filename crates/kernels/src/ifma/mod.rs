//! Lanes on AVX-512 IFMA, which multiplies eight pairs of 52-bit limbs at once.

mod convert;
mod lanes;
mod packed;
mod prime;
mod sums;
mod vector;

pub use lanes::{multiply_seconds, try_call};
