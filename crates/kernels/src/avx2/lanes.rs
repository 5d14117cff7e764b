//! The kernels as lanes.

use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};

use super::packed::{Coordinates, Packed, Scalars, Wide};
use super::sums::{Coefficient, Dot, Multiplier, combine};
use super::vector::{Eight, Four, enabled, is_supported, prefetch};
use crate::lanes::{BaseLanes, LANES, Lanes, WithLanes, cache_lines, kernel};
use crate::prime::Prime;
use crate::unrolled::unrolled;

/// Does `work` if the CPU has the instructions, and otherwise hands it back.
pub fn try_call<W: WithLanes>(work: W) -> Result<W::Output, W> {
    if is_supported() { Ok(work.call::<Scalars>()) } else { Err(work) }
}

macro_rules! operators {
    ($($operator:ident $method:ident $kernel:ident),*) => {
        $(impl<F: Prime, const N: usize, const BITS: usize> $operator for Packed<F, N, BITS> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                kernel!(enabled, self.$kernel(&other))
            }
        })*
    };
}

operators!(Add add plus, Sub sub minus);

impl<F: Prime, const N: usize, const BITS: usize> Mul for Packed<F, N, BITS> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        product(&self, &other)
    }
}

// A product is thousands of bytes of code, so each kind of one is compiled once, and called.
#[inline(never)]
fn product<F: Prime, const N: usize, const BITS: usize>(
    a: &Packed<F, N, BITS>,
    b: &Packed<F, N, BITS>,
) -> Packed<F, N, BITS> {
    kernel!(enabled, a.product(b))
}

impl Lanes for Scalars {
    type Base = Coordinates;
    type Multiplier = Multiplier;
    type Dot = Dot;
    type Coefficient = Coefficient;

    #[inline(always)]
    fn zero() -> Self {
        Self::ZERO
    }

    fn from_scalars(values: [Fr; LANES]) -> Self {
        kernel!(enabled, Self::pack(&values))
    }

    fn to_scalars(self) -> [Fr; LANES] {
        kernel!(enabled, self.unpack())
    }

    #[inline(always)]
    fn unzip(&self, next: &Self) -> (Self, Self) {
        kernel!(enabled, {
            let (mut even, mut odd) = (Self::ZERO, Self::ZERO);
            unrolled!(i < 6, {
                unrolled!(half < 2, {
                    let both = [self, next][half].0[i].unzip();
                    even.0[i].set_half(half, both.0);
                    odd.0[i].set_half(half, both.1);
                });
            });
            (even, odd)
        })
    }

    fn mul_add_mul(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        kernel!(enabled, Self::new(Self::carry(Self::products([[a, b], [c, d]]))))
    }

    fn multiplier(value: Fr) -> Multiplier {
        Multiplier::new(value)
    }

    fn mul_add(&self, multiplier: &Multiplier, addend: &Self) -> Self {
        kernel!(enabled, multiplier.apply(self, addend))
    }

    #[inline(always)]
    fn dot_zero() -> Dot {
        Dot::ZERO
    }

    fn dot_add(sum: &mut Dot, a: &Self, b: &Self) {
        kernel!(enabled, sum.add(a, b))
    }

    fn dot_finish(sum: &Dot) -> Self {
        sum.finish()
    }

    fn coefficient(self) -> Coefficient {
        kernel!(enabled, Coefficient::new(&self))
    }

    fn combine(coefficients: &[Coefficient], integers: &[[i64; LANES]]) -> Self {
        kernel!(enabled, combine(coefficients, integers))
    }

    #[inline(always)]
    fn prefetch<T>(address: *const T) {
        cache_lines(address).for_each(prefetch);
    }

    #[inline(always)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        enabled(work)
    }
}

/// The eight limbs of one coordinate: one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Line(Eight);

impl Default for Line {
    fn default() -> Self {
        Self(Eight::splat(0.0))
    }
}

