//! Vectors of eight words.

use std::arch::x86_64::*;
use std::mem::transmute;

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
pub const fn to_array(vector: __m512i) -> [u64; 8] {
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
