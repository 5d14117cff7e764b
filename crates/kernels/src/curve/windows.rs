//! Cuts integers into signed digits, and picks the digits' width.
//!
//! The digits are Booth's: a window's bits read as a signed number, plus the bit below the window. One of c bits
//! is at most 2^(c−1) in size, and needs no carry from the others.

use ark_bls12_381::Fr;
use ark_ff::{BigInt, PrimeField};

/// A scalar's length as a signed number.
pub const SCALAR_BITS: u32 = Fr::MODULUS_BIT_SIZE + 1;
const WIDEST: u32 = 16;

/// The digit at bits `shift` to `shift + width` of an integer, where `shift` < 64.
#[inline(always)]
pub fn integer_digit(value: i64, shift: u32, width: u32) -> i32 {
    let below = (value << 1 >> shift) as i32 & 1;
    (((value >> shift) as i32) << (32 - width) >> (32 - width)) + below
}

/// The same for a scalar, where `shift` < 256.
#[inline(always)]
pub fn scalar_digit(BigInt(words): &BigInt<4>, shift: u32, width: u32) -> i32 {
    let from = shift.saturating_sub(1);
    let word = |at: u32| u128::from(words.get(at as usize).copied().unwrap_or(0));
    let bits = (word(from / 64) | word(from / 64 + 1) << 64) >> (from % 64);
    integer_digit(bits as i64, shift - from, width)
}

/// How a list of integers is cut up.
#[derive(Clone, Copy)]
pub struct Windows {
    pub width: u32,
    /// The length of the longest integer, sign included.
    bits: u32,
}

impl Windows {
    /// For `count` scalars of full size.
    pub fn for_scalars(count: usize) -> Self {
        Self::cheapest(SCALAR_BITS, count, |_| count)
    }

    /// For these very integers.
    pub fn for_integers(values: &[i64]) -> Self {
        // Four counts side by side, as neighbours tend to have one length and would wait for each other.
        let mut counts = [[0; 4]; 65];
        for (i, &value) in values.iter().enumerate() {
            counts[64 - (value ^ value << 1).leading_zeros() as usize][i % 4] += 1;
        }
        let mut longer = [0; 65];
        for bits in (0..64).rev() {
            longer[bits] = longer[bits + 1] + counts[bits + 1].iter().sum::<usize>();
        }
        let bits = longer.partition_point(|&count| count > 0).max(1);
        Self::cheapest(bits as u32, values.len(), |shift| longer[shift as usize])
    }

    /// `longer(n)` says how many of the `count` integers have more than n bits.
    fn cheapest(bits: u32, count: usize, longer: impl Fn(u32) -> usize) -> Self {
        // In additions: one for each digit, one more for each bucket in use, and a little for passing over the rest.
        let cost = |windows: &Self| -> usize {
            let each = windows.iter().map(|(shift, largest)| (longer(shift), largest as usize));
            each.map(|(digits, buckets)| digits + digits.min(buckets) + buckets / 8 + count / 32).sum()
        };
        (1..=WIDEST).map(|width| Self { width, bits }).min_by_key(cost).unwrap_or(Self { width: 1, bits })
    }

    /// The shift and the largest digit of each window. There is at least one.
    pub fn iter(self) -> impl Iterator<Item = (u32, u32)> {
        let shifts = (0..self.bits).step_by(self.width as usize);
        shifts.map(move |shift| (shift, 1 << (self.width.min(self.bits - shift) - 1)))
    }
}
