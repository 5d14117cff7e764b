//! Montgomery arithmetic on eight field elements, with limb i of all eight in vector i.
//!
//! Between operations a value is below 2p and each limb below 2^52. Within one, limbs are signed 64-bit
//! columns whose carries wait until the end. R is at least 35p, so a sum of up to eight products, at most
//! 32p², reduces to less than 32p²/R + p < 2p with no final subtraction.

use std::arch::x86_64::*;
use std::marker::PhantomData;

use ark_bls12_381::{Fq, Fr};

use super::prime::{LIMB_BITS, LIMB_MASK, Prime};
use super::vector::{ZERO, broadcast, from_array, unrolled};

#[derive(Clone, Copy)]
pub struct Packed<F, const N: usize>(pub(super) [__m512i; N], PhantomData<F>);

pub type Scalars = Packed<Fr, 5>;
pub type Coordinates = Packed<Fq, 8>;

/// The columns of a double-length product. Only the first 2·N are used.
pub type Columns = [__m512i; 16];

/// Adds `limbs`·`factor` to the columns from `at` on. Only the low 52 bits of each operand count.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
pub fn add_row<const N: usize>(columns: &mut [__m512i], at: usize, limbs: &[__m512i; N], factor: __m512i) {
    unrolled!(j < N, {
        columns[at + j] = _mm512_madd52lo_epu64(columns[at + j], limbs[j], factor);
        columns[at + j + 1] = _mm512_madd52hi_epu64(columns[at + j + 1], limbs[j], factor);
    });
}

/// Leaves 52 bits in every column but the last.
#[inline]
#[target_feature(enable = "avx512f")]
pub fn carry<const N: usize>(mut columns: [__m512i; N]) -> [__m512i; N] {
    unrolled!(i < N - 1, {
        columns[i + 1] = _mm512_add_epi64(columns[i + 1], _mm512_srai_epi64::<52>(columns[i]));
        columns[i] = _mm512_and_si512(columns[i], broadcast(LIMB_MASK));
    });
    columns
}

impl<F: Prime<N>, const N: usize> Packed<F, N> {
    pub(super) const ZERO: Self = Self::new([ZERO; N]);

    #[inline(always)]
    pub(super) const fn new(limbs: [__m512i; N]) -> Self {
        Self(limbs, PhantomData)
    }

    #[inline(always)]
    pub(super) fn constant(limbs: [u64; N]) -> Self {
        let mut vectors = [ZERO; N];
        unrolled!(i < N, { vectors[i] = broadcast(limbs[i]) });
        Self::new(vectors)
    }

