//! Lanes on AVX-512 IFMA, which multiplies eight pairs of 52-bit limbs at once.
//!
//! The arithmetic is written over the few instructions of `vector`. `avx512` has the real ones, and `stand_in` plain
//! ones, over which any machine tests the rest.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
mod convert;
mod lanes;
mod packed;
#[cfg(test)]
mod stand_in;
mod sums;
mod vector;

#[cfg(target_arch = "x86_64")]
pub use avx512::{is_supported, try_call};
#[cfg(test)]
pub use stand_in::StandIn;
