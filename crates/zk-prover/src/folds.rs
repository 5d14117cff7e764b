//! The tables of a shard's [products within steps](veridl_zk::stepwise). Step `t` and inner index `x` have the place
//! `x·steps + t`.

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::multilinear::{eq_start, eq_table, split_point, variables};
use veridl_zk::stepwise::{Fold, Product};
use veridl_zk::{MatrixProduct, Patches, Tiled, Tiles};

use crate::small::{combine, dot_columns};
use crate::witness::cells::Witness;

/// A product's coefficient and both its folds.
pub(crate) fn product_tables<L: Lanes>(witness: &Witness, product: &Product) -> [Vec<Fr>; 3] {
    let steps = witness.shard.height / witness.circuit.batches.map_or(1, |batches| batches.size);
    let [left, right] = product.folds.each_ref().map(|fold| match fold {
        Fold::Input { product, row_point, position_point } => {
            let units = dot_steps::<L>(&eq_table(row_point), &witness.evaluate(&product.input));
            fold_positions(product, &units, &eq_start(position_point, product.sides()[0]), steps)
        }
        Fold::Rows(patches) => fold_patches::<L>(witness, patches, steps),
        Fold::Matrix { matrix, product, point } => fold_matrix::<L>(witness, matrix, product, point, steps),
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

/// The values of a [`Fold::Input`], from each unit of the input in each step.
fn fold_positions(product: &MatrixProduct, units: &[Fr], on_result: &[Fr], steps: usize) -> Vec<Fr> {
    let (inner, [_, of_input]) = (product.inner(), product.sides());
    let mut table = vec![Fr::ZERO; inner.length() * steps];
    table.par_chunks_mut(steps << variables(inner.channels)).enumerate().for_each(|(offset, sums)| {
        for (p, q) in product.taps(offset) {
            for (sums, channel) in sums.chunks_mut(steps).zip(units.chunks(of_input * steps)) {
                sums.iter_mut()
                    .zip(&channel[q * steps..])
                    .for_each(|(sum, unit)| *sum += on_result[p] * unit);
            }
        }
    });
    table
}

/// The values of a [`Fold::Rows`].
fn fold_patches<L: Lanes>(witness: &Witness, all: &[Patches], steps: usize) -> Vec<Fr> {
    let size = witness.shard.height / steps;
    let (height, values) =
        (witness.shard.height, Vec::from_iter(all.iter().map(|own| witness.evaluate(&own.expr))));
    let mut terms = vec![Vec::new(); all.first().map_or(0, |patches| patches.windows.positions())];
    for (Patches { windows, on_channels, on_offsets, .. }, values) in all.iter().zip(&values) {
        for (on_channel, channel) in on_channels.iter().zip(values.chunks(windows.places() * height)) {
            for (offset, on_offset) in on_offsets.iter().enumerate() {
                let coefficient = *on_channel * on_offset;
                for (position, place) in windows.taps(offset) {
                    terms[position].push((coefficient, &channel[place * height..][..height]));
                }
            }
        }
    }
    let at_position = |terms: Vec<_>| {
        let rows = combine::<L>(&terms, height);
        (0..height).map(move |place| rows[place % steps * size + place / steps])
    };
    terms.into_par_iter().flat_map_iter(at_position).collect()
}

/// The values of a [`Fold::Matrix`].
fn fold_matrix<L: Lanes>(
    witness: &Witness,
    Tiled { tiles, cells }: &Tiled,
    product: &MatrixProduct,
    point: &[Fr],
    steps: usize,
) -> Vec<Fr> {
    let (entries, height) = (witness.evaluate(cells), witness.shard.height);
    if !product.is_transposed() {
        return fold_side::<L>(*tiles, &entries, height, false, point);
    }
    // Each offset is a transposed matrix of its own, whose columns a point with that offset's bits picks out.
    let (inner, mut table) = (product.inner(), Vec::new());
    for offset in 0..inner.offsets.next_power_of_two() {
        let bits = Vec::from_iter((0..variables(inner.offsets)).map(|bit| Fr::from(offset >> bit & 1 == 1)));
        let filters = fold_side::<L>(*tiles, &entries, height, true, &tiles.columns.join(point, &bits));
        for (filter, values) in filters.chunks(steps).enumerate() {
            let start = inner.index(filter, offset) * steps;
            table.resize(table.len().max(start + steps), Fr::ZERO);
            table[start..start + steps].copy_from_slice(values);
        }
    }
    table
}

/// `Σ_k eq(point, k) · M[k, x]`, or `M[x, k]` if `transposed`. A *strip* is the tiles that share their indices `x`. Those are
/// added up in lanes first, and then the entries of the one tile that is left.
fn fold_side<L: Lanes>(
    tiles: Tiles,
    entries: &[i64],
    height: usize,
    transposed: bool,
    point: &[Fr],
) -> Vec<Fr> {
    let (folded, kept) = (usize::from(transposed), usize::from(!transposed));
    let (size, bits) = (1 << (tiles.bits[0] + tiles.bits[1]), tiles.bits);
    let place = |k: usize, x: usize| tiles.place(if transposed { (x, k) } else { (k, x) });
    let (unit_of, row_of) = (|k, x| place(k, x).0, |k, x| place(k, x).1);
    let (low, high) = split_point(point, bits[folded]);
    let [in_tile, on_tiles] = [eq_table(&low), eq_start(high, tiles.counts()[folded])]
        .map(|table| Vec::from_iter(table.into_iter().enumerate().filter(|(_, own)| *own != Fr::ZERO)));
    let strip = |strip: usize| {
        let cells =
            |tile: usize| &entries[unit_of(tile << bits[folded], strip << bits[kept]) * height..][..height];
        let sums =
            combine::<L>(&Vec::from_iter(on_tiles.iter().map(|&(tile, own)| (own, cells(tile)))), height);
        let value = |x, step: &[Fr]| in_tile.iter().map(|&(k, on_k)| step[row_of(k, x)] * on_k).sum();
        let values = (0..1 << bits[kept]).flat_map(|x| sums.chunks(size).map(move |step| value(x, step)));
        values.collect::<Vec<Fr>>()
    };
    (0..tiles.counts()[kept]).into_par_iter().flat_map_iter(strip).collect()
}
