//! The ways between packed limbs and arkworks' elements.

use std::arch::x86_64::*;

use super::packed::{Packed, carry};
use super::prime::{LIMB_BITS, LIMB_MASK, Prime};
use super::vector::{ZERO, broadcast, from_array, to_array, transpose, unrolled};

/// Cuts integers held in pieces of `FROM` bits into pieces of `TO` bits, leaving higher bits to be masked off.
#[inline]
#[target_feature(enable = "avx512f")]
fn recut<const FROM: usize, const TO: usize>(pieces: &[__m512i]) -> [__m512i; 8] {
    let mut cut = [ZERO; 8];
    unrolled!(i < 8, {
        let (first, skipped) = (i * TO / FROM, i * TO % FROM);
        if let Some(&piece) = pieces.get(first) {
            cut[i] = _mm512_srlv_epi64(piece, broadcast(skipped as u64));
        }
        unrolled!(j < 2, {
            if let Some(&piece) = pieces.get(first + j + 1) {
                // A shift by 64 or more gives zero.
                let moved = _mm512_sllv_epi64(piece, broadcast(((j + 1) * FROM - skipped) as u64));
                cut[i] = _mm512_or_si512(cut[i], moved);
            }
        });
    });
    cut
}

impl<F: Prime<N>, const N: usize> Packed<F, N> {
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn pack(values: &[F; 8]) -> Self {
        let mut rows = [ZERO; 8];
        unrolled!(i < 8, { rows[i] = from_array(values[i].to_words()) });
        let mut limbs = Self::upper(&recut::<64, LIMB_BITS>(&transpose(rows)[..F::WORDS]), 0);
        unrolled!(i < N, { limbs[i] = _mm512_and_si512(limbs[i], broadcast(LIMB_MASK)) });
        Self::new(limbs).product(&Self::constant(F::ENTER))
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn unpack(&self) -> [F; 8] {
        let value = self.product(&Self::constant(F::LEAVE));
        let mut less_p = value.0;
        unrolled!(i < N, { less_p[i] = _mm512_sub_epi64(less_p[i], broadcast(F::P[i])) });
        let less_p = Self::new(carry(less_p));
        let least = value.blend(_mm512_cmpge_epi64_mask(less_p.0[N - 1], ZERO), &less_p);
        transpose(recut::<LIMB_BITS, 64>(&least.0)).map(to_array).map(F::from_words)
    }
}
