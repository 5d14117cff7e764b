//! Sums of products of scalars that put off their reduction.

use std::arch::x86_64::*;

use ark_bls12_381::Fr;

use super::packed::{Scalars, add_row, carry};
use super::prime::{LIMB_BITS, LIMB_MASK, Prime, power_of_two};
use super::vector::{ZERO, broadcast, from_array, unrolled};

/// A sum of full products.
#[derive(Clone, Copy)]
pub struct Dot {
    columns: [__m512i; 10],
    /// How many products the columns hold.
    terms: u32,
    /// The sum of all earlier products.
    settled: Scalars,
}

impl Dot {
    pub(super) const ZERO: Self = Self { columns: [ZERO; 10], terms: 0, settled: Scalars::ZERO };
    /// 60 products come to less than 60·4r²/R + r < 8r, which `reduce` can take.
    const MOST_TERMS: u32 = 60;

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn add(&mut self, a: &Scalars, b: &Scalars) {
        if self.terms == Self::MOST_TERMS {
            *self = Self { settled: self.finish(), ..Self::ZERO };
        }
        self.terms += 1;
        let mut columns = self.columns;
        unrolled!(i < 5, { add_row(&mut columns, i, &a.0, b.0[i]) });
        self.columns = columns;
    }

    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn finish(&self) -> Scalars {
        let mut columns = self.columns;
        unrolled!(i < 5, { Scalars::clear_column(&mut columns, i) });
        Scalars::reduce(Scalars::upper(&columns, 5)).plus(&self.settled)
    }
}

/// A vector times 2^104, which the two Montgomery steps of [`Small::finish`] divide out.
#[derive(Clone, Copy)]
pub struct Weight(Scalars);

impl Weight {
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn new(value: &Scalars) -> Self {
        Self(value.product(&Scalars::constant(const { power_of_two(7 * LIMB_BITS, Fr::P) })))
    }
}

/// A signed sum of weights times integers.
///
/// It starts at r·2^103, and 2^38 terms move it by less than 2^38·2r·2^63. So it stays in (0, r·2^104), and two
/// Montgomery steps leave it below 2r.
#[derive(Clone, Copy)]
pub struct Small {
    columns: [__m512i; 7],
    /// How many terms have come since the last carry.
    terms: u32,
}

impl Small {
    pub(super) const ZERO: Self = {
        let (mut columns, mut i) = ([ZERO; 7], 0);
        while i <= 5 {
            let low = if i < 5 { Fr::P[i] << (LIMB_BITS - 1) & LIMB_MASK } else { 0 };
            let high = if i > 0 { Fr::P[i - 1] >> 1 } else { 0 };
            columns[i + 1] = broadcast(low | high);
            i += 1;
        }
        Self { columns, terms: 0 }
    };
    /// A term moves a column by less than 2^54.
    const MOST_TERMS: u32 = 256;

    /// An integer is its low 52 bits, which are all that the multiplier reads, plus 2^52 times the rest.
    /// The rest is 0 or −1 unless the integer is large.
    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn add(&mut self, Weight(weight): &Weight, integers: &[i64; 8]) {
        let integers = from_array(integers.map(i64::cast_unsigned));
        let rest = _mm512_srai_epi64::<52>(integers);
        let mut columns = self.columns;
        add_row(&mut columns, 0, &weight.0, integers);
        if self.terms == Self::MOST_TERMS
            || _mm512_cmpneq_epi64_mask(rest, _mm512_srai_epi64::<63>(rest)) != 0
        {
            *self = Self { columns: Self::add_rest_and_carry(columns, *weight, rest), terms: 0 };
        } else {
            Self::subtract_where_negative(&mut columns, 1, weight, rest);
            *self = Self { columns, terms: self.terms + 1 };
        }
    }

    #[cold]
    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn add_rest_and_carry(mut columns: [__m512i; 7], weight: Scalars, rest: __m512i) -> [__m512i; 7] {
        add_row(&mut columns, 1, &weight.0, rest);
        Self::subtract_where_negative(&mut columns, 2, &weight, rest);
        carry(columns)
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn subtract_where_negative(columns: &mut [__m512i; 7], at: usize, weight: &Scalars, signs: __m512i) {
        let negative = _mm512_cmplt_epi64_mask(signs, ZERO);
        unrolled!(i < 5, {
            columns[at + i] = _mm512_mask_sub_epi64(columns[at + i], negative, columns[at + i], weight.0[i]);
        });
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512ifma")]
    pub(super) fn finish(mut self) -> Scalars {
        unrolled!(i < 2, { Scalars::clear_column(&mut self.columns, i) });
        Scalars::new(carry(Scalars::upper(&self.columns, 2)))
    }
}
