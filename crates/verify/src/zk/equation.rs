//! The one equation of a claim, as its parts add to it.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_dnn::{Architecture, Model};
use veridl_kernels::IntegerSum;
use veridl_zk::{Claims, Error, Hidden, MatrixClaim};

/// `sum` must be the parameters of W and of W′ under these weights, and what the update's rounding adds.
pub(super) struct Equation {
    pub(super) sum: Hidden,
    pub(super) on_model: Vec<Fr>,
    pub(super) on_stepped: Vec<Fr>,
    /// The place of each matrix's first entry among the parameters.
    starts: Vec<usize>,
}

impl Equation {
    pub(super) fn new(architecture: &Architecture) -> Self {
        let sizes =
            architecture.layer_shapes().into_iter().flat_map(|(units, inputs)| [units * inputs, units]);
        let starts = sizes.scan(0, |end, size| Some(std::mem::replace(end, *end + size))).collect();
        let zeros = vec![Fr::ZERO; architecture.parameters()];
        Self { sum: Hidden::default(), on_model: zeros.clone(), on_stepped: zeros, starts }
    }

    /// Adds a part's sum, less what that should be. The part's constraints hold only if its claims on the hidden
    /// matrices do, so those are added too.
    pub(super) fn add(&mut self, claims: Claims, claimed: Fr) -> Result<(), Error> {
        self.sum = std::mem::take(&mut self.sum) + claims.sum - claimed + claims.hidden;
        let count = self.starts.len();
        for MatrixClaim { index, weights: entries } in &claims.matrices {
            let (weights, matrix, entries) = match index / count {
                0 => (&mut self.on_stepped, *index, entries.view()),
                1 => (&mut self.on_model, index - count, entries.view()),
                // The transposed weights, from the second layer on.
                _ => (&mut self.on_model, 2 * (index - 2 * count + 1), entries.t()),
            };
            let start = self.starts.get(matrix).ok_or(Error::Misfit("the index of a hidden matrix"))?;
            weights.iter_mut().skip(*start).zip(entries).for_each(|(sum, weight)| *sum += weight);
        }
        Ok(())
    }
}

/// `Σ weight · parameter`.
pub(super) fn weigh_parameters(model: &Model, weights: &[Fr]) -> Fr {
    let mut sum = IntegerSum::default();
    model.parameters().zip(weights).for_each(|(parameter, weight)| sum.add(weight, parameter.into()));
    sum.finish()
}
