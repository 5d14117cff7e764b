//! Sums of products of scalars that put off their reduction, one lane at a time.

use ark_bls12_381::{Fr, FrConfig};
use ark_ff::{BigInt, PrimeField};

use super::packed::{add_row, carrying_add, plus, products, reduce};
use crate::unrolled::unrolled;

type Scalar = [u64; 4];

/// 2^128, which two Montgomery steps divide out.
pub const SCALE: Fr = Fr::new(BigInt([0, 0, 1, 0]));

/// A sum of up to 2^63 products of a scalar and a word.
#[derive(Clone, Copy, Default)]
pub struct Short {
    low: Scalar,
    high: u128,
}

impl Short {
    #[inline(always)]
    pub fn add(&mut self, scalar: &Scalar, factor: u64) {
        self.high += u128::from(add_row(&mut self.low, 0, scalar, factor));
    }

    /// The sum over 2^128: (sum + m·r) / 2^128 < 2r.
    #[inline(always)]
    pub fn finish(mut self) -> Scalar {
        unrolled!(_step < 2, {
            self.add(&Fr::MODULUS.0, self.low[0].wrapping_mul(Fr::INV));
            self = Self {
                low: [self.low[1], self.low[2], self.low[3], self.high as u64],
                high: self.high >> 64,
            };
        });
        reduce::<FrConfig, 4>(&self.low)
    }
}

/// A sum of up to 2^63 full products.
#[derive(Clone, Copy, Default)]
pub struct Long {
    low: [u64; 8],
    high: u64,
}

impl Long {
    #[inline(always)]
    pub fn add(&mut self, a: &Scalar, b: &Scalar) {
        let mut product = [0; 8];
        unrolled!(i < 4, { product[i + 4] = add_row(&mut product, i, a, b[i]) });
        let (low, carried) = carrying_add(&self.low, &product);
        *self = Self { low, high: self.high + u64::from(carried) };
    }

    /// The sum over R = 2^256, mod r. It is cut into pieces of three words, each of which is below r.
    pub fn finish(&self) -> Scalar {
        let [a, b, c, d, e, f, g, h] = self.low;
        // The integers 1, 2^192 and 2^384 = 2^128·R.
        let (one, middle) = ([1, 0, 0, 0], [0, 0, 0, 1]);
        let low = products::<FrConfig, 4, 2>([[&[a, b, c, 0], &one], [&[d, e, f, 0], &middle]]);
        let high = products::<FrConfig, 4, 1>([[&[g, h, self.high, 0], &SCALE.0.0]]);
        plus::<FrConfig, 4>(&low, &high)
    }
}

/// `Σ a_i·b_i` as far as both go, with one reduction. Scalars that are used once are not worth putting into lanes.
pub fn dot(a: &[Fr], b: &[Fr]) -> Fr {
    let mut sum = Long::default();
    a.iter().zip(b).for_each(|(a, b)| sum.add(&a.0.0, &b.0.0));
    Fr::new_unchecked(BigInt(sum.finish()))
}

/// A sum of up to 2^63 scalars times integers, with one reduction. It adds up the negative terms apart.
#[derive(Clone, Copy, Default)]
pub struct IntegerSum([Short; 2]);

impl IntegerSum {
    /// Adds `coefficient`·`integer`.
    #[inline]
    pub fn add(&mut self, coefficient: &Fr, integer: i64) {
        self.0[usize::from(integer < 0)].add(&coefficient.0.0, integer.unsigned_abs());
    }

    /// The sum.
    pub fn finish(self) -> Fr {
        let [positive, negative] = self.0.map(|sum| Fr::new_unchecked(BigInt(sum.finish())));
        (positive - negative) * SCALE
    }
}
