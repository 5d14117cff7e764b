//! Products with a matrix as convolutions. A plain product is the one with a single position and a single offset.
//!
//! Units are listed channel by channel. Where a sumcheck runs over an index with two parts, such as a channel and a
//! position, the lower part is padded to a power of two, so that each part has variables of its own.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use serde::Serialize;
use veridl_core::windows::Windows;

use super::expr::{Affine, Expr, Matrix, MatrixProduct};
use crate::multilinear::{eq_start, outer, split_point, variables};

impl MatrixProduct {
    pub fn is_transposed(&self) -> bool {
        matches!(self.matrix, Matrix::OfStep { transposed: true, .. })
    }

    /// The units in one channel of the result, and in one of the input.
    pub fn sides(&self) -> [usize; 2] {
        let (positions, places) = (self.windows.positions(), self.windows.places());
        if self.is_transposed() { [places, positions] } else { [positions, places] }
    }

    /// The channels of the input.
    pub fn channels(&self) -> usize {
        let [_, of_input] = self.sides();
        self.input.width() / of_input.max(1)
    }

    /// The rows and columns of the matrix, unless it is transposed, for a result of `width` units.
    pub fn shape(&self, width: usize) -> [usize; 2] {
        [width / self.windows.positions().max(1), self.channels().saturating_mul(self.windows.offsets())]
    }

    /// The pairs that an offset joins: a unit in a channel of the result, and one in a channel of the input.
    pub fn taps(&self, offset: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let transposed = self.is_transposed();
        self.windows.taps(offset).map(move |(p, q)| if transposed { (q, p) } else { (p, q) })
    }

    /// What the product sums over: the input's channels, and the offsets.
    pub fn inner(&self) -> Inner {
        Inner { channels: self.channels(), offsets: self.windows.offsets() }
    }

    /// `Σ_p on_result[p] Σ_(c, u) on_channels[c]·on_offsets[u]·input[c, q]`, as a coefficient on each unit of the input.
    pub(crate) fn pull_back(&self, [on_channels, on_offsets]: &[Vec<Fr>; 2], on_result: &[Fr]) -> Vec<Fr> {
        let [_, of_input] = self.sides();
        outer(on_channels, &pull_back(|offset| self.taps(offset), on_offsets, on_result, of_input)).collect()
    }
}

/// `Σ on_offsets[u]·on_result[p]` for each of `count` units `q`, over the taps `(p, q)` of each offset `u`.
fn pull_back<T: Iterator<Item = (usize, usize)>>(
    taps: impl Fn(usize) -> T,
    on_offsets: &[Fr],
    on_result: &[Fr],
    count: usize,
) -> Vec<Fr> {
    let mut sums = vec![Fr::ZERO; count];
    for (offset, on_offset) in on_offsets.iter().enumerate() {
        for (p, q) in taps(offset) {
            if let Some((sum, on_result)) = sums.get_mut(q).zip(on_result.get(p)) {
                *sum += *on_offset * on_result;
            }
        }
    }
    sums
}

/// An index of a channel and an offset. The offset's bits stand between the channel's own and any higher ones, which
/// only a filler has. So with one offset, the index is the channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Inner {
    pub channels: usize,
    pub offsets: usize,
}

impl Inner {
    /// The index of a channel and an offset.
    pub fn index(self, channel: usize, offset: usize) -> usize {
        let (low, middle) = (variables(self.channels), variables(self.offsets));
        (((channel >> low) << middle | offset) << low) | (channel % (1 << low))
    }

    /// One more than the last real index. It saturates.
    pub fn length(self) -> usize {
        let before = self.offsets.saturating_sub(1).saturating_mul(1 << variables(self.channels));
        before.saturating_add(self.channels)
    }

    /// A point of the index as one of the channels and one of the offsets. It is padded with zeros.
    pub fn split(self, point: &[Fr]) -> [Vec<Fr>; 2] {
        let (low, rest) = split_point(point, variables(self.channels));
        let (of_offsets, high) = split_point(rest, variables(self.offsets));
        [[&low, high].concat(), of_offsets]
    }

    /// The inverse of [`split`](Self::split).
    pub fn join(self, of_channels: &[Fr], of_offsets: &[Fr]) -> Vec<Fr> {
        let (low, high) = split_point(of_channels, variables(self.channels));
        [&low, of_offsets, high].concat()
    }

    /// `eq(point, index)` as a factor for each real channel and one for each real offset. Fillers get none.
    pub fn coefficients(self, point: &[Fr]) -> [Vec<Fr>; 2] {
        let [of_channels, of_offsets] = self.split(point);
        [eq_start(&of_channels, self.channels), eq_start(&of_offsets, self.offsets)]
    }
}

/// A value at each position `p`: `Σ_(c, u) on_channels[c]·on_offsets[u]·expr[c, q]`, where offset `u` reads place `q`.
#[derive(Clone)]
pub struct Patches {
    pub expr: Expr,
    pub windows: Windows,
    pub on_channels: Vec<Fr>,
    pub on_offsets: Vec<Fr>,
}

impl Patches {
    /// `Σ_c on_channels[c]·expr[c, p]`, at each position `p` of these windows.
    pub fn of_result(expr: Expr, windows: Windows, on_channels: Vec<Fr>) -> Self {
        Self { expr, windows: windows.of_result(), on_channels, on_offsets: vec![Fr::ONE] }
    }

    /// `Σ_p on_positions[p]·value[p]`, as a coefficient on each unit of the expression.
    pub(crate) fn pull_back(&self, on_positions: &[Fr]) -> Vec<Fr> {
        let (taps, places) = (|offset| self.windows.taps(offset), self.windows.places());
        outer(&self.on_channels, &pull_back(taps, &self.on_offsets, on_positions, places)).collect()
    }
}

impl Affine {
    /// The units in each of its channels.
    pub fn side(&self) -> usize {
        self.products.first().map(MatrixProduct::sides).map_or(1, |[of_result, _]| of_result.max(1))
    }

    /// The number of variables that index its units: those within a channel, and above them the channel's.
    pub(crate) fn unit_variables(&self) -> usize {
        variables(self.side()) + variables(self.width / self.side())
    }

    /// A point of the units as one within a channel, and one of the channels.
    pub(crate) fn split_units<'a>(&self, point: &'a [Fr]) -> (Vec<Fr>, &'a [Fr]) {
        split_point(point, variables(self.side()))
    }

    /// `eq(point, unit)` for each real unit.
    pub(crate) fn on_units(&self, point: &[Fr]) -> Vec<Fr> {
        let (within, of_channels) = self.split_units(point);
        outer(&eq_start(of_channels, self.width / self.side()), &eq_start(&within, self.side())).collect()
    }

    /// The sums in one slot of each pooling window of this height and width. It must have nothing but products.
    pub fn slot(&self, pool: [usize; 2], slot: usize) -> Self {
        let product =
            |own: &MatrixProduct| MatrixProduct { windows: own.windows.slot(pool, slot), ..own.clone() };
        let (width, products) =
            (self.width / pool.iter().product::<usize>(), self.products.iter().map(product));
        Self { width, products: products.collect(), rest: self.rest.clone() }
    }
}
