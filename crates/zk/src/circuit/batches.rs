//! Circuits whose rows come in steps, each with a batch of another part's signed rows and matrices of its own.
//!
//! Row `t·size + b` is row `b` of step `t`, which reads batch `t mod count`. A step's matrices are spread over its
//! rows, so they are cells like any others, and share the lookups and commitments of those rows.

use std::ops::Range;

use ark_bls12_381::Fr;
use ndarray::Slice;
use serde::Serialize;

use super::expr::Expr;
use super::windows::Inner;
use crate::multilinear::{eq_start, outer, scaled, split_point, variables};

/// How the signed rows are cut into batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Batches {
    /// The rows of a step: a power of two.
    pub size: usize,
    /// The signed rows. If they do not fill the last batch, the rest of its rows are padding.
    pub rows: usize,
}

impl Batches {
    /// The number of batches.
    pub fn count(self) -> usize {
        self.rows.div_ceil(self.size)
    }

    /// The steps that these rows belong to.
    pub fn steps(self, rows: &Range<usize>) -> Range<usize> {
        rows.start / self.size..rows.end.div_ceil(self.size)
    }

    /// The number of variables that index the steps of a shard of this height.
    pub(crate) fn step_variables(self, height: usize) -> usize {
        variables(height / self.size)
    }

    /// The padding among the rows of some whole steps, counted from the first of them.
    pub(crate) fn gaps(self, rows: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let (count, missing, start) = (self.count(), self.count() * self.size - self.rows, rows.start);
        let last_batches = self.steps(rows).filter(move |step| missing > 0 && step % count == count - 1);
        last_batches.map(move |step| (step + 1) * self.size - start).map(move |end| end - missing..end)
    }
}

/// How a matrix is cut into tiles of as many entries as a step has rows. Each tile is a unit.
///
/// Both sides of a tile are powers of two, so coefficients `σ_k·τ_j` on the entries are one on the row times one on the
/// unit, and a verifier never lists them. The *fillers* that complete the last tiles are zero in an honest proof. A filler
/// may meet a real input, but only in the sum of a unit that does not exist, so it changes no real unit's equation.
///
/// The columns of a convolution's matrix are reordered first: each offset has its channels side by side, and then fillers up
/// to a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Tiles {
    /// The matrix's rows, and its reordered columns.
    pub shape: [usize; 2],
    /// What its columns stand for.
    pub columns: Inner,
    /// The logarithms of a tile's rows and columns.
    pub bits: [usize; 2],
}

impl Tiles {
    /// The fewest tiles of `size` entries, and among those the widest.
    pub fn new([rows, channels]: [usize; 2], offsets: usize, size: usize) -> Self {
        let columns = Inner { channels, offsets };
        let cut =
            |high| Self { shape: [rows, columns.length()], columns, bits: [high, variables(size) - high] };
        (0..=variables(size)).map(cut).min_by_key(|tiles| tiles.units()).unwrap_or(cut(0))
    }

    /// The number of tiles down the matrix and across it.
    pub fn counts(self) -> [usize; 2] {
        let Self { shape: [rows, columns], bits: [high, wide], .. } = self;
        [rows.div_ceil(1 << high), columns.div_ceil(1 << wide)]
    }

    /// The number of tiles.
    pub fn units(self) -> usize {
        self.counts().into_iter().fold(1, usize::saturating_mul)
    }

    /// The unit of an entry of the reordered matrix, and its row within the step.
    #[inline]
    pub fn place(self, (k, j): (usize, usize)) -> (usize, usize) {
        let ([high, wide], [_, across]) = (self.bits, self.counts());
        ((k >> high) * across + (j >> wide), (k % (1 << high)) << wide | (j % (1 << wide)))
    }

    /// The real entries of a tile, in runs: a row of the matrix, columns in its own order, and their rows within the step.
    pub fn runs(self, unit: usize) -> impl Iterator<Item = (usize, Slice, Range<usize>)> {
        let (Self { shape: [rows, _], columns, bits: [high, wide] }, [_, across]) = (self, self.counts());
        let (top, left) = ((unit / across) << high, (unit % across) << wide);
        let (Inner { channels, offsets }, bits) = (columns, variables(columns.channels));
        let (first, end) = (left % (1 << bits), channels.min(left % (1 << bits) + (1 << wide)));
        let own_offsets =
            (left >> bits..offsets).take(1 << wide.saturating_sub(bits)).filter(move |_| first < end);
        (top..rows).take(1 << high).flat_map(move |k| {
            own_offsets.clone().map(move |offset| {
                let start = ((k - top) << wide) + columns.index(first, offset) - left;
                let entries = Slice::from(first * offsets + offset..end * offsets);
                (k, entries.step_by(offsets as isize), start..start + end - first)
            })
        })
    }

    /// The coefficients `scale·eq(left, k)·eq(right, j)` on the reordered entries `(k, j)`, as a point of a step's rows and a
    /// coefficient on each unit. Both points are padded with zeros.
    pub(crate) fn coefficients(self, left: &[Fr], right: &[Fr], scale: Fr) -> (Vec<Fr>, Vec<Fr>) {
        let ([high, wide], [down, across]) = (self.bits, self.counts());
        let ((left_low, left), (right_low, right)) = (split_point(left, high), split_point(right, wide));
        let on_units = outer(&scaled(&eq_start(left, down), scale), &eq_start(right, across)).collect();
        ([right_low, left_low].concat(), on_units)
    }
}

/// A matrix of which each step has its own.
#[derive(Clone, Debug, Serialize)]
pub struct Tiled {
    /// Where its entries lie.
    pub tiles: Tiles,
    /// Their values: one unit for each tile.
    pub cells: Expr,
}
