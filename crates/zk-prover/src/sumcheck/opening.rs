//! The opening's sumcheck, over all vectors. It reads each twice, and keeps about the square root of its length.
//!
//! Under the coefficients `eq(point, ·)`, the low variables' rounds need only the vector at the high half of `point`.
//! The high variables' rounds need only the vector at the low challenges.

use ark_bls12_381::Fr;
use rayon::prelude::*;
use veridl_zk::multilinear::{add_scaled, eq, eq_table, eq_table_times, fix_low, scaled, variables};
use veridl_zk::opening::{Coefficients, Term};
use veridl_zk::sumcheck::Rounds;

use super::dense::Dense;
use crate::vectors::Vectors;

pub(crate) struct OpeningRounds<'a> {
    terms: &'a [Term],
    vectors: &'a Vectors<'a>,
    /// The number of low variables, and the challenges so far.
    low: usize,
    fixed: Vec<Fr>,
    /// The sums of the terms with a point, and of those with listed coefficients.
    at_points: Dense<2>,
    listed: Dense<2>,
}

impl<'a> OpeningRounds<'a> {
    pub fn new(terms: &'a [Term], vectors: &'a Vectors, width: usize) -> Self {
        let (low, mut at_points, mut listed) = (variables(width) / 2, Vec::new(), Vec::new());
        for (index, term) in terms.iter().enumerate() {
            let values = vectors.values(index);
            match &term.coefficients {
                Coefficients::At(point) => {
                    let at_high = fix_high(&values, low, &eq_table(&point[low..]));
                    at_points.push([at_high, eq_table_times(&point[..low], term.scale)]);
                }
                Coefficients::Listed(_) if values.is_empty() => {}
                Coefficients::Listed(own) => listed.push([values.into_owned(), scaled(own, term.scale)]),
            }
        }
        let [at_points, listed] = [at_points, listed].map(Dense::new);
        Self { terms, vectors, low, fixed: Vec::new(), at_points, listed }
    }

    fn turn_to_high(&mut self) {
        let tables = self.terms.iter().enumerate().filter_map(|(index, term)| {
            let Coefficients::At(point) = &term.coefficients else { return None };
            let at_low = fix_low(&self.vectors.values(index), &self.fixed);
            Some([at_low, eq_table_times(&point[self.low..], term.scale * eq(point, &self.fixed))])
        });
        self.at_points = Dense::new(tables.collect());
    }
}

/// `Σ coefficient · run`, over the runs of `2^low` values.
fn fix_high(values: &[Fr], low: usize, on_runs: &[Fr]) -> Vec<Fr> {
    let zeros = || vec![Fr::default(); 1 << low];
    let add = |mut sum: Vec<Fr>, (run, coefficient): (&[Fr], &Fr)| {
        add_scaled(&mut sum, run, *coefficient);
        sum
    };
    let sums = values.par_chunks(1 << low).zip(on_runs).with_min_len(16).fold(zeros, add);
    sums.reduce(zeros, |a, b| a.iter().zip(b).map(|(a, b)| b + a).collect())
}

impl Rounds for OpeningRounds<'_> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        self.at_points.round(claim).iter().zip(self.listed.round(claim)).map(|(a, b)| b + a).collect()
    }

    fn bind(&mut self, value: Fr) {
        self.fixed.push(value);
        self.at_points.bind(value);
        self.listed.bind(value);
        if self.fixed.len() == self.low {
            self.turn_to_high();
        }
    }

    /// The opening does not send them.
    fn factors(&self) -> Vec<Fr> {
        Vec::new()
    }
}
