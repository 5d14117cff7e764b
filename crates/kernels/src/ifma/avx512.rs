//! The instructions themselves.
//!
//! # Safety
//!
//! Each `unsafe` block in this file needs AVX-512F and IFMA and nothing else, or converts between two types of 64
//! bytes in which every bit pattern is valid. [`Avx512`] cannot be named outside `ifma`. Other code meets it only within
//! the type parameter that [`try_call`] passes, after it has found both features.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, BitAnd, BitOr, Sub};

use super::packed::Scalars;
use super::vector::Vector;
use crate::lanes::WithLanes;

/// Does `work` if the CPU has the instructions, and otherwise hands it back.
pub fn try_call<W: WithLanes>(work: W) -> Result<W::Output, W> {
    if is_supported() { Ok(work.call::<Scalars<Avx512>>()) } else { Err(work) }
}

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")
}

#[derive(Clone, Copy)]
pub struct Avx512(__m512i);

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {
        $(impl $operator for Avx512 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        })*
    };
}

operators!(Add add _mm512_add_epi64, Sub sub _mm512_sub_epi64, BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512);

impl Vector for Avx512 {
    #[inline(always)]
    fn new(words: [u64; 8]) -> Self {
        Self(unsafe { transmute::<[u64; 8], __m512i>(words) })
    }

    #[inline(always)]
    fn words(self) -> [u64; 8] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn plus_low(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm512_madd52lo_epu64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn plus_high(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm512_madd52hi_epu64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    fn shift_left(self, bits: usize) -> Self {
        Self(unsafe { _mm512_sllv_epi64(self.0, Self::splat(bits as u64).0) })
    }

    #[inline(always)]
    fn shift_right(self, bits: usize) -> Self {
        Self(unsafe { _mm512_srlv_epi64(self.0, Self::splat(bits as u64).0) })
    }

    #[inline(always)]
    fn shift_right_signed(self, bits: usize) -> Self {
        Self(unsafe { _mm512_srav_epi64(self.0, Self::splat(bits as u64).0) })
    }

    #[inline(always)]
    fn negatives(self) -> u8 {
        unsafe { _mm512_cmplt_epi64_mask(self.0, Self::splat(0).0) }
    }

    #[inline(always)]
    fn zeros(self) -> u8 {
        unsafe { _mm512_cmpeq_epi64_mask(self.0, Self::splat(0).0) }
    }

    #[inline(always)]
    fn blend(self, mask: u8, other: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_epi64(mask, self.0, other.0) })
    }

    #[inline(always)]
    fn pick(self, next: Self, indices: Self) -> Self {
        Self(unsafe { _mm512_permutex2var_epi64(self.0, indices.0, next.0) })
    }

    #[inline(always)]
    fn prefetch(line: *const u8) {
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.cast()) }
    }

    #[inline(always)]
    fn enabled<T>(work: impl FnOnce() -> T) -> T {
        #[inline]
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn with_ifma<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { with_ifma(work) }
    }
}
