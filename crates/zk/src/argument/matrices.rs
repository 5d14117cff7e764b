//! What the shards of a part claim of the hidden matrices, added up as a coefficient on each entry.

use std::collections::BTreeMap;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use ndarray::{Array2, Axis, Slice};
use rayon::prelude::*;

use crate::circuit::builder::Circuit;
use crate::circuit::expr::{Affine, Expr, Matrix, MatrixProduct};
use crate::circuit::forms::HiddenProduct;
use crate::multilinear::{MIN_TASK, add_scaled, eq_table};
use crate::shard::claims::HiddenClaim;

/// `Σ coefficients[k, j] · M[k, j]`, for the hidden matrix `M` of this index.
pub struct MatrixClaim {
    pub index: usize,
    pub coefficients: Array2<Fr>,
}

/// The coefficients of each hidden matrix, by its index and its shape.
#[derive(Default)]
struct Coefficients(BTreeMap<(usize, [usize; 2]), Array2<Fr>>);

impl Coefficients {
    /// Adds `left · product`, where the product's input has the value `right`.
    #[expect(
        clippy::indexing_slicing,
        reason = "each chunk has a value for every position, or for every place"
    )]
    fn add(&mut self, index: usize, product: &MatrixProduct, left: &[Fr], right: &[Fr]) {
        let (shape, windows) = (product.shape(left.len()), product.windows);
        let sums = self.0.entry((index, shape)).or_insert_with(|| Array2::from_elem(shape, Fr::ZERO));
        let rows =
            sums.axis_iter_mut(Axis(0)).into_par_iter().zip(left.par_chunks_exact(windows.positions()));
        rows.with_min_len(MIN_TASK.div_ceil(right.len().max(1))).for_each(|(mut row, left)| {
            for offset in 0..windows.offsets() {
                let mut sums =
                    row.slice_axis_mut(Axis(0), Slice::from(offset..).step_by(windows.offsets() as isize));
                for (position, place) in windows.taps(offset) {
                    let channels = sums.iter_mut().zip(right.chunks_exact(windows.places()));
                    channels.for_each(|(sum, right)| *sum += left[position] * right[place]);
                }
            }
        });
    }
}

/// The sum of the shards' claims so far. Its size does not grow with their number.
pub(super) struct MatrixTally<'a> {
    circuit: &'a Circuit,
    /// An equation's σ is the same in every shard, so it is enough to add up the inputs.
    of_equations: Vec<(&'a HiddenProduct, Vec<Fr>)>,
    /// A definition has another σ in each shard, so its claims are added entry by entry.
    on_entries: Coefficients,
}

/// Each product with a hidden matrix in a definition, and the index of that matrix.
fn hidden_in(definition: &Affine) -> impl Iterator<Item = (usize, &MatrixProduct)> {
    definition.products.iter().filter_map(|product| match product.matrix {
        Matrix::Hidden(index) => Some((index, product)),
        Matrix::Public(_) | Matrix::OfStep { .. } => None,
    })
}

impl<'a> MatrixTally<'a> {
    pub fn new(circuit: &'a Circuit, equations: &'a [HiddenProduct]) -> Self {
        let of_equations = equations.iter().map(|own| (own, vec![Fr::ZERO; own.product.input.width()]));
        Self { circuit, of_equations: of_equations.collect(), on_entries: Coefficients::default() }
    }

    /// Adds `on_shard` times a shard's claim.
    pub fn add(&mut self, HiddenClaim { term_point, on_keys, .. }: &HiddenClaim, on_shard: Fr) {
        let circuit = self.circuit;
        let defined = circuit.implied.iter().flat_map(|limb| hidden_in(&limb.definition)).next().is_some();
        if !defined && self.of_equations.is_empty() {
            return;
        }
        let terms = eq_table(term_point);
        let at_terms = |input: &Expr| circuit.gather(input, input.width(), &terms);
        for (own, right) in &mut self.of_equations {
            add_scaled(right, &at_terms(&own.product.input), on_shard);
        }
        if !defined {
            return;
        }
        for sum in circuit.limb_sums(&eq_table(&on_keys.point), on_keys.scale * on_shard) {
            for (index, product) in hidden_in(&sum.limb.definition) {
                self.on_entries.add(index, product, &sum.on_units, &at_terms(&product.input));
            }
        }
    }

    /// One claim for each hidden matrix in a product.
    pub fn finish(mut self) -> Vec<MatrixClaim> {
        for (HiddenProduct { index, on_units, product }, right) in self.of_equations {
            self.on_entries.add(*index, product, on_units, &right);
        }
        let claims = self.on_entries.0.into_iter();
        claims.map(|((index, _), coefficients)| MatrixClaim { index, coefficients }).collect()
    }
}
