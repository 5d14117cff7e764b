//! The prover of a plain sumcheck, for sums that are small enough to take one scalar at a time.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use rayon::prelude::*;
use veridl_zk::multilinear::MIN_TASK;
use veridl_zk::sumcheck::Rounds;

/// Proves `Σ_x Σ_k Π_j table_kj(x)`, with `D ≤ 3` tables in each product.
pub(crate) struct Dense<const D: usize> {
    products: Vec<[Vec<Fr>; D]>,
}

impl<const D: usize> Dense<D> {
    /// A table that is shorter than the sum is padded with zeros.
    pub fn new(products: Vec<[Vec<Fr>; D]>) -> Self {
        Self { products }
    }
}

/// A table along the lowest variable, as `constant + slope · X`.
fn line(table: &[Fr], pair: usize) -> (Fr, Fr) {
    let at = |index: usize| table.get(index).copied().unwrap_or_default();
    (at(2 * pair), at(2 * pair + 1) - at(2 * pair))
}

/// The coefficients of the product of the tables' lines, lowest first.
fn expand<const D: usize>(tables: &[Vec<Fr>; D], pair: usize) -> [Fr; 4] {
    let mut coefficients = [Fr::ZERO; 4];
    (coefficients[0], coefficients[1]) = line(&tables[0], pair);
    for (degree, table) in tables.iter().enumerate().skip(1) {
        let (constant, slope) = line(table, pair);
        for k in (0..=degree).rev() {
            let raised = coefficients[k] * slope;
            coefficients[k + 1] += raised;
            coefficients[k] *= constant;
        }
    }
    coefficients
}

impl<const D: usize> Rounds for Dense<D> {
    fn round(&mut self, _claim: Fr) -> Vec<Fr> {
        let pairs = self.products.par_iter().flat_map(|tables| {
            let count = tables.iter().map(Vec::len).min().unwrap_or(0).div_ceil(2);
            (0..count).into_par_iter().with_min_len(MIN_TASK / 4).map(|pair| expand(tables, pair))
        });
        pairs.reduce(|| [Fr::ZERO; 4], |a, b| std::array::from_fn(|k| a[k] + b[k]))[1..=D].to_vec()
    }

    fn bind(&mut self, value: Fr) {
        self.products.par_iter_mut().flatten().for_each(|table| {
            let pairs = (0..table.len().div_ceil(2)).into_par_iter().with_min_len(MIN_TASK);
            *table = pairs.map(|pair| line(table, pair)).map(|(at, slope)| at + slope * value).collect();
        });
    }

    fn factors(&self) -> Vec<Fr> {
        self.products.iter().flatten().map(|table| table.first().copied().unwrap_or_default()).collect()
    }
}
