//! What a statement can ask to be summed over a part.

use std::borrow::Cow;
use std::sync::Arc;

use ark_bls12_381::Fr;

use crate::circuit::batches::Tiled;
use crate::circuit::expr::Expr;
use crate::circuit::forms::Form;
use crate::circuit::windows::Patches;
use crate::error::{Error, require_equal};
use crate::multilinear::variables;
use crate::part::Part;
use crate::question::Column;
use crate::stepwise::{LinearSum, StepForms, positions};

/// A value on each row of a part.
pub enum Factor {
    /// Public values, one for each row.
    Listed(Vec<Fr>),
    /// `Σ coefficient · unit` over the units of some expressions, with one coefficient for each unit.
    Combination(Vec<(Expr, Vec<Fr>)>),
}

impl Factor {
    pub(super) fn resolve(self, Part { circuit, rows, .. }: &Part) -> Result<Column<'static>, Error> {
        match self {
            Self::Listed(values) => {
                require_equal("the length of a public factor", *rows, values.len())?;
                Ok(Column::Listed(values.into()))
            }
            Self::Combination(exprs) => {
                let mut form = Form::default();
                for (expr, coefficients) in &exprs {
                    circuit.validate_summand(expr, coefficients.len())?;
                    circuit.spread(expr, coefficients, &mut form);
                }
                Ok(Column::Terms(Cow::Owned(form)))
            }
        }
    }
}

/// A sum over the steps `t` of a part: `Σ_t coefficients_t · Σ_products Σ left·right`, plus the sums of `matrices`.
pub struct StepSums {
    /// One coefficient for each step.
    pub coefficients: Vec<Fr>,
    /// Each factor is a sum of patches. Their product is summed over the rows of each step, and over the positions.
    pub products: Vec<[Vec<Patches>; 2]>,
    /// The reordered entry `(k, j)` of each matrix below has the coefficient `eq(points[0], k) · eq(points[1], j)`.
    pub points: [Vec<Fr>; 2],
    /// Each `(matrix, scale, on_steps)` adds `scale · Σ_t on_steps_t · Σ entries of step t's matrix`.
    pub matrices: Vec<(Tiled, Fr, Arc<[Fr]>)>,
}

impl StepSums {
    pub(super) fn resolve(self, part: &Part) -> Result<StepForms, Error> {
        let Self { coefficients, products, points: [left, right], matrices } = self;
        let circuit = &part.circuit;
        let batches = circuit.batches.ok_or(Error::Misfit("a part of rows is taken as one of steps"))?;
        let covers_steps = |on_steps: &[Fr]| {
            require_equal("the number of steps in a sum", part.rows / batches.size, on_steps.len())
        };
        for pair in &products {
            covers_steps(&coefficients)?;
            pair.iter()
                .flatten()
                .try_for_each(|patches| circuit.validate_patches(patches, positions(pair)))?;
        }
        let linear = matrices.into_iter().map(|(matrix, scale, on_steps)| {
            circuit.validate_entries(&matrix).and(covers_steps(&on_steps))?;
            // A point that is too short would leave some entries without a coefficient.
            for (found, least) in [left.len(), right.len()].into_iter().zip(matrix.tiles.shape.map(variables))
            {
                if found < least {
                    return Err(Error::TooFew { what: "coordinates for a side of a matrix", least, found });
                }
            }
            let (row_point, form) = circuit.entries(&matrix, &left, &right, scale);
            Ok(LinearSum { first_step: 0, on_steps, row_point, form })
        });
        Ok(StepForms { products, linear: linear.collect::<Result<_, Error>>()?, on_steps: coefficients })
    }
}
