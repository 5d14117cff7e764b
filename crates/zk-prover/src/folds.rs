//! A shard's cells under challenges: the tables that its small sumchecks start from.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::Tiled;
use veridl_zk::linear::Linear;
use veridl_zk::multilinear::{eq_start, eq_table, outer, split_point};
use veridl_zk::stepwise::{Fold, Product};

use crate::small::{combine, weigh_columns};
use crate::witness::cells::Witness;

/// `Σ weight · term` on each row.
pub(crate) fn on_rows<L: Lanes>(witness: &Witness, weights: impl Iterator<Item = (usize, Fr)>) -> Vec<Fr> {
    let terms = weights.filter(|(_, weight)| *weight != Fr::ZERO);
    let terms: Vec<_> = terms.map(|(term, weight)| (weight, witness.terms(term..term + 1))).collect();
    combine::<L>(&terms, witness.shard.height)
}

/// The weight and the value of each row. Sums with the same weights share one pair, and read each term once.
pub(crate) fn linear_tables<L: Lanes>(witness: &Witness, sums: &[Linear]) -> Vec<[Vec<Fr>; 2]> {
    let mut merged: Vec<(&Linear, Vec<Fr>)> = Vec::new();
    for sum in sums {
        let known = merged.iter().position(|(other, _)| {
            (other.first, &other.rows, &other.steps) == (sum.first, &sum.rows, &sum.steps)
        });
        let place = known.unwrap_or_else(|| {
            merged.push((sum, vec![Fr::ZERO; witness.circuit.terms()]));
            merged.len() - 1
        });
        sum.form.add_to(&mut merged[place].1, Fr::ONE);
    }
    let tables = |(sum, terms): (&Linear, Vec<Fr>)| {
        let rows = eq_table(&sum.rows);
        let weights = std::iter::repeat_n(Fr::ZERO, sum.first * rows.len()).chain(outer(&sum.steps, &rows));
        [weights.collect(), on_rows::<L>(witness, terms.into_iter().enumerate())]
    };
    merged.into_par_iter().map(tables).collect()
}

/// A product's weight and both its factors, with the step in the low bits of an index.
pub(crate) fn product_tables<L: Lanes>(witness: &Witness, product: &Product) -> [Vec<Fr>; 3] {
    let size = witness.circuit.batches.map_or(1, |batches| batches.size);
    let steps = witness.shard.height / size;
    let [left, right] = product.folds.map(|fold| match fold {
        Fold::Units { expr, rows } => weigh_steps::<L>(&eq_table(rows), &witness.evaluate(expr)),
        Fold::Rows(form) => {
            let rows = on_rows::<L>(witness, form.0.iter().copied());
            (0..rows.len()).map(|index| rows[index % steps * size + index / steps]).collect()
        }
        Fold::Matrix { matrix, transposed, point } => fold_matrix::<L>(witness, matrix, transposed, point),
    });
    let mut weights = product.steps.clone();
    weights.resize(steps, Fr::ZERO);
    [weights.repeat(product.length), left, right]
}

/// `Σ_b weights_b · cell_b` for each run of that many cells.
fn weigh_steps<L: Lanes>(weights: &[Fr], cells: &[i64]) -> Vec<Fr> {
    if weights.len() >= LANES {
        return weigh_columns::<L>(weights, cells);
    }
    let weigh = |run: &[i64]| run.iter().zip(weights).map(|(cell, weight)| Fr::from(*cell) * weight).sum();
    cells.par_chunks(weights.len()).map(weigh).collect()
}

/// Sums whole tiles in lanes first, and then the entries of the one tile that is left.
fn fold_matrix<L: Lanes>(witness: &Witness, matrix: &Tiled, transposed: bool, point: &[Fr]) -> Vec<Fr> {
    let (tiles, height, entries) = (matrix.tiles, witness.shard.height, witness.evaluate(&matrix.cells));
    let (folded, kept) = (usize::from(transposed), usize::from(!transposed));
    let (size, bits) = (1 << (tiles.bits[0] + tiles.bits[1]), tiles.bits);
    let place = |k: usize, x: usize| tiles.place(if transposed { (x, k) } else { (k, x) });
    let (low, high) = split_point(point, bits[folded]);
    let (within, across) = (eq_table(&low), eq_start(high, tiles.counts()[folded]));
    let strip = |strip: usize| {
        let cells =
            |tile: usize| &entries[place(tile << bits[folded], strip << bits[kept]).0 * height..][..height];
        let terms: Vec<_> = across.iter().enumerate().map(|(tile, weight)| (*weight, cells(tile))).collect();
        let (sums, within) = (combine::<L>(&terms, height), &within);
        let value =
            |x, step: &[Fr]| within.iter().enumerate().map(|(k, weight)| step[place(k, x).1] * weight).sum();
        let values = (0..1 << bits[kept]).flat_map(|x| sums.chunks(size).map(move |step| value(x, step)));
        values.collect::<Vec<Fr>>()
    };
    (0..tiles.counts()[kept]).into_par_iter().flat_map_iter(strip).collect()
}
