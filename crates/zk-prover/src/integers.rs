//! Eight integers, which the compiler keeps in the vector registers of the back end that runs them.

use std::ops::{Add, Mul, Sub};

use veridl_kernels::LANES;

/// Their arithmetic wraps, and a factor of a product must fit 32 bits. Whoever uses them bounds the operands.
#[derive(Clone, Copy)]
pub(crate) struct Integers(pub [i64; LANES]);

impl Integers {
    pub const ZERO: Self = Self([0; LANES]);
    pub const ONE: Self = Self([1; LANES]);

    /// `lane(0)` to `lane(7)`. Unlike `from_fn` it is always inlined, and so compiled for the back end.
    #[inline(always)]
    pub fn each(mut lane: impl FnMut(usize) -> i64) -> Self {
        Self([lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident |$a:ident, $b:ident| $lane:expr),*) => {
        $(impl $operator for Integers {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::each(
                    #[inline(always)]
                    |lane| {
                        let ($a, $b) = (self.0[lane], other.0[lane]);
                        $lane
                    },
                )
            }
        })*
    };
}

operators!(
    Add add |a, b| a.wrapping_add(b),
    Sub sub |a, b| a.wrapping_sub(b),
    Mul mul |a, b| i64::from(a as i32).wrapping_mul(i64::from(b as i32))
);

/// Whether every value lies in `[−2^bits, 2^bits)`.
#[inline(always)]
pub(crate) fn all_within(values: &[i64], bits: u32) -> bool {
    let mut all = 0;
    for value in values {
        all |= value.wrapping_add(1 << bits);
    }
    all >> (bits + 1) == 0
}
