//! A shard's cells under challenges: the tables that its small sumchecks start from.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::Tiled;
use veridl_zk::implied::LimbSum;
use veridl_zk::multilinear::{eq_start, eq_table, outer, split_point};
use veridl_zk::stepwise::{Fold, LinearSum, Product};

use crate::small::{combine, dot_columns};
use crate::witness::cells::Witness;

/// `Σ coefficient · term` on each row.
pub(crate) fn on_rows<L: Lanes>(witness: &Witness, form: impl Iterator<Item = (usize, Fr)>) -> Vec<Fr> {
    let terms = form.filter(|(_, coefficient)| *coefficient != Fr::ZERO);
    let terms: Vec<_> = terms.map(|(term, coefficient)| (coefficient, witness.term(term))).collect();
    combine::<L>(&terms, witness.shard.height)
}

/// For each limb, the coefficients of its units and their values at a point of the rows.
pub(crate) fn unit_tables<L: Lanes>(witness: &Witness, limbs: &[LimbSum], point: &[Fr]) -> Vec<[Vec<Fr>; 2]> {
    let at_rows = eq_table(point);
    let units = |limb| dot_columns::<L>(&at_rows, witness.terms(witness.circuit.implied_values(limb)));
    limbs.iter().map(|sum| [sum.on_units.clone(), units(sum.limb)]).collect()
}

/// The coefficient and the value of each row. Sums with the same coefficients share one pair, and read each term once.
pub(crate) fn linear_tables<L: Lanes>(witness: &Witness, sums: &[LinearSum]) -> Vec<[Vec<Fr>; 2]> {
    let mut merged: Vec<(&LinearSum, Vec<Fr>)> = Vec::new();
    for sum in sums {
        let key = (sum.first_step, &sum.row_point, &sum.on_steps);
        let known = merged.iter().position(|(own, _)| (own.first_step, &own.row_point, &own.on_steps) == key);
        let place = known.unwrap_or_else(|| {
            merged.push((sum, vec![Fr::ZERO; witness.circuit.terms()]));
            merged.len() - 1
        });
        sum.form.add_to(&mut merged[place].1, Fr::ONE);
    }
    let tables = |(sum, on_terms): (&LinearSum, Vec<Fr>)| {
        let in_step = eq_table(&sum.row_point);
        let before = std::iter::repeat_n(Fr::ZERO, sum.first_step * in_step.len());
        let coefficients = before.chain(outer(&sum.on_steps, &in_step)).collect();
        [coefficients, on_rows::<L>(witness, on_terms.into_iter().enumerate())]
    };
    merged.into_par_iter().map(tables).collect()
}

/// A product's coefficient and both its folds. Step `t` and inner index `x` have the place `x·steps + t`.
pub(crate) fn product_tables<L: Lanes>(witness: &Witness, product: &Product) -> [Vec<Fr>; 3] {
    let size = witness.circuit.batches.map_or(1, |batches| batches.size);
    let steps = witness.shard.height / size;
    let [left, right] = product.folds.map(|fold| match fold {
        Fold::Units { expr, row_point } => dot_steps::<L>(&eq_table(row_point), &witness.evaluate(expr)),
        Fold::Rows(form) => {
            let rows = on_rows::<L>(witness, form.0.iter().copied());
            (0..rows.len()).map(|place| rows[place % steps * size + place / steps]).collect()
        }
        Fold::Matrix { matrix, transposed, point } => fold_matrix::<L>(witness, matrix, transposed, point),
    });
    let mut on_steps = product.on_steps.to_vec();
    on_steps.resize(steps, Fr::ZERO);
    [on_steps.repeat(product.length), left, right]
}

/// `Σ_b in_step_b · cell_b` over the rows `b` of each step in turn.
fn dot_steps<L: Lanes>(in_step: &[Fr], cells: &[i64]) -> Vec<Fr> {
    if in_step.len() >= LANES {
        return dot_columns::<L>(in_step, cells);
    }
    let dot = |step: &[i64]| step.iter().zip(in_step).map(|(cell, on_row)| Fr::from(*cell) * on_row).sum();
    cells.par_chunks(in_step.len()).map(dot).collect()
}

/// The values of a [`Fold::Matrix`]. A *strip* is the tiles that share their inner indices `x`. Those are added up in
/// lanes first, and then the entries of the one tile that is left.
fn fold_matrix<L: Lanes>(witness: &Witness, matrix: &Tiled, transposed: bool, point: &[Fr]) -> Vec<Fr> {
    let (tiles, height, entries) = (matrix.tiles, witness.shard.height, witness.evaluate(&matrix.cells));
    let (folded, kept) = (usize::from(transposed), usize::from(!transposed));
    let (size, bits) = (1 << (tiles.bits[0] + tiles.bits[1]), tiles.bits);
    let place = |k: usize, x: usize| tiles.place(if transposed { (x, k) } else { (k, x) });
    let (unit_of, row_of) = (|k, x| place(k, x).0, |k, x| place(k, x).1);
    let (low, high) = split_point(point, bits[folded]);
    let (in_tile, on_tiles) = (eq_table(&low), eq_start(high, tiles.counts()[folded]));
    let strip = |strip: usize| {
        let units = (0..).map(|tile| unit_of(tile << bits[folded], strip << bits[kept]));
        let terms =
            on_tiles.iter().zip(units).map(|(on_tile, unit)| (*on_tile, &entries[unit * height..][..height]));
        let sums = combine::<L>(&Vec::from_iter(terms), height);
        let value = |x, step: &[Fr]| (0..).zip(&in_tile).map(|(k, on_k)| step[row_of(k, x)] * on_k).sum();
        let values = (0..1 << bits[kept]).flat_map(|x| sums.chunks(size).map(move |step| value(x, step)));
        values.collect::<Vec<Fr>>()
    };
    (0..tiles.counts()[kept]).into_par_iter().flat_map_iter(strip).collect()
}
