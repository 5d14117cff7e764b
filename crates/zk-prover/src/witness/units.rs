//! An expression that is read a few rows at a time, so that its values need no room.

use std::borrow::Cow;
use std::sync::Arc;

use veridl_zk::Expr;

use super::cells::Witness;

/// An expression's coefficients, and the values of its atoms.
#[derive(Clone)]
pub(crate) struct Units<'a> {
    atoms: Arc<[(i64, Cow<'a, [i64]>)]>,
    height: usize,
}

impl Witness<'_> {
    /// The expression's coefficients must fit 64 bits, which its plan has checked.
    pub(crate) fn units(&self, expr: &Expr) -> Units<'_> {
        let atoms = expr.terms.iter().map(|(coefficient, atom)| (*coefficient as i64, self.atom(atom)));
        Units { atoms: atoms.collect(), height: self.shard.height }
    }
}

impl Units<'_> {
    /// Adds a unit's values from `row` on to `sums`. The arithmetic wraps.
    #[inline(always)]
    pub fn read(&self, unit: usize, row: usize, sums: &mut [i64]) {
        for (coefficient, values) in self.atoms.iter() {
            // An atom of one unit counts for every unit.
            let start = if values.len() == self.height { row } else { unit * self.height + row };
            let pairs = sums.iter_mut().zip(&values[start..]);
            // A shift is quicker, since few CPUs multiply vectors of 64-bit integers.
            if coefficient.cast_unsigned().is_power_of_two() {
                let shift = coefficient.trailing_zeros();
                for (sum, value) in pairs {
                    *sum = sum.wrapping_add(value << shift);
                }
            } else {
                for (sum, value) in pairs {
                    *sum = sum.wrapping_add(value.wrapping_mul(*coefficient));
                }
            }
        }
    }
}
