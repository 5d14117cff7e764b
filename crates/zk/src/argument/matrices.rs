//! What the shards of a part claim of the hidden matrices, added up as a coefficient on each entry.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use ndarray::{Array2, Axis};
use rayon::prelude::*;

use crate::circuit::builder::Circuit;
use crate::circuit::expr::{Affine, Expr, Matrix};
use crate::circuit::forms::HiddenProduct;
use crate::multilinear::{MIN_TASK, add_scaled, eq_table};
use crate::shard::claims::HiddenClaim;

/// `Σ coefficients[k, j] · M[k, j]`, for the hidden matrix `M` of this index.
pub struct MatrixClaim {
    pub index: usize,
    pub coefficients: Array2<Fr>,
}

impl MatrixClaim {
    fn new(index: usize, units: usize, input: &Expr) -> Self {
        Self { index, coefficients: Array2::from_elem((units, input.width()), Fr::ZERO) }
    }

    /// Adds `left · M · right`.
    fn add(&mut self, left: &[Fr], right: &[Fr]) {
        let rows = self.coefficients.axis_iter_mut(Axis(0)).into_par_iter().zip(left);
        rows.with_min_len(MIN_TASK.div_ceil(right.len().max(1))).for_each(|(mut row, left)| {
            row.iter_mut().zip(right).for_each(|(sum, right)| *sum += left * right);
        });
    }
}

/// The sum of the shards' claims so far. Its size does not grow with their number.
pub(super) struct MatrixTally<'a> {
    circuit: &'a Circuit,
    /// An equation's σ is the same in every shard, so it is enough to add up the inputs.
    of_equations: Vec<(&'a HiddenProduct, Vec<Fr>)>,
    /// A definition has another σ in each shard, so its claims are added entry by entry.
    of_definitions: Vec<MatrixClaim>,
}

/// The index of each hidden matrix in a definition, and its input.
fn hidden_in(definition: &Affine) -> impl Iterator<Item = (usize, &Expr)> {
    definition.products.iter().filter_map(|(matrix, input)| match matrix {
        Matrix::Hidden(index) => Some((*index, input)),
        Matrix::Public(_) | Matrix::OfStep { .. } => None,
    })
}

impl<'a> MatrixTally<'a> {
    pub fn new(circuit: &'a Circuit, equations: &'a [HiddenProduct]) -> Self {
        let of_equations = equations.iter().map(|product| (product, vec![Fr::ZERO; product.input.width()]));
        let of_definitions = circuit.implied.iter().flat_map(|limb| {
            hidden_in(&limb.definition)
                .map(|(index, input)| MatrixClaim::new(index, limb.definition.width, input))
        });
        Self { circuit, of_equations: of_equations.collect(), of_definitions: of_definitions.collect() }
    }

    /// Adds `on_shard` times a shard's claim.
    pub fn add(&mut self, HiddenClaim { term_point, on_keys, .. }: &HiddenClaim, on_shard: Fr) {
        let terms = eq_table(term_point);
        let at_terms = |input: &Expr| self.circuit.gather(input, input.width(), &terms);
        for (product, right) in &mut self.of_equations {
            add_scaled(right, &at_terms(&product.input), on_shard);
        }
        if self.of_definitions.is_empty() {
            return;
        }
        let limbs = self.circuit.limb_sums(&eq_table(&on_keys.point), on_keys.scale * on_shard);
        let products =
            limbs.iter().flat_map(|sum| hidden_in(&sum.limb.definition).map(move |(_, input)| (sum, input)));
        for (claim, (sum, input)) in self.of_definitions.iter_mut().zip(products) {
            claim.add(&sum.on_units, &at_terms(input));
        }
    }

    /// One claim for each product with a hidden matrix.
    pub fn finish(self) -> Vec<MatrixClaim> {
        let of_equations = self.of_equations.into_iter().map(|(product, right)| {
            let mut claim = MatrixClaim::new(product.index, product.on_units.len(), &product.input);
            claim.add(&product.on_units, &right);
            claim
        });
        of_equations.chain(self.of_definitions).collect()
    }
}
