//! The two moduli as plain integers, from which each vector back end derives its constants.

use ark_bls12_381::{Fq, Fr};
use ark_ff::{BigInt, PrimeField};

/// A little-endian integer with room for either field.
pub type Words = [u64; 8];

/// A field of p elements. arkworks holds x as x·2^(64·WORDS) mod p.
pub trait Prime: PrimeField {
    const WORDS: usize;
    const P: Words;
    /// −1/p mod 2^64.
    const NEGATED_INVERSE: u64;

    /// arkworks' form.
    fn to_words(&self) -> Words;
    fn from_words(words: Words) -> Self;
}

macro_rules! prime {
    ($field:ty, $words:literal) => {
        impl Prime for $field {
            const WORDS: usize = $words;
            const P: Words = padded(<$field>::MODULUS);
            const NEGATED_INVERSE: u64 = <$field>::INV;

            #[inline(always)]
            fn to_words(&self) -> Words {
                padded(self.0)
            }

            #[inline(always)]
            fn from_words(words: Words) -> Self {
                Self::new_unchecked(BigInt(std::array::from_fn(|i| words[i])))
            }
        }
    };
}

prime!(Fr, 4);
prime!(Fq, 6);

#[inline(always)]
const fn padded<const N: usize>(BigInt(integer): BigInt<N>) -> Words {
    let (mut words, mut i) = ([0; 8], 0);
    while i < N {
        words[i] = integer[i];
        i += 1;
    }
    words
}

/// The lowest `N` limbs of `bits` bits.
#[inline(always)]
pub const fn limbs<const N: usize>(words: Words, bits: usize) -> [u64; N] {
    let (mut limbs, mut i) = ([0; N], 0);
    while i < N {
        let (word, skipped) = (i * bits / 64, i * bits % 64);
        let both = words[word] as u128 | (words[word + 1] as u128) << 64;
        limbs[i] = (both >> skipped) as u64 & ((1 << bits) - 1);
        i += 1;
    }
    limbs
}

/// j·a + k·b in two's complement, for small j and k.
pub const fn combine(j: i128, a: Words, k: i128, b: Words) -> Words {
    let (mut words, mut carry, mut i) = ([0; 8], 0, 0);
    while i < 8 {
        carry += j * a[i] as i128 + k * b[i] as i128;
        words[i] = carry as u64;
        carry >>= 64;
        i += 1;
    }
    words
}

/// 2^exponent mod p.
pub const fn power_of_two(mut exponent: isize, p: Words) -> Words {
    let mut power = padded(BigInt([1]));
    while exponent > 0 {
        let less_p = combine(2, power, -1, p);
        power = if less_p[7] == 0 { less_p } else { combine(2, power, 0, p) };
        exponent -= 1;
    }
    while exponent < 0 {
        let (even, mut i) = (combine(1, power, (power[0] & 1) as i128, p), 0);
        while i < 7 {
            power[i] = even[i] >> 1 | even[i + 1] << 63;
            i += 1;
        }
        exponent += 1;
    }
    power
}

/// value·2^(bits·(i + 1)) mod r for each limb i: what that limb of a scalar is multiplied by, if one step of
/// Montgomery's reduction follows.
pub fn for_each_limb<const N: usize>(mut value: Fr, bits: usize) -> [Words; N] {
    let base = Fr::from(1u64 << bits);
    std::array::from_fn(|_| {
        value *= base;
        padded(value.into_bigint())
    })
}
