//! Montgomery products in limbs of 30 bits, for WebAssembly, which cannot give the high word of a product.
//!
//! A column of 13 products of limbs fits in a word, with what is carried into it. Operands and results are in
//! arkworks' form, so nothing else changes.

use ark_ff::MontConfig;

use crate::unrolled::unrolled;

const BITS: usize = 30;
const MASK: u64 = (1 << BITS) - 1;

/// Enough for six words.
type Limbs = [u64; 13];

macro_rules! each_limb {
    ($index:ident < $end:expr, $body:block) => {
        unrolled!($index, $end, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12)
    };
}

/// How many limbs hold so many words.
const fn length(words: usize) -> usize {
    (64 * words).div_ceil(BITS)
}

/// The reduction divides by more than R = 2^(64·words). Each operand is shifted by half of the excess, which is even.
const fn shift(words: usize) -> usize {
    (BITS * length(words) - 64 * words) / 2
}

/// The limbs of `words`·2^`shift`.
#[inline(always)]
fn split<const N: usize>(words: &[u64; N], shift: usize) -> Limbs {
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    let mut limbs = [0; 13];
    each_limb!(i < length(N), {
        limbs[i] = MASK
            & match (BITS * i).checked_sub(shift).map(|bit| (bit / 64, bit % 64)) {
                None => words[0] << shift,
                Some((at, skipped)) if skipped + BITS <= 64 => word(at) >> skipped,
                Some((at, skipped)) => word(at) >> skipped | word(at + 1) << (64 - skipped),
            };
    });
    limbs
}

/// a·b/R mod p, below 2p if both are below p.
#[inline(always)]
pub fn product<C: MontConfig<N>, const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    let (a, b) = (split(a, shift(N)), split(b, shift(N)));
    reduced::<C, N>(
        #[inline(always)]
        |i, j| a[i] * b[j],
    )
}

/// The same for a·a, in which each product of two different limbs comes twice.
#[inline(always)]
pub fn square<C: MontConfig<N>, const N: usize>(a: &[u64; N]) -> [u64; N] {
    let a = split(a, shift(N));
    reduced::<C, N>(
        #[inline(always)]
        |i, j| u64::from(i <= j) * (a[i] << u32::from(i < j)) * a[j],
    )
}

/// Σ term(i, j)·2^(30·(i + j)), plus the multiple of p that clears its lower half, over that half's size.
#[inline(always)]
fn reduced<C: MontConfig<N>, const N: usize>(term: impl Fn(usize, usize) -> u64) -> [u64; N] {
    let (p, length) = (split(&C::MODULUS.0, 0), length(N));
    let (mut multiple, mut result) = ([0; 13], [0; N]);
    // The two sums of a column would overflow one word, so each has its own carry.
    let (mut own, mut sum) = (0, 0);
    each_limb!(k < self::length(N), {
        each_limb!(i < self::length(N), {
            if i <= k {
                own += term(i, k - i);
            }
            if i < k {
                sum += multiple[i] * p[k - i];
            }
        });
        sum += own & MASK;
        multiple[k] = sum.wrapping_mul(C::INV) & MASK;
        (own, sum) = (own >> BITS, (sum + multiple[k] * p[0]) >> BITS);
    });
    each_limb!(k < self::length(N), {
        each_limb!(i < self::length(N), {
            if i > k {
                own += term(i, length + k - i);
                sum += multiple[i] * p[length + k - i];
            }
        });
        sum += own & MASK;
        let (limb, at, skipped) = (sum & MASK, BITS * k / 64, BITS * k % 64);
        result[at] |= limb << skipped;
        if skipped + BITS > 64 && at + 1 < N {
            result[at + 1] |= limb >> (64 - skipped);
        }
        (own, sum) = (own >> BITS, sum >> BITS);
    });
    result
}

#[cfg(test)]
mod tests {
    use ark_bls12_381::{FqConfig, FrConfig};
    use ark_ff::{AdditiveGroup, BigInt, BigInteger, Field, Fp, MontBackend};

    use super::*;

    fn equals_arkworks<C: MontConfig<N>, const N: usize>() {
        let of_words = Fp::<MontBackend<C, N>, N>::new_unchecked;
        let is = |words: [u64; N], expected: BigInt<N>| {
            let mut other = expected;
            other.add_with_carry(&C::MODULUS);
            words == expected.0 || words == other.0
        };
        let least = of_words(BigInt::one());
        // A power of two less one fills every limb below it, which is what would overflow a column.
        let powers = (0..C::MODULUS.num_bits()).map(|bits| of_words(BigInt::one() << bits));
        let edges = powers.flat_map(|power| [power, power - least, -power]);
        let scattered = std::iter::successors(Some(least.double()), |value| Some(value.square() + least));
        let values: Vec<_> = edges.chain(scattered.take(300)).collect();
        for a in &values {
            assert!(is(square::<C, N>(&a.0.0), a.square().0), "{a}");
            for b in &values {
                assert!(is(product::<C, N>(&a.0.0, &b.0.0), (*a * b).0), "{a} {b}");
            }
        }
    }

    #[test]
    fn products_and_squares_equal_those_of_arkworks() {
        equals_arkworks::<FrConfig, 4>();
        equals_arkworks::<FqConfig, 6>();
    }
}
