//! The safe face of the kernels.
//!
//! # Safety
//!
//! Each `unsafe` block in this file calls a function that needs AVX-512F and IFMA, and nothing else. The types
//! that these methods belong to cannot be named outside `ifma`. Other code meets them only as the type
//! parameter that [`try_call`] passes, after it has found both features.

use std::arch::x86_64::{__m512i, _MM_HINT_T0, _mm_prefetch};
use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};

use super::packed::{Coordinates, Packed, Scalars};
use super::prime::Prime;
use super::sums::{Dot, Small, Weight};
use super::vector::{ZERO, transpose, unrolled};
use crate::lanes::{BaseLanes, LANES, Lanes, WithLanes};

/// Does `work` if the CPU has the instructions, and otherwise hands it back.
pub fn try_call<W: WithLanes>(work: W) -> Result<W::Output, W> {
    if is_supported() { Ok(work.call::<Scalars>()) } else { Err(work) }
}

fn is_supported() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")
}

pub fn multiply_seconds() -> Option<f64> {
    const TURNS: usize = 1 << 18;
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn multiply() {
        // Sixteen sums that do not wait for each other.
        let (mut sums, [a, b]) = std::hint::black_box(([[ZERO; 8]; 2], [ZERO; 2]));
        for _ in 0..TURNS {
            unrolled!(i < 8, {
                sums[0][i] = std::arch::x86_64::_mm512_madd52lo_epu64(sums[0][i], sums[1][i], a);
                sums[1][i] = std::arch::x86_64::_mm512_madd52hi_epu64(sums[1][i], sums[1][i], b);
            });
        }
        std::hint::black_box(sums);
    }
    is_supported().then(|| crate::stopwatch::fastest(|| unsafe { multiply() }) / (16 * TURNS) as f64)
}

macro_rules! operator {
    ($operator:ident, $method:ident, $kernel:ident) => {
        impl<F: Prime<N>, const N: usize> $operator for Packed<F, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                unsafe { self.$kernel(&other) }
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, product);

impl Lanes for Scalars {
    type Base = Coordinates;
    type Dot = Dot;
    type Weight = Weight;
    type Small = Small;

    #[inline(always)]
    fn zero() -> Self {
        Self::ZERO
    }

    #[inline(always)]
    fn splat(value: Fr) -> Self {
        Self::from_scalars([value; LANES])
    }

    #[inline(always)]
    fn from_scalars(values: [Fr; LANES]) -> Self {
        unsafe { Self::pack(&values) }
    }

    #[inline(always)]
    fn to_scalars(self) -> [Fr; LANES] {
        unsafe { self.unpack() }
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        unsafe {
            (self.pick(&next, [0, 2, 4, 6, 8, 10, 12, 14]), self.pick(&next, [1, 3, 5, 7, 9, 11, 13, 15]))
        }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        unsafe { self.product_plus(&factor, &addend) }
    }

    #[inline(always)]
    fn mul_add_mul(a: Self, b: Self, c: Self, d: Self) -> Self {
        unsafe { Self::two_products(&a, &b, &c, &d) }
    }

    #[inline(always)]
    fn dot_zero() -> Dot {
        Dot::ZERO
    }

    #[inline(always)]
    fn dot_add(sum: &mut Dot, a: Self, b: Self) {
        unsafe { sum.add(&a, &b) }
    }

    #[inline(always)]
    fn dot_finish(sum: Dot) -> Self {
        unsafe { sum.finish() }
    }

    #[inline(always)]
    fn weight(self) -> Weight {
        unsafe { Weight::new(&self) }
    }

    #[inline(always)]
    fn small_zero() -> Small {
        Small::ZERO
    }

    #[inline(always)]
    fn small_add(sum: &mut Small, weight: &Weight, integers: &[i64; LANES]) {
        unsafe { sum.add(weight, integers) }
    }

    #[inline(always)]
    fn small_finish(sum: Small) -> Self {
        unsafe { sum.finish() }
    }

    #[inline(always)]
    fn prefetch<T>(address: *const T) {
        for line in 0..size_of::<T>().div_ceil(size_of::<Line>()) {
            unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast::<Line>().wrapping_add(line).cast()) }
        }
    }

    #[inline(always)]
    fn run<T>(work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { with_features(work) }
    }
}

/// The eight limbs of one coordinate: one cache line.
#[derive(Clone, Copy)]
pub struct Line(__m512i);

impl Default for Line {
    fn default() -> Self {
        Self(ZERO)
    }
}

impl BaseLanes for Coordinates {
    /// Below 4p.
    type Factor = Self;
    type Stored = Line;

    #[inline(always)]
    fn splat(value: Fq) -> Self {
        Self::from_elements([value; LANES])
    }

    #[inline(always)]
    fn from_elements(values: [Fq; LANES]) -> Self {
        unsafe { Self::pack(&values) }
    }

    #[inline(always)]
    fn to_elements(self) -> [Fq; LANES] {
        unsafe { self.unpack() }
    }

    #[inline(always)]
    fn square(self) -> Self {
        unsafe { self.squared() }
    }

    #[inline(always)]
    fn difference(&self, other: &Self) -> Self {
        unsafe { self.loose_minus(other) }
    }

    #[inline(always)]
    fn times(&self, factor: &Self) -> Self {
        unsafe { self.product(factor) }
    }

    #[inline(always)]
    fn square_minus(&self, a: &Self, b: &Self) -> Self {
        unsafe { self.squared_minus(a, b) }
    }

    #[inline(always)]
    fn times_minus(&self, factor: &Self, a: &Self) -> Self {
        unsafe { self.product_minus(factor, a) }
    }

    #[inline(always)]
    fn negate(self, lanes: u8) -> Self {
        unsafe { self.blend(lanes, &(Self::ZERO - self)) }
    }

    #[inline(always)]
    fn may_be_zero_or_equal(&self, other: &Self) -> bool {
        unsafe {
            self.low_limbs_match(&Self::ZERO)
                | other.low_limbs_match(&Self::ZERO)
                | self.low_limbs_match(other)
        }
    }

    #[inline(always)]
    fn gather(values: [&Line; LANES]) -> Self {
        let mut rows = [ZERO; LANES];
        unrolled!(i < LANES, { rows[i] = values[i].0 });
        Self::new(unsafe { transpose(rows) })
    }

    #[inline(always)]
    fn scatter(self) -> [Line; LANES] {
        unsafe { transpose(self.0) }.map(Line)
    }
}
