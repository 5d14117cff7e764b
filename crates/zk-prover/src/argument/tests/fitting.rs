//! A prover who starts from a false sum, and at the end of a sumcheck sends a factor that fits the false claim.

use std::cell::Cell;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_zk::Error;
use veridl_zk::circuit::forms::HiddenProduct;
use veridl_zk::implied::LimbSum;
use veridl_zk::lookup::gkr::Fractions;
use veridl_zk::lookup::table::Fingerprint;
use veridl_zk::multilinear::powers;
use veridl_zk::question::Column;
use veridl_zk::shard::party::ShardProver;
use veridl_zk::stepwise::{Fold, LinearSum, Product};
use veridl_zk::sumcheck::Rounds;

use super::toy::Toy;
use crate::tests::support::assert_stopped;

/// Changes the factors at a sumcheck's end, given the claim there.
pub type Fit = fn(&mut [Fr], Fr);
type AnyFit<'a> = dyn Fn(&mut [Fr], Fr) + 'a;

/// What the prover does in the shard of this index.
#[derive(Clone, Copy)]
pub struct Plot {
    shard: usize,
    /// What it adds to its share of the sum.
    lie: Fr,
    sum_rows: Fit,
    check_terms: Fit,
    /// If it lies about the products within steps, and not about those over the rows.
    sum_folds: Option<Fit>,
    /// Whether it fits the cells to the sum over the columns, and puts the difference down to the signed ones.
    blames_signed: bool,
}

struct Fitted<'a> {
    honest: Box<dyn Rounds + 'a>,
    fit: Box<AnyFit<'a>>,
    claim: Fr,
    coefficients: Vec<Fr>,
}

fn fitted<'a>(honest: Box<dyn Rounds + 'a>, fit: impl Fn(&mut [Fr], Fr) + 'a) -> Box<dyn Rounds + 'a> {
    Box::new(Fitted { honest, fit: Box::new(fit), claim: Fr::ZERO, coefficients: Vec::new() })
}

impl Rounds for Fitted<'_> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        (self.claim, self.coefficients) = (claim, self.honest.round(claim));
        self.coefficients.clone()
    }

    fn bind(&mut self, value: Fr) {
        let constant = (self.claim - self.coefficients.iter().sum::<Fr>()) / Fr::from(2);
        self.claim =
            constant + self.coefficients.iter().zip(powers(value)).map(|(h, power)| power * h).sum::<Fr>();
        self.honest.bind(value);
    }

    fn factors(&self) -> Vec<Fr> {
        let mut factors = self.honest.factors();
        (self.fit)(&mut factors, self.claim);
        factors
    }
}

struct Cheat<'a> {
    honest: Box<dyn ShardProver + 'a>,
    plot: Plot,
    blamed: Cell<Fr>,
}

impl Plot {
    pub fn in_rows(shard: usize, sum_rows: Fit) -> Self {
        Self { shard, lie: Fr::from(1), sum_rows, check_terms: HONEST, sum_folds: None, blames_signed: false }
    }

    pub fn overstating(shard: usize, lie: Fr) -> Self {
        Self { lie, ..Self::in_rows(shard, HONEST) }
    }

    pub fn in_signed_cells() -> Self {
        Self { check_terms: FIT_OPERAND, blames_signed: true, ..Self::in_rows(0, fit_pair::<1>) }
    }

    pub fn in_folds(sum_folds: Fit) -> Self {
        Self { sum_folds: Some(sum_folds), ..Self::in_rows(0, HONEST) }
    }

    pub fn carry_out<'a>(self, shard: usize, honest: Box<dyn ShardProver + 'a>) -> Box<dyn ShardProver + 'a> {
        if shard == self.shard {
            Box::new(Cheat { honest, plot: self, blamed: Cell::default() })
        } else {
            honest
        }
    }
}

