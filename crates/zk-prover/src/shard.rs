//! The prover's side of one shard.

use std::borrow::Cow;
use std::iter::repeat_n;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::Lanes;
use veridl_zk::Error;
use veridl_zk::circuit::forms::HiddenUse;
use veridl_zk::implied::{self, Limbs};
use veridl_zk::linear::Linear;
use veridl_zk::lookup::gkr::Fractions;
use veridl_zk::lookup::table::Fingerprint;
use veridl_zk::multilinear::{dot, eq_start, eq_table, eq_table_times};
use veridl_zk::question::{Column, Question};
use veridl_zk::shard::Steps;
use veridl_zk::stepwise::{Folds, Product};
use veridl_zk::sumcheck::Rounds;

use crate::folds::{linear_tables, on_rows, product_tables};
use crate::fractions::denominators::Denominators;
use crate::fractions::tree::Tree;
use crate::implied::{spread_hidden, unit_tables};
use crate::measure::lap;
use crate::scratch::Scratch;
use crate::small::weigh_columns;
use crate::sumcheck::dense::Dense;
use crate::sumcheck::pairs::sum_pairs;
use crate::witness::cells::Witness;
use crate::zero_check::check_rows;

pub(crate) struct Prover<'a, L> {
    witness: &'a Witness<'a>,
    scratch: &'a mut Scratch<L>,
    gap: usize,
    /// The key and outputs of each lookup.
    looked_up: Vec<Vec<Cow<'a, [i64]>>>,
    row_products: Vec<[Vec<Fr>; 2]>,
    /// The weights and the values of the linear sums, which follow those in the sum over the rows.
    linear: Vec<[Vec<Fr>; 2]>,
    folds: Vec<[Vec<Fr>; 3]>,
    /// The weight of each term in the zero-check: at first only what the hidden matrices add.
    weights: Vec<Fr>,
    /// Each column, the public ones too, at the zero-check's row point.
    columns: Vec<Fr>,
}

impl<'a, L: Lanes> Prover<'a, L> {
    pub fn new(
        question: &Question,
        witness: &'a Witness<'a>,
        scratch: &'a mut Scratch<L>,
    ) -> Result<Self, Error> {
        lap("lookups, by GKR");
        let circuit = witness.circuit;
        let mut weights = vec![Fr::ZERO; circuit.terms()];
        spread_hidden(witness, &question.equations.hidden, &mut weights)?;
        let rows =
            circuit.lookups().map(|(_, _, row)| row.iter().map(|value| witness.evaluate(value)).collect());
        let (gap, looked_up) = (question.plan.gap(witness.shard), rows.collect());
        let (row_products, linear, folds, columns) = Default::default();
        Ok(Self { witness, scratch, gap, looked_up, row_products, linear, folds, weights, columns })
    }
}

impl<L: Lanes> Limbs for Prover<'_, L> {
    fn sum_units(&mut self, limbs: &[implied::Weighted], row_point: &[Fr]) -> (Fr, Box<dyn Rounds + '_>) {
        let pairs = unit_tables::<L>(self.witness, limbs, row_point);
        (pairs.iter().map(|[weights, units]| dot(weights, units)).sum(), Box::new(Dense::new(pairs)))
    }

    fn add_hidden(&mut self, uses: &[HiddenUse]) -> Result<(), Error> {
        spread_hidden(self.witness, uses, &mut self.weights)
    }
}

impl<L: Lanes> Folds for Prover<'_, L> {
    fn add_linear(&mut self, sums: &[Linear]) -> Fr {
        lap("sums over the rows");
        let pairs = linear_tables::<L>(self.witness, sums);
        let total = pairs.iter().map(|[weights, values]| dot(weights, values)).sum();
        self.linear.extend(pairs);
        total
    }

    fn add_folds(&mut self, products: &[Product]) -> Fr {
        lap("products within steps");
        let tables: Vec<_> =
            products.par_iter().map(|product| product_tables::<L>(self.witness, product)).collect();
        let terms =
            tables.par_iter().flat_map(|[weights, left, right]| (weights, left, right).into_par_iter());
        let total = terms.map(|(weight, left, right)| *weight * left * right).sum();
        self.folds.extend(tables);
        total
    }

    fn sum_folds(&mut self) -> Box<dyn Rounds + '_> {
        Box::new(Dense::new(std::mem::take(&mut self.folds)))
    }
}

/// The sumcheck over the terms, which also sends the product of its last two factors.
struct Terms(Dense<3>);

impl Rounds for Terms {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        self.0.round(claim)
    }

    fn bind(&mut self, value: Fr) {
        self.0.bind(value);
    }

    fn factors(&self) -> Vec<Fr> {
        let mut factors = self.0.factors();
        factors.push(factors[1] * factors[2]);
        factors
    }
}

impl<L: Lanes> Steps for Prover<'_, L> {
    fn fractions(&mut self, fingerprint: Fingerprint, depth: usize) -> Box<dyn Fractions + '_> {
        let leaves = Denominators::new(self.witness, &self.looked_up, fingerprint);
        Box::new(Tree::new(leaves, depth, self.scratch))
    }

    fn add_products(&mut self, pairs: &[[Column; 2]]) -> Fr {
        lap("sums over the rows");
        let mut total = Fr::ZERO;
        for pair in pairs {
            let [left, right] = pair.each_ref().map(|column| match column {
                Column::Listed(values) => values.to_vec(),
                Column::Eq(scale, point) => eq_table_times(point, *scale),
                Column::Terms(form) => on_rows::<L>(self.witness, form.0.iter().copied()),
            });
            total += dot(&left, &right);
            self.row_products.push([left, right]);
        }
        total
    }

    fn sum_rows(&mut self) -> Box<dyn Rounds + '_> {
        self.row_products.append(&mut self.linear);
        sum_pairs(std::mem::take(&mut self.row_products), self.witness.shard.height, &mut self.scratch.packs)
    }

    fn check_rows(&mut self, point: &[Fr], weights: &[Fr]) -> Box<dyn Rounds + '_> {
        lap("the zero-check");
        self.weights.iter_mut().zip(weights).for_each(|(all, public)| *all += public);
        check_rows(self.witness, point, &self.weights, &mut self.scratch.packs)
    }

    fn check_terms(&mut self, row_point: &[Fr]) -> Box<dyn Rounds + '_> {
        let circuit = self.witness.circuit;
        self.columns =
            weigh_columns::<L>(&eq_table(row_point), self.witness.terms(0..circuit.product_term(0)));
        let (mut left, mut right) = (self.columns.clone(), vec![Fr::ONE; self.columns.len()]);
        for (terms, factors) in circuit.products() {
            left.extend(circuit.gather(&factors[0], terms.len(), &self.columns));
            right.extend(circuit.gather(&factors[1], terms.len(), &self.columns));
        }
        Box::new(Terms(Dense::new(vec![[std::mem::take(&mut self.weights), left, right]])))
    }

    fn sum_columns(&mut self, weights: &[Fr]) -> Box<dyn Rounds + '_> {
        let (circuit, mut columns) = (self.witness.circuit, self.columns.clone());
        columns.truncate(circuit.columns);
        columns.splice(circuit.signed_columns..circuit.signed_columns, repeat_n(Fr::ZERO, self.gap));
        Box::new(Dense::new(vec![[columns, weights.to_vec()]]))
    }

    fn signed_columns(&mut self, point: &[Fr]) -> Fr {
        dot(&eq_start(point, self.witness.circuit.signed_columns), &self.columns)
    }
}
