//! The opening's sumcheck, over all vectors. It reads each twice, and keeps about its square root.
//!
//! Under the weights `eq(point, ·)`, the low variables' rounds need only the vector at the high half of `point`. The high
//! variables' rounds need only the vector at the low challenges.

use ark_bls12_381::Fr;
use rayon::prelude::*;
use veridl_zk::multilinear::{add_scaled, eq, eq_table, eq_table_times, fix_low, scaled, variables};
use veridl_zk::opening::{Term, Weights};
use veridl_zk::sumcheck::Rounds;

use super::dense::Dense;
use crate::vectors::Vectors;

pub(crate) struct Folding<'a> {
    terms: &'a [Term],
    vectors: &'a Vectors<'a>,
    /// The number of low variables, and the challenges so far.
    low: usize,
    fixed: Vec<Fr>,
    /// The terms with a point, and those with listed weights.
    sums: [Dense<2>; 2],
}

impl<'a> Folding<'a> {
    pub fn new(terms: &'a [Term], vectors: &'a Vectors, width: usize) -> Self {
        let (low, mut at_points, mut listed) = (variables(width) / 2, Vec::new(), Vec::new());
        for (index, term) in terms.iter().enumerate() {
            let values = vectors.values(index);
            match &term.weights {
                Weights::At(point) => {
                    let at_high = fix_high(&values, low, &eq_table(&point[low..]));
                    at_points.push([at_high, eq_table_times(&point[..low], term.scale)]);
                }
                Weights::Listed(_) if values.is_empty() => {}
                Weights::Listed(weights) => listed.push([values.into_owned(), scaled(weights, term.scale)]),
            }
        }
        Self { terms, vectors, low, fixed: Vec::new(), sums: [at_points, listed].map(Dense::new) }
    }

    fn turn_to_high(&mut self) {
        let tables = self.terms.iter().enumerate().filter_map(|(index, term)| {
            let Weights::At(point) = &term.weights else { return None };
            let at_low = fix_low(&self.vectors.values(index), &self.fixed);
            Some([at_low, eq_table_times(&point[self.low..], term.scale * eq(point, &self.fixed))])
        });
        self.sums[0] = Dense::new(tables.collect());
    }
}

/// `Σ weight · run`, over the runs of `2^low` values.
fn fix_high(values: &[Fr], low: usize, weights: &[Fr]) -> Vec<Fr> {
    let zeros = || vec![Fr::default(); 1 << low];
    let add = |mut sum: Vec<Fr>, (run, weight): (&[Fr], &Fr)| {
        add_scaled(&mut sum, run, *weight);
        sum
    };
    let sums = values.par_chunks(1 << low).zip(weights).with_min_len(16).fold(zeros, add);
    sums.reduce(zeros, |a, b| a.iter().zip(b).map(|(a, b)| b + a).collect())
}

impl Rounds for Folding<'_> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        let [first, second] = self.sums.each_mut().map(|sum| sum.round(claim));
        first.iter().zip(second).map(|(a, b)| b + a).collect()
    }

    fn bind(&mut self, value: Fr) {
        self.fixed.push(value);
        self.sums.iter_mut().for_each(|sum| sum.bind(value));
        if self.fixed.len() == self.low {
            self.turn_to_high();
        }
    }

    /// The opening does not send them.
    fn factors(&self) -> Vec<Fr> {
        Vec::new()
    }
}
