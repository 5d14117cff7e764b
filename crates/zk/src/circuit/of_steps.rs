//! The equations and definitions of a circuit that have a step's matrices, and the sizes of the sumchecks on them.

use super::batches::{Batches, Tiled};
use super::builder::{Circuit, Implied, Rule};
use super::expr::{Affine, Matrix, MatrixProduct};
use crate::multilinear::variables;

impl Circuit {
    /// Whether `affine` has a step's matrices. Among steps, `validate` lets no other matrix through.
    pub(crate) fn is_of_steps(&self, affine: &Affine) -> bool {
        self.batches.is_some() && !affine.products.is_empty()
    }

    /// The implied limbs whose definitions have a step's matrices.
    pub(crate) fn implied_of_steps(&self) -> impl Iterator<Item = &Implied> {
        self.implied.iter().filter(|limb| self.is_of_steps(&limb.definition))
    }

    /// The equations with a step's matrices, and then such definitions.
    fn affines_of_steps(&self) -> impl Iterator<Item = &Affine> {
        let equations = self.rules.iter().filter_map(|(_, rule)| match rule {
            Rule::Zero(zero) => Some(zero),
            Rule::Lookup { .. } => None,
        });
        let all = equations.chain(self.implied.iter().map(|limb| &limb.definition));
        all.filter(|affine| self.is_of_steps(affine))
    }

    /// Each product in them, with its matrix and with the equation or definition that it stands in.
    pub(crate) fn step_products(&self) -> impl Iterator<Item = (&Affine, &Tiled, &MatrixProduct)> {
        self.affines_of_steps().flat_map(move |affine| {
            affine.products.iter().filter_map(move |product| match product.matrix {
                Matrix::OfStep { index, .. } => Some((affine, self.matrices.get(index)?, product)),
                Matrix::Public(_) | Matrix::Hidden(_) => None,
            })
        })
    }

    /// The number of variables that index their units, and the longest side of a step's matrices.
    pub(crate) fn side_variables(&self) -> usize {
        let sides = self.matrices.iter().flat_map(|matrix| matrix.tiles.shape).map(variables);
        sides.chain(self.affines_of_steps().map(Affine::unit_variables)).max().unwrap_or(0)
    }

    /// The most positions in any of those products. A statement's own products may have as many.
    pub(crate) fn most_positions(&self) -> usize {
        self.step_products().map(|(_, _, product)| product.windows.positions()).fold(1, usize::max)
    }

    /// The number of variables of the longest inner index among the products within steps.
    pub(crate) fn inner_variables(&self, batches: Batches) -> usize {
        let of_matrices = self.step_products().map(|(_, _, product)| variables(product.inner().length()));
        of_matrices.fold(variables(batches.size) + variables(self.most_positions()), usize::max)
    }
}
