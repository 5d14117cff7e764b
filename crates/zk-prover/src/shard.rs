//! The prover's side of one shard.

use std::borrow::Cow;
use std::iter::repeat_n;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::Lanes;
use veridl_zk::circuit::forms::HiddenProduct;
use veridl_zk::implied::LimbSum;
use veridl_zk::lookup::gkr::Fractions;
use veridl_zk::lookup::table::Fingerprint;
use veridl_zk::multilinear::{dot, eq_start, eq_table, eq_table_times};
use veridl_zk::question::Column;
use veridl_zk::shard::party::ShardProver;
use veridl_zk::stepwise::{LinearSum, Product};
use veridl_zk::sumcheck::Rounds;
use veridl_zk::{Error, Plan};

use crate::folds::product_tables;
use crate::fractions::denominators::Denominators;
use crate::fractions::tree::Tree;
use crate::measure::lap;
use crate::scratch::Scratch;
use crate::small::dot_columns;
use crate::sumcheck::dense::Dense;
use crate::sumcheck::pairs::sum_pairs;
use crate::tables::{linear_tables, on_rows, unit_tables};
use crate::witness::cells::Witness;
use crate::zero_check::check_rows;

/// Answers each phase of `veridl_zk::shard` from a witness.
pub(crate) struct HonestProver<'a, L> {
    witness: &'a Witness<'a>,
    scratch: &'a mut Scratch<L>,
    spare_columns: usize,
    /// The key and outputs of each lookup.
    looked_up: Vec<Vec<Cow<'a, [i64]>>>,
    row_products: Vec<[Vec<Fr>; 2]>,
    /// The coefficients and the values of the linear sums. They follow `row_products` in the sum over the rows.
    linear: Vec<[Vec<Fr>; 2]>,
    folds: Vec<[Vec<Fr>; 3]>,
    /// The coefficient of each term in the zero-check: at first only what the hidden matrices add.
    on_terms: Vec<Fr>,
    /// Each column, the public ones too, at the zero-check's row point.
    columns: Vec<Fr>,
}

impl<'a, L: Lanes> HonestProver<'a, L> {
    pub fn new(plan: &Plan, witness: &'a Witness<'a>, scratch: &'a mut Scratch<L>) -> Self {
        lap("lookups, by GKR");
        let circuit = witness.circuit;
        let evaluate = |row: &[_]| row.iter().map(|value| witness.evaluate(value)).collect();
        let looked_up = circuit.lookups().map(|lookup| evaluate(lookup.row)).collect();
        let (spare_columns, on_terms) = (plan.spare_columns(witness.shard), vec![Fr::ZERO; circuit.terms()]);
        let (row_products, linear, folds, columns) = Default::default();
        Self { witness, scratch, spare_columns, looked_up, row_products, linear, folds, on_terms, columns }
    }
}

impl<L: Lanes> ShardProver for HonestProver<'_, L> {
    fn fractions(&mut self, fingerprint: Fingerprint, depth: usize) -> Box<dyn Fractions + '_> {
        let leaves = Denominators::new(self.witness, &self.looked_up, fingerprint);
        Box::new(Tree::new(leaves, depth, self.scratch))
    }

    fn sum_units(&mut self, limbs: &[LimbSum], row_point: &[Fr]) -> (Fr, Box<dyn Rounds + '_>) {
        let pairs = unit_tables::<L>(self.witness, limbs, row_point);
        (pairs.iter().map(|[on_units, units]| dot(on_units, units)).sum(), Box::new(Dense::new(pairs)))
    }

    fn add_hidden(&mut self, products: &[HiddenProduct]) -> Result<(), Error> {
        let Witness { circuit, source, .. } = self.witness;
        products.iter().try_for_each(|HiddenProduct { index, on_units, product }| {
            circuit.add_product(source.hidden_matrix(*index), product, on_units, &mut self.on_terms)
        })
    }

    fn add_linear(&mut self, sums: &[LinearSum]) -> Fr {
        lap("sums over the rows");
        let pairs = linear_tables::<L>(self.witness, sums);
        let total = pairs.iter().map(|[coefficients, values]| dot(coefficients, values)).sum();
        self.linear.extend(pairs);
        total
    }

    fn add_folds(&mut self, products: &[Product]) -> Fr {
        lap("products within steps");
        let tables: Vec<_> =
            products.par_iter().map(|product| product_tables::<L>(self.witness, product)).collect();
        let terms =
            tables.par_iter().flat_map(|[on_steps, left, right]| (on_steps, left, right).into_par_iter());
        let total = terms.map(|(on_step, left, right)| *on_step * left * right).sum();
        self.folds.extend(tables);
        total
    }

    fn sum_folds(&mut self) -> Box<dyn Rounds + '_> {
        Box::new(Dense::new(std::mem::take(&mut self.folds)))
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

    fn check_rows(&mut self, point: &[Fr], public: &[Fr]) -> Box<dyn Rounds + '_> {
        lap("the zero-check");
        self.on_terms.iter_mut().zip(public).for_each(|(all, public)| *all += public);
        check_rows(self.witness, point, &self.on_terms, &mut self.scratch.packs)
    }

    fn check_terms(&mut self, row_point: &[Fr]) -> Box<dyn Rounds + '_> {
        let circuit = self.witness.circuit;
        self.columns = dot_columns::<L>(&eq_table(row_point), self.witness.terms(0..circuit.product_term(0)));
        let (mut left, mut right) = (self.columns.clone(), vec![Fr::ONE; self.columns.len()]);
        for (terms, [first, second]) in circuit.products() {
            left.extend(circuit.gather(first, terms.len(), &self.columns));
            right.extend(circuit.gather(second, terms.len(), &self.columns));
        }
        Box::new(Terms(Dense::new(vec![[std::mem::take(&mut self.on_terms), left, right]])))
    }

    fn sum_columns(&mut self, on_columns: &[Fr]) -> Box<dyn Rounds + '_> {
        let (circuit, mut columns) = (self.witness.circuit, self.columns.clone());
        columns.truncate(circuit.columns);
        let after_signed = circuit.signed_columns..circuit.signed_columns;
        columns.splice(after_signed, repeat_n(Fr::ZERO, self.spare_columns));
        Box::new(Dense::new(vec![[columns, on_columns.to_vec()]]))
    }

    fn signed_columns(&mut self, point: &[Fr]) -> Fr {
        dot(&eq_start(point, self.witness.circuit.signed_columns), &self.columns)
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
        factors.push(factors.iter().skip(1).product());
        factors
    }
}
