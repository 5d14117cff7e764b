//! What the shards of a part claim of the hidden matrices, added up as a weight on each entry.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use ndarray::{Array2, Axis};
use rayon::prelude::*;

use crate::circuit::builder::Circuit;
use crate::circuit::expr::{Affine, Expr, Matrix};
use crate::circuit::forms::HiddenUse;
use crate::multilinear::{MIN_TASK, add_scaled, eq_table};
use crate::shard::Answer;

/// `Σ weights[k, j] · M[k, j]`, for the hidden matrix `M` of this index.
#[allow(missing_docs)]
pub struct MatrixClaim {
    pub index: usize,
    pub weights: Array2<Fr>,
}

impl MatrixClaim {
    fn new(index: usize, units: usize, input: &Expr) -> Self {
        Self { index, weights: Array2::from_elem((units, input.width()), Fr::ZERO) }
    }

    /// Adds `left · M · right`.
    fn add(&mut self, left: &[Fr], right: &[Fr]) {
        let rows = self.weights.axis_iter_mut(Axis(0)).into_par_iter().zip(left);
        rows.with_min_len(MIN_TASK.div_ceil(right.len().max(1))).for_each(|(mut row, left)| {
            row.iter_mut().zip(right).for_each(|(sum, right)| *sum += left * right);
        });
    }
}

/// The claims of the shards so far. Nothing is kept of any one of them.
pub(super) struct Tally<'a> {
    circuit: &'a Circuit,
    /// An equation's σ is the same in every shard, so it is enough to add up the inputs.
    of_equations: Vec<(&'a HiddenUse, Vec<Fr>)>,
    /// A definition has another σ in each.
    of_definitions: Vec<MatrixClaim>,
}

/// The index of each hidden matrix in a definition, and its input.
fn hidden_in(definition: &Affine) -> impl Iterator<Item = (usize, &Expr)> {
    definition.products.iter().filter_map(|(matrix, input)| match matrix {
        Matrix::Hidden(index) => Some((*index, input)),
        Matrix::Public(_) | Matrix::OfStep { .. } => None,
    })
}

impl<'a> Tally<'a> {
    pub fn new(circuit: &'a Circuit, equations: &'a [HiddenUse]) -> Self {
        let of_equations = equations.iter().map(|used @ (_, _, input)| (used, vec![Fr::ZERO; input.width()]));
        let of_definitions = circuit.implied.iter().flat_map(|limb| {
            hidden_in(&limb.definition)
                .map(|(index, input)| MatrixClaim::new(index, limb.definition.width, input))
        });
        Self { circuit, of_equations: of_equations.collect(), of_definitions: of_definitions.collect() }
    }

    /// Adds `weight` times what a shard's `hidden` should be.
    pub fn add(&mut self, answer: &Answer, weight: Fr) {
        let terms = eq_table(&answer.term_point);
        let at_terms = |input: &Expr| self.circuit.gather(input, input.width(), &terms);
        for ((_, _, input), right) in &mut self.of_equations {
            add_scaled(right, &at_terms(input), weight);
        }
        if self.of_definitions.is_empty() {
            return;
        }
        let limbs = self.circuit.weigh_implied(&eq_table(&answer.lookup_point), answer.key_scale * weight);
        let uses = limbs
            .iter()
            .flat_map(|(limb, left)| hidden_in(&limb.definition).map(move |(_, input)| (left, input)));
        for (claim, (left, input)) in self.of_definitions.iter_mut().zip(uses) {
            claim.add(left, &at_terms(input));
        }
    }

    /// One claim for each use of a hidden matrix.
    pub fn finish(self) -> Vec<MatrixClaim> {
        let of_equations = self.of_equations.into_iter().map(|((index, left, input), right)| {
            let mut claim = MatrixClaim::new(*index, left.len(), input);
            claim.add(left, &right);
            claim
        });
        of_equations.chain(self.of_definitions).collect()
    }
}
