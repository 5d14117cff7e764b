//! Sums of products of scalars that put off their reduction. A scalar's limb is about 2^43 in size at most.

use ark_bls12_381::Fr;

use super::columns::Columns;
use super::packed::{SCALAR_BITS, Scalars, Wide, add_row, balanced};
use super::vector::{Doubles, Eight, enabled};
use crate::lanes::kernel;
use crate::prime::for_each_limb;
use crate::unrolled::unrolled;

/// A sum of scalars times single limbs.
type Short<const Q: usize> = Columns<Q, SCALAR_BITS, 7>;

/// A sum of full products.
#[derive(Clone, Copy)]
pub struct Dot {
    columns: Columns<2, SCALAR_BITS, 11>,
    /// How many products the columns hold.
    terms: u32,
    /// The sum of all earlier products.
    settled: Scalars,
}

impl Dot {
    pub(super) const ZERO: Self = Self { columns: Columns::ZERO, terms: 0, settled: Scalars::ZERO };
    /// A product adds at most 6·(2^43 + 2^42) to a column, which has to stay below 2^52.
    const MOST_TERMS: u32 = 48;

    #[inline(always)]
    pub(super) fn add(&mut self, a: &Scalars, b: &Scalars) {
        if self.terms == Self::MOST_TERMS {
            *self = Self { settled: self.finish(), ..Self::ZERO };
        }
        self.terms += 1;
        unrolled!(half < 6, {
            unrolled!(i < 6, { add_row(&mut self.columns, (2 * half, i), &a.0, &b.0[i]) });
        });
    }

    #[inline(never)]
    pub(super) fn finish(&self) -> Scalars {
        kernel!(enabled, {
            let mut columns = Wide::ZERO;
            columns.high[..11].copy_from_slice(&self.columns.high);
            columns.low[..11].copy_from_slice(&self.columns.low);
            Scalars::new(Scalars::reduce(Scalars::sum(
                Scalars::montgomery(columns, |_, _| {}),
                &self.settled,
            )))
        })
    }
}

/// One Montgomery step, which divides by B.
#[inline(always)]
fn step<const Q: usize>(mut columns: Short<Q>) -> [Doubles<Q>; 6] {
    let (multiple, mut result) = (Scalars::clearing(columns.low[0]), [Doubles::splat(0.0); 6]);
    unrolled!(i < 6, { columns.add(i, multiple, Doubles::splat(Scalars::P[i])) });
    columns.low[1] = columns.low[0].mul_add(Doubles::splat(1.0 / Short::<Q>::BASE), columns.low[1]);
    unrolled!(i < 6, { result[i] = columns.value(i + 1) });
    result
}

/// What each limb of a scalar is multiplied by.
pub struct Multiplier([Scalars; 6]);

impl Multiplier {
    pub(super) fn new(value: Fr) -> Self {
        Self(for_each_limb(value, SCALAR_BITS).map(|row| Scalars::of_limbs(&balanced(row, SCALAR_BITS))))
    }

    #[inline(always)]
    pub(super) fn apply(&self, value: &Scalars, addend: &Scalars) -> Scalars {
        let mut columns = Short::ZERO;
        unrolled!(half < 3, {
            unrolled!(i < 6, { add_row(&mut columns, (2 * half, 0), &self.0[i].0, &value.0[i]) });
        });
        Scalars::new(Scalars::reduce(Scalars::sum(step(columns), addend)))
    }
}

/// A vector times B, which the Montgomery step of [`combine`] divides out.
#[derive(Clone, Copy)]
pub struct Coefficient(Scalars);

impl Coefficient {
    #[inline(always)]
    pub(super) fn new(value: &Scalars) -> Self {
        Self(value.product(&Scalars::of_limbs(&const { Scalars::power_of_two(7 * SCALAR_BITS) })))
    }
}

/// The terms between two reductions.
const RUN: usize = 32;

#[inline(always)]
pub(super) fn combine(coefficients: &[Coefficient], integers: &[[i64; 8]]) -> Scalars {
    let mut total = None;
    for (coefficients, integers) in coefficients.chunks(RUN).zip(integers.chunks(RUN)) {
        let (mut sum, exact) = combine_run(coefficients, integers);
        if !exact {
            sum = combine_large(coefficients, integers);
        }
        total = Some(if let Some(total) = &total { sum.plus(total) } else { sum });
    }
    total.unwrap_or(Scalars::ZERO)
}

/// The sum, and whether it is right: it is if the sizes of each lane's integers add up to less than 2^51.
///
/// A column then gets less than 2^95, and the result is below 2^7·r until it is reduced.
#[inline(always)]
fn combine_run(coefficients: &[Coefficient], integers: &[[i64; 8]]) -> (Scalars, bool) {
    let mut size = Eight::splat(0.0);
    let mut columns = Short::ZERO;
    unrolled!(pair < 3, {
        for (Coefficient(coefficient), integers) in coefficients.iter().zip(integers) {
            let factor = Eight::of_integers(integers);
            if pair == 0 {
                size = size + factor.abs();
            }
            unrolled!(i < 2, { columns.add(2 * pair + i, coefficient.0[2 * pair + i].load(), factor) });
        }
    });
    (Scalars::new(Scalars::reduce(step(columns))), size.all_below((1u64 << 51) as f64))
}

/// Takes the integers' high and low halves apart.
#[cold]
#[inline(never)]
fn combine_large(coefficients: &[Coefficient], integers: &[[i64; 8]]) -> Scalars {
    let [high, low] = [|integer: i64| integer >> 32, |integer: i64| integer & 0xffff_ffff].map(|part| {
        let parts: Vec<_> = integers.iter().map(|integers| integers.map(part)).collect();
        kernel!(enabled, combine_run(coefficients, &parts).0)
    });
    let shift = Scalars::of_limbs(&const { Scalars::power_of_two(6 * SCALAR_BITS + 32) });
    kernel!(enabled, high.product(&shift).plus(&low))
}
