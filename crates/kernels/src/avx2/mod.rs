//! Lanes on AVX2 and FMA, whose limbs are integers held exactly in doubles.
//!
//! Two fused multiply-adds give all 96 bits of a product of 48-bit limbs. That is fewer instructions than AVX2's
//! multiplier of 32-bit integers needs, and sums of signed limbs need no masks.

mod columns;
mod convert;
mod lanes;
mod packed;
mod sums;
#[allow(unsafe_code)]
mod vector;

pub use lanes::try_call;
pub use vector::is_supported;
