//! Montgomery arithmetic on eight field elements, with limb i of all eight in vector i. The radix is R = B^N.
//!
//! Values and limbs are signed. Between operations a value is below 0.6p in size, and a limb is at most B/2 and a carry of
//! a few bits. R is at least 9.8p, so a product with a difference of two values reduces to less than
//! 0.72p²/R + p/2 < 0.6p. It puts at most 8·B²/2 + 8·B²/4 into a column, which 2^51·B holds for B = 2^48.

use std::marker::PhantomData;

use ark_bls12_381::{Fq, Fr};

use super::columns::Columns;
use super::vector::{Doubles, Eight};
use crate::prime::{Prime, Words, limbs, power_of_two};
use crate::unrolled::unrolled;

/// `N` is even.
#[derive(Clone, Copy)]
pub struct Packed<F, const N: usize, const BITS: usize>(pub(super) [Eight; N], PhantomData<F>);

pub const SCALAR_BITS: usize = 44;
pub type Scalars = Packed<Fr, 6, SCALAR_BITS>;
pub type Coordinates = Packed<Fq, 8, 48>;

/// The columns of a double-length product.
pub type Wide<const BITS: usize> = Columns<2, BITS, 16>;

/// An integer's limbs between −B/2 and B/2. What is carried out of the last is dropped.
#[inline(always)]
pub const fn balanced<const N: usize>(integer: Words, bits: usize) -> [f64; N] {
    let (unsigned, mut signed, mut carry, mut i) = (limbs::<N>(integer, bits), [0.0; N], 0, 0);
    while i < N {
        let limb = unsigned[i] as i64 + carry;
        carry = (limb + (1 << (bits - 1))) >> bits;
        signed[i] = (limb - (carry << bits)) as f64;
        i += 1;
    }
    signed
}

/// Adds what `limbs`·`factor`, from column `at` on, puts into column `pair` and the next.
///
/// Two columns at a time are as many as the registers hold.
#[inline(always)]
pub fn add_row<const N: usize, const BITS: usize, const COUNT: usize>(
    columns: &mut Columns<2, BITS, COUNT>,
    (pair, at): (usize, usize),
    limbs: &[Eight; N],
    factor: &Eight,
) {
    if pair + 1 < at || pair >= at + N {
        return;
    }
    let factor = factor.load();
    unrolled!(k < 2, {
        if let Some(limb) = limbs.get((pair + k).wrapping_sub(at)) {
            columns.add(pair + k, limb.load(), factor);
        }
    });
}

impl<F: Prime, const N: usize, const BITS: usize> Packed<F, N, BITS> {
    pub(super) const ZERO: Self = Self::new([Eight::splat(0.0); N]);
    pub(super) const P: [f64; N] = balanced(F::P, BITS);
    const NEGATED_INVERSE: f64 = balanced::<1>([F::NEGATED_INVERSE, 0, 0, 0, 0, 0, 0, 0], BITS)[0];
    /// B^(i − (N − 2)) mod p.
    const FOLDS: &[[Eight; N]; N] = &{
        let (mut folds, mut i) = ([Self::ZERO.0; N], 0);
        while i < N - 2 {
            folds[i] =
                Self::of_limbs(&balanced(power_of_two(-((BITS * (N - 2 - i)) as isize), F::P), BITS)).0;
            i += 1;
        }
        folds
    };

    #[inline(always)]
    pub(super) const fn new(limbs: [Eight; N]) -> Self {
        Self(limbs, PhantomData)
    }

    #[inline(always)]
    pub(super) const fn of_limbs(limbs: &[f64; N]) -> Self {
        let mut vectors = Self::ZERO;
        unrolled!(i < N, { vectors.0[i] = Eight::splat(limbs[i]) });
        vectors
    }

    /// 2^exponent mod p, as it stands and not times R.
    pub(super) const fn power_of_two(exponent: usize) -> [f64; N] {
        balanced(power_of_two(exponent as isize, F::P), BITS)
    }

    /// Carries once out of every column but the last, all at the same time.
    #[inline(always)]
    pub(super) fn carry<const Q: usize>(mut columns: [Doubles<Q>; N]) -> [Doubles<Q>; N] {
        let mut below = Doubles::splat(-0.0);
        unrolled!(i < N - 1, {
            let (digit, carry) = Columns::<Q, BITS, N>::split(columns[i]);
            (columns[i], below) = (digit + below, carry);
        });
        columns[N - 1] = columns[N - 1] + below;
        columns
    }

