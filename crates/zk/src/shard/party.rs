//! One party to a shard's protocol. Both run the same code, and the verifier's has no [`ShardProver`].

use ark_bls12_381::Fr;

use crate::circuit::builder::Circuit;
use crate::circuit::forms::HiddenProduct;
use crate::error::Error;
use crate::hiding::channel::Channel;
use crate::implied::LimbSum;
use crate::layout::Shard;
use crate::lookup::gkr::Fractions;
use crate::lookup::table::Fingerprint;
use crate::question::{Column, Question};
use crate::stepwise::{LinearSum, Product};
use crate::sumcheck::Rounds;

pub(super) struct Party<'a> {
    pub question: &'a Question<'a>,
    pub shard: &'a Shard,
    pub circuit: &'a Circuit,
    pub channel: Channel<'a>,
    pub prover: Option<&'a mut dyn ShardProver>,
}

/// What the phases ask of the party that holds the witness.
pub trait ShardProver {
    /// The tree of fractions over the shard's lookups.
    fn fractions(&mut self, fingerprint: Fingerprint, depth: usize) -> Box<dyn Fractions + '_>;
    /// The total of these limbs' sums at a point of the rows, and the rounds of its sumcheck over the units.
    fn sum_units(&mut self, limbs: &[LimbSum], row_point: &[Fr]) -> (Fr, Box<dyn Rounds + '_>);
    /// Adds products within steps to those of `sum_folds`, and gives the total of what it adds.
    fn add_folds(&mut self, products: &[Product]) -> Fr;
    /// The sumcheck of those products. Its factors are each product's coefficient, left fold and right fold.
    fn sum_folds(&mut self) -> Box<dyn Rounds + '_>;
    /// Adds products of two columns to `sum_rows`, and gives the total of what it adds.
    fn add_products(&mut self, pairs: &[[Column; 2]]) -> Fr;
    /// Adds linear sums to `sum_rows`, and gives the total of what it adds.
    fn add_linear(&mut self, sums: &[LinearSum]) -> Fr;
    /// Its factors are the two columns of each pair, and then the coefficient and the form of each linear sum.
    fn sum_rows(&mut self) -> Box<dyn Rounds + '_>;
    /// Adds what these products with hidden matrices put on each term to the coefficients `K`.
    fn add_hidden(&mut self, products: &[HiddenProduct]) -> Result<(), Error>;
    /// The zero-check over the rows. `on_terms` is the public share of `K`.
    fn check_rows(&mut self, point: &[Fr], on_terms: &[Fr]) -> Box<dyn Rounds + '_>;
    /// Its factors are `K`, `A`, `B` and `A·B`.
    fn check_terms(&mut self, row_point: &[Fr]) -> Box<dyn Rounds + '_>;
    /// Its first factor is the cells.
    fn sum_columns(&mut self, on_columns: &[Fr]) -> Box<dyn Rounds + '_>;
    /// What the signed columns add to the cells at the last point of `sum_columns`.
    fn signed_columns(&mut self, point: &[Fr]) -> Fr;
}
