//! Integers as exponents: `[x] = x mod p`.
//!
//! An equation between integers holds mod `p` whatever their signs. The converse needs both sides to lie strictly
//! between `±p/2`, which [`Bound`] lets a caller establish at compile time.

use ark_bls12_381::Fr;
use ark_ff::PrimeField;

/// `[x]`. No two integers of up to 128 bits share an encoding.
#[inline]
pub fn encode(integer: impl Into<i128>) -> Fr {
    Fr::from(integer.into())
}

/// The integer that a scalar encodes, if it lies strictly between `±2^127`.
pub fn decode(scalar: Fr) -> Option<i128> {
    let small = |scalar: Fr| match scalar.into_bigint().0 {
        [low, high, 0, 0] => i128::try_from(u128::from(high) << 64 | u128::from(low)).ok(),
        _ => None,
    };
    small(scalar).or_else(|| small(-scalar).map(|size| -size))
}

/// `Σ coefficient · [integer]`, over as many pairs as both sides have.
pub fn combination<'a, T: Copy + Into<i128> + 'a>(
    coefficients: &[Fr],
    integers: impl IntoIterator<Item = &'a T>,
) -> Fr {
    coefficients.iter().zip(integers).map(|(coefficient, &integer)| encode(integer) * coefficient).sum()
}

/// The claim that an integer lies strictly between `±2^bits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    bits: u32,
}

impl Bound {
    /// Strictly between `±2^bits`.
    pub const fn new(bits: u32) -> Self {
        Self { bits }
    }

    /// The bound on a product.
    pub const fn times(self, other: Self) -> Self {
        Self::new(self.bits + other.bits)
    }

    /// The bound on a sum of `terms` such integers.
    pub const fn sum_of(self, terms: usize) -> Self {
        Self::new(self.bits + (usize::BITS - terms.saturating_sub(1).leading_zeros()))
    }

    /// Whether the integer is within the bound.
    pub const fn holds(self, integer: i128) -> bool {
        self.bits >= i128::BITS || integer.unsigned_abs() < 1 << self.bits
    }

    /// The bytes that every integer within the bound fits, in two's complement.
    pub const fn bytes(self) -> usize {
        self.bits as usize / 8 + 1
    }

    /// Whether two integers within the bound are equal whenever they are equal mod `p`, as `2^254 < p`.
    pub const fn cannot_wrap(self) -> bool {
        self.bits + 1 < Fr::MODULUS_BIT_SIZE
    }
}