    /// Takes off the nearest multiple of p, as the top column tells it. That times a limb must stay below 2^52.
    #[inline(always)]
    pub(super) fn reduce<const Q: usize>(mut columns: [Doubles<Q>; N]) -> [Doubles<Q>; N] {
        let multiple = columns[N - 1].round_times(-1.0 / Self::P[N - 1]);
        unrolled!(i < N, { columns[i] = multiple.mul_add(Doubles::splat(Self::P[i]), columns[i]) });
        Self::carry(columns)
    }

    /// The multiple of p that makes a column a multiple of B. The column must be below 2^52 in size.
    #[inline(always)]
    pub(super) fn clearing<const Q: usize>(column: Doubles<Q>) -> Doubles<Q> {
        Columns::<Q, BITS, N>::low_product(column, Doubles::splat(Self::NEGATED_INVERSE))
    }

    /// Divides by R mod p the sum that `rows` adds to `columns`, one pair of columns in each call.
    ///
    /// Montgomery's steps wait for each other, so only the last two columns are cleared that way. Those below are
    /// folded onto them with constants, which takes as many products.
    #[inline(always)]
    pub(super) fn montgomery(mut columns: Wide<BITS>, rows: impl Fn(&mut Wide<BITS>, usize)) -> [Eight; N] {
        // The factors of the folds, and then of p.
        let (first, mut factors, mut result) = (N - 2, Self::ZERO.0, Self::ZERO.0);
        unrolled!(half < N, {
            let pair = 2 * half;
            rows(&mut columns, pair);
            if pair < first {
                unrolled!(k < 2, {
                    let (digit, carry) = Wide::<BITS>::split(columns.value(pair + k));
                    factors[pair + k] = digit;
                    columns.low[pair + k + 1] = columns.low[pair + k + 1] + carry;
                });
            } else {
                unrolled!(i < N - 2, { add_row(&mut columns, (pair, first), &Self::FOLDS[i], &factors[i]) });
                unrolled!(k < 2, {
                    let at = first + k;
                    if pair == first {
                        factors[at] = Self::clearing(columns.value(at));
                    }
                    add_row(&mut columns, (pair, at), const { &Self::of_limbs(&Self::P).0 }, &factors[at]);
                    if pair == first {
                        let shift = Eight::splat(1.0 / Wide::<BITS>::BASE);
                        columns.low[at + 1] = columns.value(at).mul_add(shift, columns.low[at + 1]);
                    }
                });
                if pair > first {
                    unrolled!(k < 2, { result[pair + k - N] = columns.value(pair + k).pinned() });
                }
            }
        });
        result
    }

    /// The columns of a sum of products.
    #[inline(always)]
    pub(super) fn products<const K: usize>(pairs: [[&Self; 2]; K]) -> [Eight; N] {
        Self::montgomery(
            Wide::ZERO,
            #[inline(always)]
            |columns, pair| {
                unrolled!(k < K, {
                    unrolled!(i < N, { add_row(columns, (pair, i), &pairs[k][0].0, &pairs[k][1].0[i]) });
                });
            },
        )
    }

    #[inline(always)]
    pub(super) fn square_columns(&self) -> [Eight; N] {
        let twice = Self::sum(self.0, self);
        Self::montgomery(
            Wide::ZERO,
            #[inline(always)]
            |columns, pair| {
                unrolled!(i < N, {
                    let factor = if 2 * i <= pair + 1 && pair < i + N { self.0[i].load() } else { self.0[i] };
                    unrolled!(k < 2, {
                        let j = (pair + k).wrapping_sub(i);
                        if (i..N).contains(&j) {
                            columns.add(pair + k, factor, if j == i { factor } else { twice[j].load() });
                        }
                    });
                });
            },
        )
    }

    #[inline(always)]
    pub(super) fn sum(mut columns: [Eight; N], other: &Self) -> [Eight; N] {
        unrolled!(i < N, { columns[i] = columns[i] + other.0[i] });
        columns
    }

    #[inline(always)]
    pub(super) fn subtract(mut columns: [Eight; N], other: &Self) -> [Eight; N] {
        unrolled!(i < N, { columns[i] = columns[i] - other.0[i] });
        columns
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::new(Self::reduce(Self::sum(self.0, other)))
    }

    #[inline(always)]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::new(Self::reduce(Self::subtract(self.0, other)))
    }

    #[inline(always)]
    pub(super) fn product(&self, other: &Self) -> Self {
        Self::new(Self::carry(Self::products([[self, other]])))
    }
}
