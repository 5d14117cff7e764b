//! Products of a few leaves, as polynomials with small integer coefficients.
//!
//! A leaf of a *family* is `A + s·u + t·v`, for scalars that the family shares and small integers u and v. The product Q
//! of n leaves is then a sum of integers times the monomials `A^(n − j)·s^(j − i)·t^i`, and the numerator of their
//! sum of inverses is dQ/dA. A polynomial lists its integers by j, and then by i. With one column there is no v, and
//! i is 0.

use ark_bls12_381::Fr;
use ark_ff::Field;

use crate::integers::Integers;

/// The integers of a leaf lie in `[−2^13, 2^13)`. So those of a pair stay within 2^27, and their second differences within
/// the 32 bits of a factor.
pub(crate) const SMALL_BITS: u32 = 13;

/// The scalars that some leaves share.
#[derive(Clone, Copy)]
pub(crate) struct Family {
    /// A and s.
    pub offset: Fr,
    pub first: Fr,
    /// t, if there is a second column.
    pub second: Option<Fr>,
}

/// The number of integers with j below `degree`.
#[inline(always)]
pub(super) const fn below(columns: usize, degree: usize) -> usize {
    if columns == 1 { degree } else { degree * (degree + 1) / 2 }
}

impl Family {
    pub(super) fn columns(&self) -> usize {
        1 + usize::from(self.second.is_some())
    }

    /// The coefficient of each integer of a product of `n` leaves in `numerator·P + denominator·Q`.
    pub(super) fn coefficients(&self, n: u64, numerator: Fr, denominator: Fr) -> Vec<Fr> {
        let mut coefficients = Vec::new();
        for j in 0..=n {
            let derivative = Fr::from(n - j) * self.offset.pow([(n - j).saturating_sub(1)]);
            let shared = numerator * derivative + denominator * self.offset.pow([n - j]);
            let monomial = |i| self.first.pow([j - i]) * self.second.unwrap_or_default().pow([i]);
            let most = if self.second.is_some() { j } else { 0 };
            coefficients.extend((0..=most).map(|i| shared * monomial(i)));
        }
        // Zeros at the end need not be multiplied.
        let last = coefficients.iter().rposition(|coefficient| *coefficient != Fr::default());
        coefficients.truncate(last.map_or(0, |last| last + 1));
        coefficients
    }
}

/// The product of two polynomials in `C` columns.
///
/// At a `corner` their first integers are 1. Elsewhere they are differences of polynomials, and those are 0.
#[inline(always)]
pub(super) fn multiply<const C: usize, const A: usize, const B: usize>(
    left: &[Integers; A],
    right: &[Integers; A],
    corner: bool,
) -> [Integers; B] {
    // The j and i of each integer of a factor.
    let places: [(usize, usize); 6] = if C == 1 {
        [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)]
    } else {
        [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]
    };
    let mut product = [Integers::ZERO; B];
    if corner {
        product[0] = Integers::ONE;
        for x in 1..A {
            product[x] = left[x] + right[x];
        }
    }
    for x in 1..A {
        for y in 1..A {
            let place = below(C, places[x].0 + places[y].0) + places[x].1 + places[y].1;
            product[place] = product[place] + left[x] * right[y];
        }
    }
    product
}