/// Transposes an 8 × 8 matrix.
#[inline(always)]
fn transpose(rows: [&Eight; 8]) -> [Eight; 8] {
    let mut columns = Coordinates::ZERO.0;
    unrolled!(quarter < 4, {
        let (down, across, mut block) = (quarter / 2, quarter % 2, [Four::splat(0.0); 4]);
        unrolled!(i < 4, { block[i] = rows[4 * down + i].half(across) });
        let block = Four::transpose(block);
        unrolled!(i < 4, { columns[4 * across + i].set_half(down, block[i]) });
    });
    columns
}

impl BaseLanes for Coordinates {
    /// Twice the size of a value, in each limb too.
    type Factor = Self;
    type Stored = Line;

    fn from_elements(values: [Fq; LANES]) -> Self {
        kernel!(enabled, Self::pack(&values))
    }

    fn to_elements(self) -> [Fq; LANES] {
        kernel!(enabled, self.unpack())
    }

    fn square(self) -> Self {
        kernel!(enabled, Self::new(Self::carry(self.square_columns())))
    }

    #[inline(always)]
    fn difference(&self, other: &Self) -> Self {
        kernel!(enabled, Self::new(Self::subtract(self.0, other)))
    }

    #[inline(always)]
    fn as_factor(&self) -> &Self {
        self
    }

    #[inline(never)]
    fn set_product(&mut self, a: &Self, factor: &Self) {
        kernel!(enabled, *self = a.product(factor))
    }

    fn square_minus(&self, a: &Self, b: &Self) -> Self {
        kernel!(enabled, Self::new(Self::reduce(Self::subtract(Self::subtract(self.square_columns(), a), b))))
    }

    fn times_minus(&self, factor: &Self, a: &Self) -> Self {
        kernel!(enabled, Self::new(Self::reduce(Self::subtract(Self::products([[self, factor]]), a))))
    }

    #[inline(always)]
    fn negate(&mut self, lanes: u8) {
        let signs = Eight::new(std::array::from_fn(|i| f64::from(1 - 2 * i32::from(lanes >> i & 1))));
        kernel!(enabled, unrolled!(i < 8, { self.0[i] = self.0[i] * signs }))
    }

    /// Zero is 0, and equal elements differ by 0 or ±p. Only the lowest limbs are compared.
    #[inline(always)]
    fn may_be_zero_or_equal(&self, other: &Self) -> bool {
        kernel!(enabled, {
            let (a, b) = (self.0[0], other.0[0]);
            let gap = Wide::<48>::split(a - b).0.abs();
            // A product of integers is 0 if one of them is, and at least 1 in size if not.
            let product = a * b * gap * (gap - Eight::splat(Self::P[0].abs()));
            !(Eight::splat(0.0) - product.abs()).all_below(0.0)
        })
    }

    #[inline(always)]
    fn gather(&mut self, values: [&Line; LANES]) {
        kernel!(enabled, self.0 = transpose(values.map(|line| &line.0)))
    }

    #[inline(always)]
    fn scatter(&self) -> [Line; LANES] {
        kernel!(enabled, {
            let (rows, mut lines) = (transpose(self.0.each_ref()), [Line::default(); LANES]);
            unrolled!(i < LANES, { lines[i].0 = rows[i] });
            lines
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::packed::balanced;
    use super::*;
    use crate::prime::{Words, combine, power_of_two};

    /// Only an element next to p/2 has two spellings, so random operands never show them.
    #[test]
    fn both_spellings_of_a_half_are_found_equal() {
        if !is_supported() {
            return;
        }
        // (p + 1)/2, and (p − 1)/2 or a neighbour of it to negate.
        let half: Words = power_of_two(-1, Fq::P);
        let above = Coordinates::of_limbs(&balanced(half, 48));
        for (less, equal) in [(1, true), (2, false)] {
            let mut below =
                Coordinates::of_limbs(&balanced(combine(1, half, -less, power_of_two(0, Fq::P)), 48));
            below.negate(u8::MAX);
            assert_eq!(above.to_elements() == below.to_elements(), equal);
            assert_eq!([above.may_be_zero_or_equal(&below), below.may_be_zero_or_equal(&above)], [equal; 2]);
        }
    }
}
