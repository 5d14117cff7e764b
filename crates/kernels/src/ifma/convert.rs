//! The ways between packed limbs and arkworks' elements.

use super::packed::{LIMB_BITS, LIMB_MASK, Packed, carry};
use super::vector::{Vector, transpose};
use crate::prime::{Prime, power_of_two};
use crate::unrolled::unrolled;

/// Cuts integers held in pieces of `FROM` bits into pieces of `TO` bits, leaving higher bits to be masked off.
#[inline(always)]
fn recut<V: Vector, const FROM: usize, const TO: usize>(pieces: &[V]) -> [V; 8] {
    let mut cut = [V::splat(0); 8];
    unrolled!(i < 8, {
        let (first, skipped) = (i * TO / FROM, i * TO % FROM);
        if let Some(&piece) = pieces.get(first) {
            cut[i] = piece.shift_right(skipped);
        }
        unrolled!(j < 2, {
            if let Some(&piece) = pieces.get(first + j + 1) {
                cut[i] = cut[i] | piece.shift_left((j + 1) * FROM - skipped);
            }
        });
    });
    cut
}

impl<V: Vector, F: Prime, const N: usize> Packed<V, F, N> {
    /// A Montgomery product with R²/2^(64·WORDS) takes arkworks' form to ours.
    #[inline(always)]
    pub(super) fn pack(values: &[F; 8]) -> Self {
        let mut rows = [V::splat(0); 8];
        unrolled!(i < 8, { rows[i] = V::new(values[i].to_words()) });
        let mut limbs = Self::upper(&recut::<V, 64, LIMB_BITS>(&transpose(rows)[..F::WORDS]), 0);
        unrolled!(i < N, { limbs[i] = limbs[i] & V::splat(LIMB_MASK) });
        let enter = const { power_of_two((2 * LIMB_BITS * N - 64 * F::WORDS) as isize, F::P) };
        Self::new(limbs).product(&Self::constant(enter))
    }

    #[inline(always)]
    pub(super) fn unpack(&self) -> [F; 8] {
        let value = self.product(&Self::constant(const { power_of_two(64 * F::WORDS as isize, F::P) }));
        let mut less_p = value.0;
        unrolled!(i < N, { less_p[i] = less_p[i] - V::splat(Self::P[i]) });
        let less_p = Self::new(carry(less_p));
        let least = less_p.blend(less_p.0[N - 1].negatives(), &value);
        transpose(recut::<V, LIMB_BITS, 64>(&least.0)).map(V::words).map(F::from_words)
    }
}
