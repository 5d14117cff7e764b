//! The prover's values that 64 bits cannot hold. They are exact in 128 bits, or an error.

use veridl_zk::circuit::expr::Kind;
use veridl_zk::{Affine, Error, Expr};

use super::cells::Witness;

impl Witness<'_> {
    /// The values of `affine`, unit after unit. An overflow is reported under `name`.
    pub(super) fn evaluate_wide(&self, name: &str, affine: &Affine) -> Result<Vec<i128>, Error> {
        let mut values = vec![0; affine.width * self.shard.height];
        for product in &affine.products {
            let product = self.multiply(name, affine.width, product)?;
            values.iter_mut().zip(&product).for_each(|(sum, value)| *sum += i128::from(*value));
        }
        self.add_wide(&affine.rest, &mut values).ok_or_else(|| Error::Overflow(name.to_owned()))?;
        Ok(values)
    }

    fn add_wide(&self, expr: &Expr, sums: &mut [i128]) -> Option<()> {
        for (coefficient, atom) in &expr.terms {
            let values = match &atom.kind {
                Kind::Total(inner) => self.total_wide(inner)?,
                _ => self.atom(atom).iter().map(|value| i128::from(*value)).collect(),
            };
            // A single unit repeats for all.
            for (sum, value) in sums.iter_mut().zip(values.iter().cycle()) {
                *sum = sum.checked_add(value.checked_mul(*coefficient)?)?;
            }
        }
        Some(())
    }

    fn total_wide(&self, expr: &Expr) -> Option<Vec<i128>> {
        let height = self.shard.height;
        let mut units = vec![0; expr.width() * height];
        self.add_wide(expr, &mut units)?;
        let total = |row| units.chunks(height).try_fold(0i128, |sum, unit| sum.checked_add(unit[row]));
        (0..height).map(total).collect()
    }
}