    /// One Montgomery step: adds the multiple of p that clears column `at`, and carries out of it.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn clear_column(columns: &mut [__m512i], at: usize) {
        let multiple = _mm512_madd52lo_epu64(ZERO, columns[at], broadcast(F::NEGATED_INVERSE));
        // The column is about to be rounded up to a multiple of 2^52, so its carry is known already.
        let carry = _mm512_srai_epi64::<52>(_mm512_add_epi64(columns[at], broadcast(LIMB_MASK)));
        columns[at + 1] = _mm512_add_epi64(columns[at + 1], carry);
        add_row(columns, at, &Self::constant(F::P).0, multiple);
    }

    /// The N columns from `at` on.
    #[inline(always)]
    pub(super) fn upper(columns: &[__m512i], at: usize) -> [__m512i; N] {
        let mut limbs = [ZERO; N];
        unrolled!(i < N, { limbs[i] = columns[at + i] });
        limbs
    }

    /// Brings a value in [0, 8p) below 2p, by taking off k·p for a k estimated from the top column alone.
    ///
    /// The columns below must be worth less than p/1000 in size, and the top one must not be negative. The
    /// estimate of value/p is then at most 2% too low before it is rounded down.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn reduce(mut columns: [__m512i; N]) -> Self {
        let reciprocal = const { (1 << LIMB_BITS) / (F::P[N - 1] + F::P[N - 1] / 512) };
        let k = _mm512_madd52hi_epu64(ZERO, columns[N - 1], broadcast(reciprocal));
        unrolled!(i < N, {
            let multiple = _mm512_permutexvar_epi64(k, from_array(F::MULTIPLES[i]));
            columns[i] = _mm512_sub_epi64(columns[i], multiple);
        });
        Self::new(carry(columns))
    }

    /// columns + 2p − other. The top limb of `other` is at most that of 2p, so the top column does not fall.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn subtract(mut columns: [__m512i; N], other: &Self) -> [__m512i; N] {
        unrolled!(i < N, {
            columns[i] =
                _mm512_add_epi64(columns[i], _mm512_sub_epi64(broadcast(F::MULTIPLES[i][2]), other.0[i]));
        });
        columns
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.0;
        unrolled!(i < N, { sum[i] = _mm512_add_epi64(sum[i], other.0[i]) });
        Self::reduce(sum)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::reduce(Self::subtract(self.0, other))
    }

    /// A difference below 4p, fit only to be multiplied.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn loose_minus(&self, other: &Self) -> Self {
        Self::new(carry(Self::subtract(self.0, other)))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn product(&self, other: &Self) -> Self {
        Self::new(carry(self.product_columns(other)))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn product_plus(&self, other: &Self, a: &Self) -> Self {
        Self::new(self.product_columns(other)).plus(a)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn product_minus(&self, other: &Self, a: &Self) -> Self {
        Self::reduce(Self::subtract(self.product_columns(other), a))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn squared(&self) -> Self {
        Self::new(carry(self.square_columns()))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn squared_minus(&self, a: &Self, b: &Self) -> Self {
        Self::reduce(Self::subtract(Self::subtract(self.square_columns(), a), b))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn product_columns(&self, other: &Self) -> [__m512i; N] {
        let mut columns: Columns = [ZERO; 16];
        unrolled!(i < N, {
            add_row(&mut columns, i, &self.0, other.0[i]);
            Self::clear_column(&mut columns, i);
        });
        Self::upper(&columns, N)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn two_products(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        let mut columns: Columns = [ZERO; 16];
        unrolled!(i < N, {
            add_row(&mut columns, i, &a.0, b.0[i]);
            add_row(&mut columns, i, &c.0, d.0[i]);
            Self::clear_column(&mut columns, i);
        });
        Self::new(carry(Self::upper(&columns, N)))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn square_columns(&self) -> [__m512i; N] {
        let mut columns: Columns = [ZERO; 16];
        unrolled!(i < N, {
            unrolled!(j < N, {
                if j > i {
                    add_row(&mut columns, i + j, &[self.0[j]], self.0[i]);
                }
            });
            // Columns 2i and 2i + 1 now have all their cross terms, each of which counts twice.
            unrolled!(j < 2, { columns[2 * i + j] = _mm512_slli_epi64::<1>(columns[2 * i + j]) });
            add_row(&mut columns, 2 * i, &[self.0[i]], self.0[i]);
        });
        unrolled!(i < N, { Self::clear_column(&mut columns, i) });
        Self::upper(&columns, N)
    }

    /// Takes the lanes named in `lanes` from `other`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn blend(mut self, lanes: u8, other: &Self) -> Self {
        unrolled!(i < N, { self.0[i] = _mm512_mask_blend_epi64(lanes, self.0[i], other.0[i]) });
        self
    }

    /// Equal elements differ by 0 or ±p. Only the lowest limbs are compared.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn low_limbs_match(&self, other: &Self) -> bool {
        let gap = _mm512_sub_epi64(self.0[0], other.0[0]);
        let is =
            |low: u64| _mm512_testn_epi64_mask(_mm512_sub_epi64(gap, broadcast(low)), broadcast(LIMB_MASK));
        is(0) | is(F::P[0]) | is(F::P[0].wrapping_neg()) != 0
    }

    /// Picks from the sixteen elements of `self` and then `next`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn pick(mut self, next: &Self, indices: [u64; 8]) -> Self {
        unrolled!(i < N, {
            self.0[i] = _mm512_permutex2var_epi64(self.0[i], from_array(indices), next.0[i])
        });
        self
    }
}