impl ShardProver for Cheat<'_> {
    fn fractions(&mut self, fingerprint: Fingerprint, depth: usize) -> Box<dyn Fractions + '_> {
        self.honest.fractions(fingerprint, depth)
    }

    fn add_products(&mut self, pairs: &[[Column; 2]]) -> Fr {
        self.honest.add_products(pairs) + self.plot.lie * Fr::from(self.plot.sum_folds.is_none())
    }

    fn sum_rows(&mut self) -> Box<dyn Rounds + '_> {
        fitted(self.honest.sum_rows(), self.plot.sum_rows)
    }

    fn check_rows(&mut self, point: &[Fr], coefficients: &[Fr]) -> Box<dyn Rounds + '_> {
        self.honest.check_rows(point, coefficients)
    }

    fn check_terms(&mut self, row_point: &[Fr]) -> Box<dyn Rounds + '_> {
        fitted(self.honest.check_terms(row_point), self.plot.check_terms)
    }

    fn sum_columns(&mut self, coefficients: &[Fr]) -> Box<dyn Rounds + '_> {
        let (blames, blamed) = (self.plot.blames_signed, &self.blamed);
        fitted(self.honest.sum_columns(coefficients), move |factors, claim| {
            blamed.set(Fr::from(blames) * (claim / factors[1] - factors[0]));
            factors[0] += blamed.get();
        })
    }

    fn signed_columns(&mut self, point: &[Fr]) -> Fr {
        self.honest.signed_columns(point) + self.blamed.get()
    }

    fn sum_units(&mut self, limbs: &[LimbSum], row_point: &[Fr]) -> (Fr, Box<dyn Rounds + '_>) {
        self.honest.sum_units(limbs, row_point)
    }

    fn add_hidden(&mut self, products: &[HiddenProduct]) -> Result<(), Error> {
        self.honest.add_hidden(products)
    }

    fn add_linear(&mut self, sums: &[LinearSum]) -> Fr {
        self.honest.add_linear(sums)
    }

    fn add_folds(&mut self, products: &[Product]) -> Fr {
        let of_statement = matches!(products, [Product { folds: [Fold::Rows(_), _], .. }, ..]);
        self.honest.add_folds(products)
            + self.plot.lie * Fr::from(of_statement && self.plot.sum_folds.is_some())
    }

    fn sum_folds(&mut self) -> Box<dyn Rounds + '_> {
        fitted(self.honest.sum_folds(), self.plot.sum_folds.unwrap_or(HONEST))
    }
}

pub const HONEST: Fit = |_, _| ();

/// Fits the factor this far from the end of a sum of products of two.
pub fn fit_pair<const BACK: usize>(factors: &mut [Fr], claim: Fr) {
    let index = factors.len() - BACK;
    let shortfall = claim - factors.chunks(2).map(|pair| pair[0] * pair[1]).sum::<Fr>();
    factors[index] += shortfall / factors[index ^ 1];
}

fn passes(shard: usize, sum_rows: Fit, check_terms: Fit) -> bool {
    // The second part's false sum is let through, to see what else stops the proof.
    let toy = Toy { ties_matrix: shard == 0, ..Toy::new(9, 0) };
    let toy = Toy { total: toy.total + Fr::from(shard == 0), ..toy };
    let proof = toy.with_prover(|mut prover| {
        let plot = Plot { check_terms, ..Plot::in_rows(shard, sum_rows) };
        let claim = prover.answer_through(&|shard, honest| plot.carry_out(shard, honest)).unwrap();
        prover.open(&claim).unwrap()
    });
    toy.accepts(&proof)
}

#[test]
fn the_lie_cannot_end_in_the_sum_over_the_rows() {
    assert_stopped([passes(0, HONEST, HONEST)]);
}

#[test]
fn the_lie_cannot_end_in_a_public_factor() {
    assert_stopped([passes(0, fit_pair::<2>, HONEST)]);
}

#[test]
fn the_lie_cannot_end_in_the_sum_over_the_terms() {
    assert_stopped([passes(0, fit_pair::<1>, HONEST)]);
}

#[test]
fn the_lie_cannot_end_in_the_product_of_the_operands() {
    assert_stopped([passes(0, fit_pair::<1>, |factors, claim| factors[3] = claim / factors[0])]);
}

const FIT_COEFFICIENT: Fit = |factors, claim| factors[0] = claim / factors[3];

#[test]
fn the_lie_cannot_end_in_the_weight_of_a_hidden_matrix() {
    assert_stopped([passes(0, fit_pair::<1>, FIT_COEFFICIENT)]);
}

#[test]
fn the_lie_cannot_end_in_the_weight_of_terms_with_no_hidden_matrix() {
    assert_stopped([passes(1, fit_pair::<1>, FIT_COEFFICIENT)]);
}

const FIT_OPERAND: Fit = |factors, claim| {
    factors[3] = claim / factors[0];
    factors[1] = factors[3] / factors[2];
};

#[test]
fn the_lie_cannot_end_in_the_sum_over_the_columns() {
    assert_stopped([passes(0, fit_pair::<1>, FIT_OPERAND)]);
}
