//! The ways between packed limbs and arkworks' elements.

use std::array::from_fn;

use super::packed::Packed;
use super::vector::{Eight, ROUNDER};
use crate::prime::{Prime, Words, limbs};
use crate::unrolled::unrolled;

impl<F: Prime, const N: usize, const BITS: usize> Packed<F, N, BITS> {
    /// A Montgomery product with R²/2^(64·WORDS) takes arkworks' form to ours. Both factors are below p, so for a
    /// coordinate it may be a little over 0.6p.
    #[inline(always)]
    pub(super) fn pack(values: &[F; 8]) -> Self {
        let mut columns = [[0.0; 8]; N];
        for (lane, value) in values.iter().enumerate() {
            let limbs = limbs::<N>(value.to_words(), BITS);
            unrolled!(i < N, { columns[i][lane] = limbs[i].cast_signed() as f64 });
        }
        let mut value = Self::ZERO;
        unrolled!(i < N, { value.0[i] = Eight::new(columns[i]) });
        let enter = Self::of_limbs(&const { Self::power_of_two(2 * BITS * N - 64 * F::WORDS) });
        Self::new(Self::reduce(Self::products([[&value, &enter]])))
    }

    #[inline(always)]
    pub(super) fn unpack(&self) -> [F; 8] {
        let value = self.product(&Self::of_limbs(&const { Self::power_of_two(64 * F::WORDS) }));
        let mut columns = [[0.0; 8]; N];
        unrolled!(i < N, { columns[i] = (value.0[i] + Eight::splat(ROUNDER)).values() });
        let limb =
            |i: usize, lane: usize| columns[i][lane].to_bits().wrapping_sub(ROUNDER.to_bits()).cast_signed();
        from_fn(|lane| F::from_words(Self::least(from_fn(|i| limb(i, lane)))))
    }

    /// The integer in [0, p) for limbs that spell one in (−p, p).
    #[inline(always)]
    fn least(signed: [i64; N]) -> Words {
        let negative = signed.iter().fold(0, |carry, limb| (carry + limb) >> BITS);
        let (p, mut words, mut carry) = (limbs::<N>(F::P, BITS), [0; 8], 0);
        unrolled!(i < N, {
            carry += signed[i] + (p[i].cast_signed() & negative);
            let limb = u128::from(carry.cast_unsigned() & ((1 << BITS) - 1)) << (i * BITS % 64);
            words[i * BITS / 64] |= limb as u64;
            words[i * BITS / 64 + 1] |= (limb >> 64) as u64;
            carry >>= BITS;
        });
        words
    }
}
