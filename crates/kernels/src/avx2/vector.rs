//! The instructions that the AVX2 kernels are made of.
//!
//! # Safety
//!
//! Each `unsafe` block in this file needs AVX2 and FMA and nothing else, or converts between two types of one size in
//! which every bit pattern is valid, or reads through a reference. Nothing here can be named outside `avx2`. Other code reaches it only through the
//! type parameter that `try_call` passes, after [`is_supported`] has found both features.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Mul, Sub};

use crate::unrolled::unrolled;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Runs `work`, an `#[inline(always)]` closure, in a function that is compiled for these instructions.
#[inline(always)]
pub fn enabled<T>(work: impl FnOnce() -> T) -> T {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    unsafe { with_avx2(work) }
}

#[inline(always)]
pub fn prefetch(line: *const u8) {
    unsafe { _mm_prefetch::<_MM_HINT_T0>(line.cast()) }
}

/// Doubles of this size, give or take 2^51, are the integers. So adding it rounds to one.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// `Q` registers of four doubles.
#[derive(Clone, Copy)]
pub struct Doubles<const Q: usize>([__m256d; Q]);

pub type Four = Doubles<1>;
/// Its two halves do not wait for each other, which hides the latency of each.
pub type Eight = Doubles<2>;

/// `Self` with this expression of `$q` in each register.
macro_rules! each {
    ($q:ident, $register:expr) => {{
        let mut result = Self::splat(0.0);
        unrolled!($q < Q, { result.0[$q] = unsafe { $register } });
        result
    }};
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {
        $(impl<const Q: usize> $operator for Doubles<Q> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(q, $instruction(self.0[q], other.0[q]))
            }
        })*
    };
}

operators!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);

impl<const Q: usize> Doubles<Q> {
    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([unsafe { transmute::<[f64; 4], __m256d>([value; 4]) }; Q])
    }

    /// self·factor + addend, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        each!(q, _mm256_fmadd_pd(self.0[q], factor.0[q], addend.0[q]))
    }

    /// The integer nearest to self·factor, which must be below 2^51 in size.
    #[inline(always)]
    pub fn round_times(self, factor: f64) -> Self {
        self.mul_add(Self::splat(factor), Self::splat(ROUNDER)) - Self::splat(ROUNDER)
    }

    /// The same value, which the compiler has to compute here and no later.
    ///
    /// Left to itself it finishes one column before it starts the next, and every step then waits for the one before.
    #[inline(always)]
    pub fn pinned(self) -> Self {
        #[inline]
        #[target_feature(enable = "avx2,fma")]
        fn pin(mut register: __m256d) -> __m256d {
            // SAFETY: there is no instruction.
            unsafe { asm!("/* {0} */", inout(ymm_reg) register, options(nomem, nostack, preserves_flags)) };
            register
        }
        each!(q, pin(self.0[q]))
    }

    /// The value, read anew. Otherwise the compiler holds on to an earlier copy, and spills a column to make room.
    #[inline(always)]
    pub fn load(&self) -> Self {
        each!(q, std::ptr::read_volatile(&self.0[q]))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each!(q, _mm256_andnot_pd(Self::splat(-0.0).0[q], self.0[q]))
    }

    /// Whether every lane is less than the bound. A NaN is not.
    #[inline(always)]
    pub fn all_below(self, bound: f64) -> bool {
        let mut mask = 0b1111;
        unrolled!(q < Q, {
            mask &=
                unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0[q], Self::splat(bound).0[q])) }
        });
        mask == 0b1111
    }
}

impl Four {
    /// Transposes a 4 × 4 matrix.
    #[inline(always)]
    pub fn transpose([Self([a]), Self([b]), Self([c]), Self([d])]: [Self; 4]) -> [Self; 4] {
        unsafe {
            let (ac_low, ac_high) =
                (_mm256_permute2f128_pd::<0x20>(a, c), _mm256_permute2f128_pd::<0x31>(a, c));
            let (bd_low, bd_high) =
                (_mm256_permute2f128_pd::<0x20>(b, d), _mm256_permute2f128_pd::<0x31>(b, d));
            [
                Self([_mm256_unpacklo_pd(ac_low, bd_low)]),
                Self([_mm256_unpackhi_pd(ac_low, bd_low)]),
                Self([_mm256_unpacklo_pd(ac_high, bd_high)]),
                Self([_mm256_unpackhi_pd(ac_high, bd_high)]),
            ]
        }
    }
}

impl Eight {
    #[inline(always)]
    pub const fn new(values: [f64; 8]) -> Self {
        Self(unsafe { transmute::<[f64; 8], [__m256d; 2]>(values) })
    }

    /// Exact for integers below 2^51 in size. Any other gives a NaN or a double that is not below that size either,
    /// since no two integers give the same bits before the subtraction.
    #[inline(always)]
    pub fn of_integers(integers: &[i64; 8]) -> Self {
        let (integers, mut sum) =
            (unsafe { transmute::<[i64; 8], [__m256i; 2]>(*integers) }, Self::splat(ROUNDER));
        unrolled!(q < 2, {
            sum.0[q] =
                unsafe { _mm256_castsi256_pd(_mm256_add_epi64(integers[q], _mm256_castpd_si256(sum.0[q]))) }
        });
        sum - Self::splat(ROUNDER)
    }

    #[inline(always)]
    pub const fn values(self) -> [f64; 8] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    pub fn half(&self, half: usize) -> Four {
        Doubles([self.0[half]])
    }

    #[inline(always)]
    pub fn set_half(&mut self, half: usize, Doubles([register]): Four) {
        self.0[half] = register;
    }

    /// The even lanes, and the odd ones.
    #[inline(always)]
    pub fn unzip(self) -> (Four, Four) {
        let [low, high] = self.0;
        unsafe {
            let (even, odd) = (_mm256_unpacklo_pd(low, high), _mm256_unpackhi_pd(low, high));
            (
                Doubles([_mm256_permute4x64_pd::<0b11_01_10_00>(even)]),
                Doubles([_mm256_permute4x64_pd::<0b11_01_10_00>(odd)]),
            )
        }
    }
}
