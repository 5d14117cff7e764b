//! Exact sums of products of limbs, in base B = 2^BITS.
//!
//! A column's `high` starts so large that a double can only hold its multiples of B. Adding a product to it therefore
//! rounds, and a second fused multiply-add recovers what was lost, at most B/2, for `low`. That is exact while the
//! products of a column add up to less than 2^51·B in size, and the column's value is below 2^53.

use super::vector::{Doubles, ROUNDER};

#[derive(Clone, Copy)]
pub struct Columns<const Q: usize, const BITS: usize, const COUNT: usize> {
    pub high: [Doubles<Q>; COUNT],
    pub low: [Doubles<Q>; COUNT],
}

impl<const Q: usize, const BITS: usize, const COUNT: usize> Columns<Q, BITS, COUNT> {
    pub const BASE: f64 = (1u64 << BITS) as f64;
    const START: Doubles<Q> = Doubles::splat(ROUNDER * Self::BASE);
    /// The compiler drops an addition of −0, but not one of +0.
    pub const ZERO: Self = Self { high: [Self::START; COUNT], low: [Doubles::splat(-0.0); COUNT] };

    #[inline(always)]
    pub fn add(&mut self, column: usize, a: Doubles<Q>, b: Doubles<Q>) {
        let high = a.mul_add(b, self.high[column]);
        self.low[column] = (self.low[column] + a.mul_add(b, self.high[column] - high)).pinned();
        self.high[column] = high;
    }

    /// The low part of a column, and the high part of the one below.
    #[inline(always)]
    pub fn value(&self, column: usize) -> Doubles<Q> {
        let Some(below) = column.checked_sub(1) else { return self.low[0] };
        self.low[column]
            + self.high[below].mul_add(Doubles::splat(1.0 / Self::BASE), Doubles::splat(-ROUNDER))
    }

    /// a·b mod B, between −B/2 and B/2.
    #[inline(always)]
    pub fn low_product(a: Doubles<Q>, b: Doubles<Q>) -> Doubles<Q> {
        a.mul_add(b, Self::START - a.mul_add(b, Self::START))
    }

    /// The digit between −B/2 and B/2, and the carry.
    #[inline(always)]
    pub fn split(value: Doubles<Q>) -> (Doubles<Q>, Doubles<Q>) {
        let carry = value.round_times(1.0 / Self::BASE);
        (carry.mul_add(Doubles::splat(-Self::BASE), value), carry)
    }
}
