//! Montgomery arithmetic on eight field elements, with limb i of all eight in vector i. The radix is R = 2^(52·N).
//!
//! Between operations a value is below 2p and each limb below 2^52. Within one, limbs are signed 64-bit
//! columns whose carries wait until the end. R is at least 35p, so a sum of up to eight products, at most
//! 32p², reduces to less than 32p²/R + p < 2p with no final subtraction.

use std::marker::PhantomData;

use ark_bls12_381::{Fq, Fr};

use super::vector::Vector;
use crate::prime::{Prime, Words, combine, limbs};
use crate::unrolled::unrolled;

pub const LIMB_BITS: usize = 52;
pub const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

#[derive(Clone, Copy)]
pub struct Packed<V, F, const N: usize>(pub(super) [V; N], PhantomData<F>);

pub type Scalars<V> = Packed<V, Fr, 5>;
pub type Coordinates<V> = Packed<V, Fq, 8>;

/// Adds `limbs`·`factor` to the columns from `at` on. Only the low 52 bits of each operand count.
#[inline(always)]
pub fn add_row<V: Vector, const N: usize>(columns: &mut [V], at: usize, limbs: &[V; N], factor: V) {
    unrolled!(j < N, {
        columns[at + j] = columns[at + j].plus_low(limbs[j], factor);
        columns[at + j + 1] = columns[at + j + 1].plus_high(limbs[j], factor);
    });
}

/// Leaves 52 bits in every column but the last.
#[inline(always)]
pub fn carry<V: Vector, const N: usize>(mut columns: [V; N]) -> [V; N] {
    unrolled!(i < N - 1, {
        columns[i + 1] = columns[i + 1] + columns[i].shift_right_signed(LIMB_BITS);
        columns[i] = columns[i] & V::splat(LIMB_MASK);
    });
    columns
}

impl<V: Vector, F: Prime, const N: usize> Packed<V, F, N> {
    pub(super) const P: [u64; N] = limbs(F::P, LIMB_BITS);
    /// `MULTIPLES[i][k]` is limb i of k·p.
    const MULTIPLES: [[u64; 8]; N] = {
        let (mut table, mut cell) = ([[0; 8]; N], 0);
        while cell < 8 * N {
            let (i, k) = (cell / 8, cell % 8);
            table[i][k] = limbs::<N>(combine(k as i128, F::P, 0, F::P), LIMB_BITS)[i];
            cell += 1;
        }
        table
    };

    #[inline(always)]
    pub(super) fn new(limbs: [V; N]) -> Self {
        Self(limbs, PhantomData)
    }

    #[inline(always)]
    pub(super) fn of_limbs(limbs: &[u64; N]) -> Self {
        let mut vectors = [V::splat(0); N];
        unrolled!(i < N, { vectors[i] = V::splat(limbs[i]) });
        Self::new(vectors)
    }

    #[inline(always)]
    pub(super) fn constant(integer: Words) -> Self {
        Self::of_limbs(&limbs(integer, LIMB_BITS))
    }

    /// One Montgomery step: adds the multiple of p that clears column `at`, and carries out of it.
    #[inline(always)]
    pub(super) fn clear_column(columns: &mut [V], at: usize) {
        let multiple = V::splat(0).plus_low(columns[at], V::splat(F::NEGATED_INVERSE & LIMB_MASK));
        // The column is about to be rounded up to a multiple of 2^52, so its carry is known already.
        columns[at + 1] = columns[at + 1] + (columns[at] + V::splat(LIMB_MASK)).shift_right_signed(LIMB_BITS);
        add_row(columns, at, &Self::of_limbs(&Self::P).0, multiple);
    }

    /// The N columns from `at` on.
    #[inline(always)]
    pub(super) fn upper(columns: &[V], at: usize) -> [V; N] {
        let mut limbs = [V::splat(0); N];
        unrolled!(i < N, { limbs[i] = columns[at + i] });
        limbs
    }

    /// Brings a value in [0, 8p) below 2p, by taking off k·p for a k estimated from the top column alone.
    ///
    /// The columns below must be worth less than p/1000 in size, and the top one must not be negative. The
    /// estimate of value/p is then at most 2% too low before it is rounded down.
    #[inline(always)]
    pub(super) fn reduce(mut columns: [V; N]) -> Self {
        let reciprocal = const { (1 << LIMB_BITS) / (Self::P[N - 1] + Self::P[N - 1] / 512) };
        let k = V::splat(0).plus_high(columns[N - 1], V::splat(reciprocal));
        unrolled!(i < N, {
            let multiples = V::new(Self::MULTIPLES[i]);
            columns[i] = columns[i] - multiples.pick(multiples, k);
        });
        Self::new(carry(columns))
    }

    /// columns + 2p − other. The top limb of `other` is at most that of 2p, so the top column does not fall.
    #[inline(always)]
    pub(super) fn subtract(mut columns: [V; N], other: &Self) -> [V; N] {
        unrolled!(i < N, { columns[i] = columns[i] + (V::splat(Self::MULTIPLES[i][2]) - other.0[i]) });
        columns
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.0;
        unrolled!(i < N, { sum[i] = sum[i] + other.0[i] });
        Self::reduce(sum)
    }

    #[inline(always)]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::reduce(Self::subtract(self.0, other))
    }

    #[inline(always)]
    pub(super) fn product(&self, other: &Self) -> Self {
        Self::new(carry(Self::products([[self, other]])))
    }

    /// The columns of a sum of products.
    #[inline(always)]
    pub(super) fn products<const K: usize>(pairs: [[&Self; 2]; K]) -> [V; N] {
        let mut columns = [V::splat(0); 16];
        unrolled!(i < N, {
            unrolled!(k < K, { add_row(&mut columns, i, &pairs[k][0].0, pairs[k][1].0[i]) });
            Self::clear_column(&mut columns, i);
        });
        Self::upper(&columns, N)
    }

    #[inline(always)]
    pub(super) fn square_columns(&self) -> [V; N] {
        let mut columns = [V::splat(0); 16];
        unrolled!(i < N, {
            unrolled!(j < N, {
                if j > i {
                    add_row(&mut columns, i + j, &[self.0[j]], self.0[i]);
                }
            });
            // Columns 2i and 2i + 1 now have all their cross terms, each of which counts twice.
            unrolled!(j < 2, { columns[2 * i + j] = columns[2 * i + j].shift_left(1) });
            add_row(&mut columns, 2 * i, &[self.0[i]], self.0[i]);
        });
        unrolled!(i < N, { Self::clear_column(&mut columns, i) });
        Self::upper(&columns, N)
    }

    /// Takes the lanes named in `lanes` from `other`.
    #[inline(always)]
    pub(super) fn blend(mut self, lanes: u8, other: &Self) -> Self {
        unrolled!(i < N, { self.0[i] = self.0[i].blend(lanes, other.0[i]) });
        self
    }

    /// Equal elements differ by 0 or ±p. This compares their lowest limbs, given the gap between those.
    #[inline(always)]
    pub(super) fn may_be_multiple(gap: V) -> u8 {
        let (p, mask) = (V::splat(Self::P[0]), V::splat(LIMB_MASK));
        (gap & mask).zeros() | ((gap - p) & mask).zeros() | ((gap + p) & mask).zeros()
    }

    /// Picks from the sixteen elements of `self` and then `next`.
    #[inline(always)]
    pub(super) fn pick(mut self, next: &Self, indices: [u64; 8]) -> Self {
        unrolled!(i < N, { self.0[i] = self.0[i].pick(next.0[i], V::new(indices)) });
        self
    }
}
