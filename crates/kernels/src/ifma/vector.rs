//! Vectors of eight words, and the ways between them and arkworks' elements.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::packed::{Packed, carry};
use super::prime::{LIMB_BITS, LIMB_MASK, Prime};

/// A loop of at most eight turns, written out: limbs stay in registers only if every index is a constant.
macro_rules! unrolled {
    ($index:ident < $end:expr, $body:block) => {
        unrolled!($index, $end, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident, $end:expr, $body:block, $($turn:literal)*) => {
        $(if const { usize::saturating_sub($end, $turn) > 0 } {
            let $index: usize = std::convert::identity($turn);
            $body
        })*
    };
}
pub(super) use unrolled;

pub const ZERO: __m512i = broadcast(0);

#[inline(always)]
pub const fn from_array(words: [u64; 8]) -> __m512i {
    // SAFETY: both types are 64 bytes in which every bit pattern is valid.
    unsafe { transmute(words) }
}

#[inline(always)]
const fn to_array(vector: __m512i) -> [u64; 8] {
    // SAFETY: as in `from_array`.
    unsafe { transmute(vector) }
}

#[inline(always)]
pub const fn broadcast(word: u64) -> __m512i {
    from_array([word; 8])
}

/// Transposes an 8 × 8 matrix of words.
#[inline]
#[target_feature(enable = "avx512f")]
pub fn transpose(rows: [__m512i; 8]) -> [__m512i; 8] {
    let (mut pairs, mut quads, mut columns) = ([ZERO; 8], [ZERO; 8], [ZERO; 8]);
    unrolled!(i < 4, {
        pairs[i] = _mm512_unpacklo_epi64(rows[2 * i], rows[2 * i + 1]);
        pairs[i + 4] = _mm512_unpackhi_epi64(rows[2 * i], rows[2 * i + 1]);
    });
    unrolled!(i < 4, {
        quads[i] = _mm512_shuffle_i64x2::<0b10_00_10_00>(pairs[2 * i], pairs[2 * i + 1]);
        quads[i + 4] = _mm512_shuffle_i64x2::<0b11_01_11_01>(pairs[2 * i], pairs[2 * i + 1]);
    });
    unrolled!(i < 4, {
        columns[i] = _mm512_shuffle_i64x2::<0b10_00_10_00>(quads[2 * i], quads[2 * i + 1]);
        columns[i + 4] = _mm512_shuffle_i64x2::<0b11_01_11_01>(quads[2 * i], quads[2 * i + 1]);
    });
    columns
}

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
