//! Sums of products of scalars that put off their reduction.

use ark_bls12_381::Fr;

use super::packed::{LIMB_BITS, LIMB_MASK, Scalars, add_row, carry};
use super::vector::Vector;
use crate::prime::{Prime, for_each_limb, limbs, power_of_two};
use crate::unrolled::unrolled;

/// A sum of full products.
#[derive(Clone, Copy)]
pub struct Dot<V> {
    columns: [V; 10],
    /// How many products the columns hold.
    terms: u32,
    /// The sum of all earlier products.
    settled: Scalars<V>,
}

impl<V: Vector> Dot<V> {
    /// 60 products come to less than 60·4r²/R + r < 8r, which `reduce` can take.
    const MOST_TERMS: u32 = 60;

    #[inline(always)]
    pub(super) fn new(settled: Scalars<V>) -> Self {
        Self { columns: [V::splat(0); 10], terms: 0, settled }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: &Scalars<V>, b: &Scalars<V>) {
        if self.terms == Self::MOST_TERMS {
            *self = Self::new(self.finish());
        }
        self.terms += 1;
        let mut columns = self.columns;
        unrolled!(i < 5, { add_row(&mut columns, i, &a.0, b.0[i]) });
        self.columns = columns;
    }

    #[inline(never)]
    pub(super) fn finish(&self) -> Scalars<V> {
        V::enabled(
            #[inline(always)]
            || {
                let mut columns = self.columns;
                unrolled!(i < 5, { Scalars::clear_column(&mut columns, i) });
                Scalars::reduce(Scalars::upper(&columns, 5)).plus(&self.settled)
            },
        )
    }
}

/// What each limb of a scalar is multiplied by.
pub struct Multiplier([[u64; 5]; 5]);

impl Multiplier {
    pub(super) fn new(value: Fr) -> Self {
        Self(for_each_limb(value, LIMB_BITS).map(|row| limbs(row, LIMB_BITS)))
    }

    /// The top limb of `value` has 48 bits, so the rows add less than 4.1r, the step r, and the addend 2r.
    #[inline(always)]
    pub(super) fn apply<V: Vector>(&self, value: &Scalars<V>, addend: &Scalars<V>) -> Scalars<V> {
        let mut columns = [V::splat(0); 6];
        unrolled!(i < 5, { columns[i + 1] = addend.0[i] });
        unrolled!(i < 5, { add_row(&mut columns, 0, &Scalars::of_limbs(&self.0[i]).0, value.0[i]) });
        Scalars::clear_column(&mut columns, 0);
        Scalars::reduce(Scalars::upper(&columns, 1))
    }
}

/// A vector times 2^104, which the two Montgomery steps of [`combine`] divide out.
#[derive(Clone, Copy)]
pub struct Coefficient<V>(Scalars<V>);

impl<V: Vector> Coefficient<V> {
    #[inline(always)]
    pub(super) fn new(value: &Scalars<V>) -> Self {
        Self(value.product(&Scalars::constant(const { power_of_two(7 * LIMB_BITS as isize, Fr::P) })))
    }
}

/// The sum starts at r·2^103, and 2^38 terms move it by less than 2^38·2r·2^63. So it stays in (0, r·2^104), and two
/// Montgomery steps leave it below 2r.
#[inline(always)]
pub(super) fn combine<V: Vector>(coefficients: &[Coefficient<V>], integers: &[[i64; 8]]) -> Scalars<V> {
    // A term moves a column by less than 2^54.
    const TERMS_BETWEEN_CARRIES: usize = 256;
    let (r, mut columns) = (Scalars::<V>::P, [V::splat(0); 7]);
    unrolled!(i < 5, {
        columns[i + 1] = columns[i + 1] + V::splat(r[i] << (LIMB_BITS - 1) & LIMB_MASK);
        columns[i + 2] = V::splat(r[i] >> 1);
    });
    for (term, (Coefficient(coefficient), integers)) in (1..).zip(coefficients.iter().zip(integers)) {
        // An integer is its low 52 bits, which are all that the multiplier reads, plus 2^52 times the rest.
        // The rest is 0 or −1 unless the integer is large.
        let integers = V::new(integers.map(i64::cast_unsigned));
        let (rest, negative) = (integers.shift_right_signed(LIMB_BITS), integers.negatives());
        add_row(&mut columns, 0, &coefficient.0, integers);
        if (rest - rest.shift_right_signed(63)).zeros() == u8::MAX {
            subtract(&mut columns, 1, coefficient, negative);
        } else {
            add_row(&mut columns, 1, &coefficient.0, rest);
            subtract(&mut columns, 2, coefficient, negative);
        }
        if term % TERMS_BETWEEN_CARRIES == 0 {
            columns = carry(columns);
        }
    }
    unrolled!(i < 2, { Scalars::clear_column(&mut columns, i) });
    Scalars::new(carry(Scalars::upper(&columns, 2)))
}

#[inline(always)]
fn subtract<V: Vector>(columns: &mut [V; 7], at: usize, coefficient: &Scalars<V>, lanes: u8) {
    unrolled!(i < 5, { columns[at + i] = columns[at + i].blend(lanes, columns[at + i] - coefficient.0[i]) });
}
