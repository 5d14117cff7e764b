//! What every implementation of the lanes offers.

#![allow(missing_docs, reason = "a method without a comment does what its name says")]

use std::ops::{Add, Mul, Sub};

use ark_bls12_381::{Fq, Fr};

/// How many elements a vector holds.
pub const LANES: usize = 8;

/// Eight scalars.
pub trait Lanes:
    Copy + Send + Sync + 'static + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// The same implementation for the curve's coordinates.
    type Base: BaseLanes;

    fn zero() -> Self;
    fn splat(value: Fr) -> Self {
        Self::from_scalars([value; LANES])
    }
    fn from_scalars(values: [Fr; LANES]) -> Self;
    fn to_scalars(self) -> [Fr; LANES];

    /// Elements 0, 2, .., 14 and elements 1, 3, .., 15 of the sixteen in `self` and then `next`.
    fn unzip(&self, next: &Self) -> (Self, Self);

    /// a·b + c·d, with one reduction.
    fn mul_add_mul(a: &Self, b: &Self, c: &Self, d: &Self) -> Self;

    /// A scalar prepared for multiplying many vectors, each in about two thirds of the time of a product.
    type Multiplier: Send + Sync;
    fn multiplier(value: Fr) -> Self::Multiplier;
    /// self·multiplier + addend.
    fn mul_add(&self, multiplier: &Self::Multiplier, addend: &Self) -> Self;

    /// A sum of products, reduced lazily.
    type Dot: Copy + Send;
    fn dot_zero() -> Self::Dot;
    fn dot_add(sum: &mut Self::Dot, a: &Self, b: &Self);
    fn dot_finish(sum: &Self::Dot) -> Self;

    /// A vector prepared for multiplying by integers. Preparing it costs one product.
    type Coefficient: Copy + Send + Sync;
    fn coefficient(self) -> Self::Coefficient;
    /// Σ coefficient·integers, as far as both lists go. A term costs about a tenth of a product, if its integers are
    /// below 2^46 in size or the list is short and they are below 2^48.
    fn combine(coefficients: &[Self::Coefficient], integers: &[[i64; LANES]]) -> Self;

    /// Hints that the value at `address` will soon be used. Any address will do.
    fn prefetch<T>(address: *const T);

    /// Runs `work` compiled for this implementation's CPU features, if it is an `#[inline(always)]` closure.
    /// Outside `run` every operation is still correct, but each is a function call.
    fn run<T>(work: impl FnOnce() -> T) -> T;
}

/// Eight elements of the field that the curve's coordinates lie in.
pub trait BaseLanes:
    Copy + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn splat(value: Fq) -> Self {
        Self::from_elements([value; LANES])
    }
    fn from_elements(values: [Fq; LANES]) -> Self;
    fn to_elements(self) -> [Fq; LANES];
    fn square(self) -> Self;

    /// An operand for a product that is cheaper to make than a value.
    type Factor: Copy;
    /// self − other.
    fn difference(&self, other: &Self) -> Self::Factor;
    fn as_factor(&self) -> &Self::Factor;
    /// Becomes a·factor. A returned value would often be copied to its place, and these are half a kilobyte.
    fn set_product(&mut self, a: &Self, factor: &Self::Factor);
    /// self² − a − b.
    fn square_minus(&self, a: &Self, b: &Self) -> Self;
    /// self·factor − a.
    fn times_minus(&self, factor: &Self::Factor, a: &Self) -> Self;

    /// Negates lane i if bit i of `lanes` is set.
    fn negate(&mut self, lanes: u8);

    /// True if in some lane either is zero or the two are equal. Very rarely, it is true otherwise too.
    fn may_be_zero_or_equal(&self, other: &Self) -> bool;

    /// One lane, in the form that is quickest to put back into a vector.
    type Stored: Copy + Default + Send + Sync;
    fn gather(&mut self, values: [&Self::Stored; LANES]);
    fn scatter(&self) -> [Self::Stored; LANES];
}

/// Work that can be done with any implementation of [`Lanes`].
pub trait WithLanes {
    type Output;
    fn call<L: Lanes>(self) -> Self::Output;
}

/// An address in each cache line of a value.
#[cfg(any(test, target_arch = "x86_64"))]
#[inline(always)]
pub(crate) fn cache_lines<T>(address: *const T) -> impl Iterator<Item = *const u8> {
    (0..size_of::<T>().div_ceil(64)).map(move |line| address.cast::<u8>().wrapping_add(64 * line))
}

/// Evaluates an expression in a function that `$enabled` compiles for a back end's instructions.
#[cfg(any(test, target_arch = "x86_64"))]
macro_rules! kernel {
    ($enabled:path, $work:expr) => {
        $enabled(
            #[inline(always)]
            || $work,
        )
    };
}
#[cfg(any(test, target_arch = "x86_64"))]
pub(crate) use kernel;
