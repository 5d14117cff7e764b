//! The one equation of a claim, as its parts add to it:
//!
//! `sum = Σ on_model·W + Σ on_stepped·W′ + what the circuit of the update adds`,
//!
//! where each Σ runs over all entries of a model.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_dnn::{Model, Network};
use veridl_kernels::IntegerSum;
use veridl_zk::{Claims, Error, Hidden, MatrixClaim};

use super::matrices::{Operand, Weights, hidden_list};

pub(super) struct Equation {
    pub(super) sum: Hidden,
    /// The coefficient of each entry of W.
    pub(super) on_model: Vec<Fr>,
    /// The coefficient of each entry of W′.
    pub(super) on_stepped: Vec<Fr>,
    /// What each hidden matrix stands for.
    hidden: Vec<(Weights, Operand)>,
}

impl Equation {
    pub(super) fn new(network: &Network, private: bool) -> Self {
        let (zeros, hidden) = (vec![Fr::ZERO; network.entries()], hidden_list(network, private).collect());
        Self { sum: Hidden::default(), on_model: zeros.clone(), on_stepped: zeros, hidden }
    }

    /// Adds a part's sum, less what that is claimed to be. The part's constraints hold only if its claims on the
    /// hidden matrices do, so each of those is added too, as a claim on the entries that the matrix stands for.
    pub(super) fn add(&mut self, claims: Claims, claimed: Fr) -> Result<(), Error> {
        self.sum = std::mem::take(&mut self.sum) + claims.sum - claimed + claims.hidden;
        for MatrixClaim { index, coefficients: on_matrix } in &claims.matrices {
            let (weights, operand) =
                self.hidden.get(*index).ok_or(Error::Misfit("the index of a hidden matrix"))?;
            let on_entries = match weights {
                Weights::Model => &mut self.on_model,
                Weights::Stepped => &mut self.on_stepped,
            };
            let on_tensor = if operand.transposed { on_matrix.t() } else { on_matrix.view() };
            let on_entries = on_entries.iter_mut().skip(operand.parameter.entries().start);
            on_entries.zip(on_tensor).for_each(|(sum, coefficient)| *sum += coefficient);
        }
        Ok(())
    }
}

/// `Σ coefficient · entry` over a model that the verifier knows.
pub(super) fn combine_entries(model: &Model, coefficients: &[Fr]) -> Fr {
    let mut sum = IntegerSum::default();
    model.parameters().zip(coefficients).for_each(|(entry, coefficient)| sum.add(coefficient, entry.into()));
    sum.finish()
}
