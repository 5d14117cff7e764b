//! What a statement can ask to be summed over a part.

use std::borrow::Cow;
use std::sync::Arc;

use ark_bls12_381::Fr;

use crate::circuit::batches::Tiled;
use crate::circuit::expr::Expr;
use crate::circuit::forms::Form;
use crate::error::Error;
use crate::multilinear::variables;
use crate::part::Part;
use crate::question::Column;
use crate::stepwise::Sums;

/// A value on each row of a part.
pub enum Factor {
    /// Public values, one for each row.
    Listed(Vec<Fr>),
    /// `Σ weight · unit` over the units of some expressions, with one weight for each unit.
    Weighted(Vec<(Expr, Vec<Fr>)>),
}

impl Factor {
    pub(super) fn resolve(self, Part { circuit, rows, .. }: &Part) -> Result<Column<'static>, Error> {
        match self {
            Self::Listed(values) if values.len() == *rows => Ok(Column::Listed(values.into())),
            Self::Listed(_) => Err(Error::Misfit("the length of a public factor")),
            Self::Weighted(exprs) => {
                let mut form = Form::default();
                for (expr, weights) in &exprs {
                    circuit.validate_summand(expr, weights.len())?;
                    circuit.spread(expr, weights, &mut form);
                }
                Ok(Column::Terms(Cow::Owned(form)))
            }
        }
    }
}

/// A sum over a part of steps. Each list of weights has one for each step.
pub struct StepSums {
    /// The weight of a step's products.
    pub weights: Vec<Fr>,
    /// Pairs of [`Factor::Weighted`], whose products are summed over the rows of each step.
    pub products: Vec<[Factor; 2]>,
    /// Entry `(k, j)` of each matrix below has the weight `eq(points[0], k) · eq(points[1], j)`.
    pub points: [Vec<Fr>; 2],
    /// Matrices, each with a scale and the weights of its steps.
    pub matrices: Vec<(Tiled, Fr, Arc<[Fr]>)>,
}

impl StepSums {
    pub(super) fn resolve(self, part: &Part) -> Result<Sums, Error> {
        let (Self { weights, products, points: [left, right], matrices }, circuit) = (self, &part.circuit);
        let misfit = Error::Misfit("a sum over the steps");
        let steps = part.rows / circuit.batches.ok_or(misfit.clone())?.size;
        let form = |factor: Factor| match factor.resolve(part)? {
            Column::Terms(form) if weights.len() == steps => Ok(form.into_owned()),
            _ => Err(misfit.clone()),
        };
        let products = products.into_iter().map(|[left, right]| Ok([form(left)?, form(right)?]));
        let linear = matrices.into_iter().map(|(matrix, scale, on_steps)| {
            circuit.validate_entries(&matrix)?;
            // A point that is too short would give some entries no weight.
            let [rows, columns] = matrix.tiles.shape.map(variables);
            if on_steps.len() != steps || left.len() < rows || right.len() < columns {
                return Err(misfit.clone());
            }
            let ((rows, units), mut form) = (matrix.tiles.weigh([&left, &right], scale), Form::default());
            circuit.spread(&matrix.cells, &units, &mut form);
            Ok((on_steps, rows, form))
        });
        let (products, linear) = (products.collect::<Result<_, Error>>()?, linear.collect::<Result<_, _>>()?);
        Ok(Sums { weights, products, linear })
    }
}
