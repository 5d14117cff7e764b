//! The kernels as lanes.

use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};

use super::packed::{Coordinates, Packed, Scalars, carry};
use super::sums::{Coefficient, Dot, Multiplier, combine};
use super::vector::{Vector, transpose};
use crate::lanes::{BaseLanes, LANES, Lanes, cache_lines, kernel};
use crate::prime::Prime;
use crate::unrolled::unrolled;

macro_rules! operators {
    ($($operator:ident $method:ident $kernel:ident),*) => {
        $(impl<V: Vector, F: Prime, const N: usize> $operator for Packed<V, F, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                kernel!(V::enabled, self.$kernel(&other))
            }
        })*
    };
}

operators!(Add add plus, Sub sub minus, Mul mul product);

impl<V: Vector> Lanes for Scalars<V> {
    type Base = Coordinates<V>;
    type Multiplier = Multiplier;
    type Dot = Dot<V>;
    type Coefficient = Coefficient<V>;

    #[inline(always)]
    fn zero() -> Self {
        Self::of_limbs(&[0; 5])
    }

    #[inline(always)]
    fn from_scalars(values: [Fr; LANES]) -> Self {
        kernel!(V::enabled, Self::pack(&values))
    }

    #[inline(always)]
    fn to_scalars(self) -> [Fr; LANES] {
        kernel!(V::enabled, self.unpack())
    }

    #[inline(always)]
    fn unzip(&self, next: &Self) -> (Self, Self) {
        let (even, odd) = ([0, 2, 4, 6, 8, 10, 12, 14], [1, 3, 5, 7, 9, 11, 13, 15]);
        kernel!(V::enabled, (self.pick(next, even), self.pick(next, odd)))
    }

    #[inline(always)]
    fn mul_add_mul(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        kernel!(V::enabled, Self::new(carry(Self::products([[a, b], [c, d]]))))
    }

    fn multiplier(value: Fr) -> Multiplier {
        Multiplier::new(value)
    }

    #[inline(always)]
    fn mul_add(&self, multiplier: &Multiplier, addend: &Self) -> Self {
        kernel!(V::enabled, multiplier.apply(self, addend))
    }

    #[inline(always)]
    fn dot_zero() -> Dot<V> {
        Dot::new(Self::zero())
    }

    #[inline(always)]
    fn dot_add(sum: &mut Dot<V>, a: &Self, b: &Self) {
        kernel!(V::enabled, sum.add(a, b))
    }

    #[inline(always)]
    fn dot_finish(sum: &Dot<V>) -> Self {
        sum.finish()
    }

    #[inline(always)]
    fn coefficient(self) -> Coefficient<V> {
        kernel!(V::enabled, Coefficient::new(&self))
    }

    #[inline(always)]
    fn combine(coefficients: &[Coefficient<V>], integers: &[[i64; LANES]]) -> Self {
        kernel!(V::enabled, combine(coefficients, integers))
    }

    #[inline(always)]
    fn prefetch<T>(address: *const T) {
        cache_lines(address).for_each(V::prefetch);
    }

    #[inline(always)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        V::enabled(work)
    }
}

/// The eight limbs of one coordinate: one cache line.
#[derive(Clone, Copy)]
pub struct Line<V>(V);

impl<V: Vector> Default for Line<V> {
    fn default() -> Self {
        Self(V::splat(0))
    }
}

impl<V: Vector> BaseLanes for Coordinates<V> {
    /// Below 4p.
    type Factor = Self;
    type Stored = Line<V>;

    #[inline(always)]
    fn from_elements(values: [Fq; LANES]) -> Self {
        kernel!(V::enabled, Self::pack(&values))
    }

    #[inline(always)]
    fn to_elements(self) -> [Fq; LANES] {
        kernel!(V::enabled, self.unpack())
    }

    #[inline(always)]
    fn square(self) -> Self {
        kernel!(V::enabled, Self::new(carry(self.square_columns())))
    }

    #[inline(always)]
    fn difference(&self, other: &Self) -> Self {
        kernel!(V::enabled, Self::new(carry(Self::subtract(self.0, other))))
    }

    #[inline(always)]
    fn as_factor(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn set_product(&mut self, a: &Self, factor: &Self) {
        kernel!(V::enabled, *self = a.product(factor))
    }

    #[inline(always)]
    fn square_minus(&self, a: &Self, b: &Self) -> Self {
        kernel!(V::enabled, Self::reduce(Self::subtract(Self::subtract(self.square_columns(), a), b)))
    }

    #[inline(always)]
    fn times_minus(&self, factor: &Self, a: &Self) -> Self {
        kernel!(V::enabled, Self::reduce(Self::subtract(Self::products([[self, factor]]), a)))
    }

    #[inline(always)]
    fn negate(&mut self, lanes: u8) {
        kernel!(V::enabled, *self = self.blend(lanes, &Self::of_limbs(&[0; 8]).minus(self)))
    }

    #[inline(always)]
    fn may_be_zero_or_equal(&self, other: &Self) -> bool {
        let (a, b) = (self.0[0], other.0[0]);
        kernel!(
            V::enabled,
            Self::may_be_multiple(a) | Self::may_be_multiple(b) | Self::may_be_multiple(a - b) != 0
        )
    }

    #[inline(always)]
    fn gather(&mut self, values: [&Line<V>; LANES]) {
        let mut rows = [V::splat(0); LANES];
        unrolled!(i < LANES, { rows[i] = values[i].0 });
        kernel!(V::enabled, self.0 = transpose(rows))
    }

    #[inline(always)]
    fn scatter(&self) -> [Line<V>; LANES] {
        let (rows, mut lines) = (kernel!(V::enabled, transpose(self.0)), [Line::default(); LANES]);
        unrolled!(i < LANES, { lines[i].0 = rows[i] });
        lines
    }
}
