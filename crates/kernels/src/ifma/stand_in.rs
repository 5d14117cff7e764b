//! The instructions in plain Rust, so that a machine without them still tests the kernels.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, Sub};

use super::packed::{LIMB_BITS, LIMB_MASK, Scalars};
use super::vector::Vector;

/// The IFMA kernels, on any CPU.
pub type StandIn = Scalars<Plain>;

#[derive(Clone, Copy)]
pub struct Plain([u64; 8]);

macro_rules! operators {
    ($($operator:ident $method:ident $word:path),*) => {
        $(impl $operator for Plain {
            type Output = Self;

            #[inline(never)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|i| $word(self.0[i], other.0[i])))
            }
        })*
    };
}

operators!(Add add u64::wrapping_add, Sub sub u64::wrapping_sub, BitAnd bitand u64::bitand, BitOr bitor u64::bitor);

impl Plain {
    #[inline(never)]
    fn plus_product(self, a: Self, b: Self, shift: usize) -> Self {
        let product = |i: usize| u128::from(a.0[i] & LIMB_MASK) * u128::from(b.0[i] & LIMB_MASK);
        self + Self(from_fn(|i| (product(i) >> shift) as u64 & LIMB_MASK))
    }

    fn mask(self, is: fn(i64) -> bool) -> u8 {
        (0..8).map(|i| u8::from(is(self.0[i].cast_signed())) << i).sum()
    }
}

impl Vector for Plain {
    fn new(words: [u64; 8]) -> Self {
        Self(words)
    }

    fn words(self) -> [u64; 8] {
        self.0
    }

    fn plus_low(self, a: Self, b: Self) -> Self {
        self.plus_product(a, b, 0)
    }

    fn plus_high(self, a: Self, b: Self) -> Self {
        self.plus_product(a, b, LIMB_BITS)
    }

    fn shift_left(self, bits: usize) -> Self {
        Self(self.0.map(|word| word.unbounded_shl(bits as u32)))
    }

    fn shift_right(self, bits: usize) -> Self {
        Self(self.0.map(|word| word.unbounded_shr(bits as u32)))
    }

    #[inline(never)]
    fn shift_right_signed(self, bits: usize) -> Self {
        Self(self.0.map(|word| word.cast_signed().unbounded_shr(bits as u32).cast_unsigned()))
    }

    fn negatives(self) -> u8 {
        self.mask(|word| word < 0)
    }

    fn zeros(self) -> u8 {
        self.mask(|word| word == 0)
    }

    #[inline(never)]
    fn blend(self, mask: u8, other: Self) -> Self {
        Self(from_fn(|i| if mask >> i & 1 == 1 { other.0[i] } else { self.0[i] }))
    }

    #[inline(never)]
    fn pick(self, next: Self, indices: Self) -> Self {
        Self(indices.0.map(|index| [self.0, next.0].as_flattened()[index as usize % 16]))
    }

    fn prefetch(_: *const u8) {}

    #[inline(never)]
    fn enabled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
