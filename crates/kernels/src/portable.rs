//! Lanes for any CPU: eight arkworks elements, side by side.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};
use ark_ff::{AdditiveGroup, BigInt, Field, PrimeField};

use crate::lanes::{BaseLanes, LANES, Lanes};

#[derive(Clone, Copy)]
pub struct Portable<F>([F; LANES]);

// The operators are not inlined: eight copies of a product at every use would only fill the instruction cache.
macro_rules! lane_by_lane {
    ($operator:ident, $method:ident, $assign:tt) => {
        impl<F: Field> $operator for Portable<F> {
            type Output = Self;

            #[inline(never)]
            fn $method(mut self, other: Self) -> Self {
                for (left, right) in self.0.iter_mut().zip(&other.0) {
                    *left $assign right;
                }
                self
            }
        }
    };
}

lane_by_lane!(Add, add, +=);
lane_by_lane!(Sub, sub, -=);
lane_by_lane!(Mul, mul, *=);

/// A little-endian integer that holds 2^64 products of a scalar and a word.
type Wide = [u64; 6];

impl Lanes for Portable<Fr> {
    type Base = Portable<Fq>;
    type Dot = Self;
    /// w·2^128 and its negative, in Montgomery form; `small_finish` divides the factor out.
    type Weight = [[[u64; 4]; 2]; LANES];
    type Small = [Wide; LANES];

    #[inline(always)]
    fn zero() -> Self {
        Self([Fr::ZERO; LANES])
    }

    #[inline(always)]
    fn splat(value: Fr) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn from_scalars(values: [Fr; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_scalars(self) -> [Fr; LANES] {
        self.0
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        let both = [self.0, next.0];
        let both = both.as_flattened();
        (Self(from_fn(|i| both[2 * i])), Self(from_fn(|i| both[2 * i + 1])))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }

    /// These lanes are slow enough for memory to keep up.
    #[inline(always)]
    fn prefetch<T>(_: *const T) {}

    fn mul_add_mul(a: Self, b: Self, c: Self, d: Self) -> Self {
        // arkworks' `sum_of_products` is no faster for this modulus, which has only one spare bit.
        a * b + c * d
    }

    #[inline(always)]
    fn dot_zero() -> Self {
        Self::zero()
    }

    #[inline(always)]
    fn dot_add(sum: &mut Self, a: Self, b: Self) {
        *sum = *sum + a * b;
    }

    #[inline(always)]
    fn dot_finish(sum: Self) -> Self {
        sum
    }

    fn weight(self) -> Self::Weight {
        const SCALE: Fr = Fr::new(BigInt([0, 0, 1, 0]));
        (self * Self([SCALE; LANES])).0.map(|scaled| [scaled.0.0, (-scaled).0.0])
    }

    #[inline(always)]
    fn small_zero() -> Self::Small {
        [[0; 6]; LANES]
    }

    fn small_add(sum: &mut Self::Small, weight: &Self::Weight, integers: &[i64; LANES]) {
        for ((sum, weight), &integer) in sum.iter_mut().zip(weight).zip(integers) {
            add_product(sum, &weight[usize::from(integer < 0)], integer.unsigned_abs());
        }
    }

    fn small_finish(sum: Self::Small) -> Self {
        Self(sum.map(|mut wide| {
            // Two Montgomery steps: (sum + m·r) / 2^128 < 2r.
            for _ in 0..2 {
                let multiple = wide[0].wrapping_mul(Fr::INV);
                add_product(&mut wide, &Fr::MODULUS.0, multiple);
                wide = [wide[1], wide[2], wide[3], wide[4], wide[5], 0];
            }
            // Adding subtracts r once if it has to.
            Fr::new_unchecked(BigInt([wide[0], wide[1], wide[2], wide[3]])) + Fr::ZERO
        }))
    }

    #[inline(always)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[inline(always)]
fn add_product(sum: &mut Wide, words: &[u64; 4], factor: u64) {
    let mut carry = 0;
    for (i, sum) in sum.iter_mut().enumerate() {
        carry += u128::from(*sum) + words.get(i).map_or(0, |&word| u128::from(word) * u128::from(factor));
        *sum = carry as u64;
        carry >>= 64;
    }
}

impl BaseLanes for Portable<Fq> {
    type Factor = Self;
    type Stored = Fq;

    fn splat(value: Fq) -> Self {
        Self([value; LANES])
    }

    fn from_elements(values: [Fq; LANES]) -> Self {
        Self(values)
    }

    fn to_elements(self) -> [Fq; LANES] {
        self.0
    }

    fn square(mut self) -> Self {
        for value in &mut self.0 {
            value.square_in_place();
        }
        self
    }

    fn difference(&self, other: &Self) -> Self {
        *self - *other
    }

    fn times(&self, factor: &Self) -> Self {
        *self * *factor
    }

    fn square_minus(&self, a: &Self, b: &Self) -> Self {
        self.square() - *a - *b
    }

    fn times_minus(&self, factor: &Self, a: &Self) -> Self {
        *self * *factor - *a
    }

    fn negate(self, lanes: u8) -> Self {
        Self(from_fn(|i| if lanes >> i & 1 == 1 { -self.0[i] } else { self.0[i] }))
    }

    fn may_be_zero_or_equal(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| (a.0.0[0], b.0.0[0]))
            .any(|(a, b)| a == 0 || b == 0 || a == b)
    }

    fn gather(values: [&Fq; LANES]) -> Self {
        Self(values.map(|value| *value))
    }

    fn scatter(self) -> [Fq; LANES] {
        self.0
    }
}
