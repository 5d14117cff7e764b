//! The instructions that the IFMA kernels are made of.

use std::ops::{Add, BitAnd, BitOr, Sub};

use crate::unrolled::unrolled;

/// Eight words. Sums and differences wrap, and bit i of a mask stands for word i.
pub trait Vector:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
{
    fn new(words: [u64; 8]) -> Self;
    fn words(self) -> [u64; 8];

    /// self plus the low 52 bits of the product of the low 52 bits of `a` and of `b`.
    fn plus_low(self, a: Self, b: Self) -> Self;
    /// The same with the product's high 52 bits.
    fn plus_high(self, a: Self, b: Self) -> Self;

    /// A shift by 64 or more leaves only zeros, or only the sign.
    fn shift_left(self, bits: usize) -> Self;
    fn shift_right(self, bits: usize) -> Self;
    fn shift_right_signed(self, bits: usize) -> Self;

    /// The mask of the words that are negative, and of those that are zero.
    fn negatives(self) -> u8;
    fn zeros(self) -> u8;
    /// Takes the words in `mask` from `other`.
    fn blend(self, mask: u8, other: Self) -> Self;
    /// Picks from the sixteen words of `self` and then `next`, by the low four bits of each index.
    fn pick(self, next: Self, indices: Self) -> Self;

    fn prefetch(line: *const u8);
    /// Runs `work`, an `#[inline(always)]` closure, in a function that is compiled for these instructions.
    fn enabled<T>(work: impl FnOnce() -> T) -> T;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self::new([word; 8])
    }
}

/// Transposes an 8 × 8 matrix of words.
#[inline(always)]
pub fn transpose<V: Vector>(mut rows: [V; 8]) -> [V; 8] {
    // Each pass takes neighbouring rows apart: first word by word, then twice in pairs of words.
    const PAIRS: [[u64; 8]; 2] = [[0, 1, 4, 5, 8, 9, 12, 13], [2, 3, 6, 7, 10, 11, 14, 15]];
    const PASSES: [[[u64; 8]; 2]; 3] =
        [[[0, 8, 2, 10, 4, 12, 6, 14], [1, 9, 3, 11, 5, 13, 7, 15]], PAIRS, PAIRS];
    unrolled!(pass < 3, {
        let before = rows;
        unrolled!(i < 8, {
            rows[i] = before[i % 4 * 2].pick(before[i % 4 * 2 + 1], V::new(PASSES[pass][i / 4]))
        });
    });
    rows
}
