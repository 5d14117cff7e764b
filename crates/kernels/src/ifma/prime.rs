//! The two moduli, and constants derived from them, in 52-bit limbs.

use ark_bls12_381::{Fq, Fr};
use ark_ff::{BigInt, PrimeField};

pub const LIMB_BITS: usize = 52;
pub const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// A field whose modulus p takes `N` limbs. Its Montgomery radix is R = 2^(52·N) here, 2^(64·WORDS) in arkworks.
pub trait Prime<const N: usize>: PrimeField {
    const WORDS: usize;
    const P: [u64; N];
    /// −1/p mod 2^52.
    const NEGATED_INVERSE: u64;

    /// `MULTIPLES[i][k]` is limb i of k·p.
    const MULTIPLES: [[u64; 8]; N] = multiples(Self::P);
    /// A Montgomery product with this takes arkworks' form to ours.
    const ENTER: [u64; N] = power_of_two(2 * LIMB_BITS * N - 64 * Self::WORDS, Self::P);
    /// A Montgomery product with this takes our form to arkworks'.
    const LEAVE: [u64; N] = power_of_two(64 * Self::WORDS, Self::P);

    /// arkworks' Montgomery form, padded with zeros.
    fn to_words(&self) -> [u64; 8];
    fn from_words(words: [u64; 8]) -> Self;
}

macro_rules! prime {
    ($field:ty, $words:literal, $limbs:literal) => {
        impl Prime<$limbs> for $field {
            const WORDS: usize = $words;
            const P: [u64; $limbs] = limbs(&<$field>::MODULUS.0);
            const NEGATED_INVERSE: u64 = <$field>::INV & LIMB_MASK;

            #[inline(always)]
            fn to_words(&self) -> [u64; 8] {
                let mut words = [0; 8];
                words[..$words].copy_from_slice(&self.0.0);
                words
            }

            #[inline(always)]
            fn from_words(words: [u64; 8]) -> Self {
                Self::new_unchecked(BigInt(std::array::from_fn(|i| words[i])))
            }
        }
    };
}

prime!(Fr, 4, 5);
prime!(Fq, 6, 8);

const fn limbs<const N: usize>(words: &[u64]) -> [u64; N] {
    let mut limbs = [0; N];
    let mut bit = 0;
    while bit < 64 * words.len() {
        limbs[bit / LIMB_BITS] |= (words[bit / 64] >> (bit % 64) & 1) << (bit % LIMB_BITS);
        bit += 1;
    }
    limbs
}

/// j·a + k·b, and whether it is negative.
const fn combine<const N: usize>(j: i128, a: [u64; N], k: i128, b: [u64; N]) -> ([u64; N], bool) {
    let (mut limbs, mut carry, mut i) = ([0; N], 0, 0);
    while i < N {
        carry += j * a[i] as i128 + k * b[i] as i128;
        limbs[i] = carry as u64 & LIMB_MASK;
        carry >>= LIMB_BITS;
        i += 1;
    }
    (limbs, carry < 0)
}

const fn multiples<const N: usize>(p: [u64; N]) -> [[u64; 8]; N] {
    let (mut table, mut cell) = ([[0; 8]; N], 0);
    while cell < 8 * N {
        let (i, k) = (cell / 8, cell % 8);
        table[i][k] = combine(k as i128, p, 0, p).0[i];
        cell += 1;
    }
    table
}

/// 2^exponent mod p.
pub const fn power_of_two<const N: usize>(mut exponent: usize, p: [u64; N]) -> [u64; N] {
    let mut power = limbs(&[1]);
    while exponent > 0 {
        power = match combine(2, power, -1, p) {
            (reduced, false) => reduced,
            (_, true) => combine(2, power, 0, p).0,
        };
        exponent -= 1;
    }
    power
}
