//! Montgomery arithmetic on words, one lane after another. Every value is below p.
//!
//! arkworks branches on whether a result needs reducing, which is a coin toss. These functions do not.

use std::hint::select_unpredictable;

use ark_bls12_381::{FqConfig, FrConfig};
use ark_ff::{BigInt, BigInteger, Field, Fp, MontBackend, MontConfig};

use super::narrow;
use crate::lanes::LANES;
use crate::unrolled::unrolled;

/// Whether a product of two words is a call, and slower than the many products of narrow limbs.
const IS_NARROW: bool = cfg!(target_family = "wasm");

pub type Element<C, const N: usize> = Fp<MontBackend<C, N>, N>;

pub struct Packed<C: MontConfig<N>, const N: usize>(pub(super) [Element<C, N>; LANES]);

pub type Scalars = Packed<FrConfig, 4>;
pub type Coordinates = Packed<FqConfig, 6>;

impl<C: MontConfig<N>, const N: usize> Copy for Packed<C, N> {}

impl<C: MontConfig<N>, const N: usize> Clone for Packed<C, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: MontConfig<N>, const N: usize> Packed<C, N> {
    #[inline(always)]
    pub(super) fn each(lane: impl Fn(usize) -> [u64; N]) -> Self {
        let mut result = Self([Fp::new_unchecked(BigInt::zero()); LANES]);
        result.set(lane);
        result
    }

    /// As a loop, it leaves one copy of a product in the instruction cache.
    #[inline(always)]
    pub(super) fn set(&mut self, lane: impl Fn(usize) -> [u64; N]) {
        for (i, element) in self.0.iter_mut().enumerate() {
            element.0.0 = lane(i);
        }
    }

    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> &[u64; N] {
        &self.0[lane].0.0
    }
}

/// a·b + c + d, as its low and its high word.
#[inline(always)]
fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (wide as u64, (wide >> 64) as u64)
}

/// Adds `words`·`factor` to the `N` words of `sum` from `at` on, and gives the word that is carried out.
#[inline(always)]
pub fn add_row<const N: usize>(sum: &mut [u64], at: usize, words: &[u64; N], factor: u64) -> u64 {
    let mut carry = 0;
    unrolled!(i < N, { (sum[at + i], carry) = mul_add(words[i], factor, sum[at + i], carry) });
    carry
}

/// a + b, and whether it carries.
#[inline(always)]
pub fn carrying_add<const N: usize>(a: &[u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut sum = BigInt(*a);
    let carry = sum.add_with_carry(&BigInt(*b));
    (sum.0, carry)
}

#[inline(always)]
fn borrowing_sub<const N: usize>(a: &[u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut difference = BigInt(*a);
    let borrow = difference.sub_with_borrow(&BigInt(*b));
    (difference.0, borrow)
}

/// Brings a value below 2p below p.
#[inline(always)]
pub fn reduce<C: MontConfig<N>, const N: usize>(value: &[u64; N]) -> [u64; N] {
    let (mut least, borrow) = borrowing_sub(value, &C::MODULUS.0);
    unrolled!(i < N, { least[i] = select_unpredictable(borrow, value[i], least[i]) });
    least
}

/// Both moduli leave a bit to spare, so the sum does not carry.
#[inline(always)]
pub fn plus<C: MontConfig<N>, const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    reduce::<C, N>(&carrying_add(a, b).0)
}

#[inline(always)]
pub fn minus<C: MontConfig<N>, const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    let ((difference, borrow), mut p) = (borrowing_sub(a, b), C::MODULUS.0);
    unrolled!(i < N, { p[i] = select_unpredictable(borrow, p[i], 0) });
    carrying_add(&difference, &p).0
}

/// A sum of one or two products, over R. Two come to less than 2p²/R + p < 2p.
#[inline(always)]
pub fn products<C: MontConfig<N>, const N: usize, const K: usize>(pairs: [[&[u64; N]; 2]; K]) -> [u64; N] {
    if const { IS_NARROW && K == 1 } {
        return reduce::<C, N>(&narrow::product::<C, N>(pairs[0][0], pairs[0][1]));
    }
    // Between the turns the sum is below (K + 1)·p, which may need a bit in `top`.
    let (mut sum, mut top) = ([0; N], 0u128);
    unrolled!(i < N, {
        unrolled!(k < K, { top += u128::from(add_row(&mut sum, 0, pairs[k][0], pairs[k][1][i])) });
        let multiple = sum[0].wrapping_mul(C::INV);
        top += u128::from(add_row(&mut sum, 0, &C::MODULUS.0, multiple));
        unrolled!(j < N - 1, { sum[j] = sum[j + 1] });
        (sum[N - 1], top) = (top as u64, if K == 1 { 0 } else { top >> 64 });
    });
    reduce::<C, N>(&sum)
}

#[inline(always)]
pub fn square<C: MontConfig<N>, const N: usize>(value: &Element<C, N>) -> [u64; N] {
    if IS_NARROW { reduce::<C, N>(&narrow::square::<C, N>(&value.0.0)) } else { value.square().0.0 }
}
