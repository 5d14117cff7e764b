//! The zero-check's sum over the rows. Each unit of a product is a group of nodes, and all linear terms together are one more.

use std::array::from_fn;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_kernels::{LANES, Lanes, enlarge};
use veridl_zk::sumcheck::Rounds;

use crate::integers::{Integers, all_within};
use crate::small::prepare;
use crate::sumcheck::early::Early;
use crate::sumcheck::grid::{CORNERS, POINTS, TiledNodes, extend};
use crate::sumcheck::with_eq::{Summand, WithEq, padded_packs, unzipped};
use crate::tables::on_rows;
use crate::witness::cells::Witness;
use crate::witness::units::Units;

/// The rows of a tile.
const TILE: usize = CORNERS.len() * LANES;
/// Third differences of such operands fit the 32 bits of a factor.
const SMALL_BITS: u32 = 27;

struct Nodes<'a, L: Lanes> {
    /// The factors of each group, and its unit in them.
    operands: Vec<([Units<'a>; 2], usize)>,
    /// The sum of the linear terms on each row, and 1 in the form that multiplies integers.
    linear: Vec<Fr>,
    one: L::Coefficient,
    /// Each point of the grid has one row, with the coefficient 1.
    rows: Vec<(usize, L)>,
}

/// The rounds of `Σ_i eq(point, i) · Σ_t on_terms_t·A_t(i)·B_t(i)`.
pub(crate) fn check_rows<'a, L: Lanes>(
    witness: &'a Witness,
    point: &[Fr],
    on_terms: &[Fr],
    arena: &'a mut Vec<L>,
) -> Box<dyn Rounds + 'a> {
    let (linear, products) = on_terms.split_at(witness.circuit.product_term(0));
    let summand =
        Summand { point: point.to_vec(), outer: [products, &[Fr::ONE]].concat(), fill: [Fr::ZERO; 2] };
    let operands = witness.circuit.products().flat_map(|(terms, factors)| {
        let factors = factors.each_ref().map(|factor| witness.units(factor));
        (0..terms.len()).map(move |unit| (factors.clone(), unit))
    });
    let nodes = Nodes::<L> {
        operands: operands.collect(),
        linear: on_rows::<L>(witness, linear.iter().copied().enumerate()),
        one: prepare::<L>(Fr::ONE),
        rows: (0..POINTS).zip(std::iter::repeat(L::splat(Fr::ONE))).collect(),
    };
    let count = summand.outer.len() * witness.shard.height;
    if witness.shard.height >= TILE {
        return Box::new(Early::new(summand, nodes, count / TILE, arena, |_: &Nodes<L>, corners| {
            let prepared: Vec<_> = corners.iter().copied().map(prepare::<L>).collect();
            let corners = corners.to_vec();
            move |nodes: &Nodes<L>, tile| nodes.bind(tile, &prepared, &corners)
        }));
    }
    // In a shard this low a tile would span several groups, so no round is read off a grid.
    let packs = padded_packs(count, point.len());
    enlarge(arena, 2 * packs, L::zero());
    let load = |pair, both: &mut _| {
        *both = unzipped(&nodes.pack(2 * pair * LANES, 1), &nodes.pack((2 * pair + 1) * LANES, 1))
    };
    Box::new(WithEq::new(summand, &mut arena.as_chunks_mut().0[..packs], load))
}

impl<L: Lanes> Nodes<'_, L> {
    /// A node's group and row.
    #[inline(always)]
    fn place(&self, node: usize) -> (usize, usize) {
        (node >> self.linear.len().trailing_zeros(), node & (self.linear.len() - 1))
    }

    /// The nodes `first`, `first + stride` and so on, which lie in one group.
    fn pack(&self, first: usize, stride: usize) -> [L; 2] {
        let (group, row) = self.place(first);
        let Some((factors, unit)) = self.operands.get(group) else {
            return [L::from_scalars(from_fn(|lane| self.linear[row + lane * stride])), self.rows[0].1];
        };
        factors.each_ref().map(|factor| {
            let mut values = [0; TILE];
            factor.read(*unit, row, &mut values[..(LANES - 1) * stride + 1]);
            L::combine(&[self.one], &[from_fn(|lane| values[lane * stride])])
        })
    }

    /// Both operands on the rows of a tile, unless it is of the linear terms.
    #[inline(always)]
    fn read(&self, tile: usize) -> Option<[[i64; TILE]; 2]> {
        let ((group, row), mut values) = (self.place(tile * TILE), [[0; TILE]; 2]);
        let (factors, unit) = self.operands.get(group)?;
        for (factor, values) in factors.iter().zip(&mut values) {
            factor.read(*unit, row, values);
        }
        Some(values)
    }

    /// `Σ_corner corners · node` in each lane of a tile. `prepared` is `corners` in the form that multiplies integers.
    fn bind(&self, tile: usize, prepared: &[L::Coefficient], corners: &[Fr]) -> [L; 2] {
        L::run(
            #[inline(always)]
            || {
                let Some(operands) = self.read(tile) else {
                    let rows = self.linear[self.place(tile * TILE).1..].as_chunks::<LANES>().0;
                    let bound = |lane: usize| rows[lane].iter().zip(corners).map(|(a, b)| a * b).sum();
                    return [L::from_scalars(from_fn(bound)), self.rows[0].1];
                };
                let (mut node, mut terms) = ([L::zero(); 2], [[0; LANES]; CORNERS.len()]);
                for (factor, values) in node.iter_mut().zip(&operands) {
                    for (corner, term) in terms.iter_mut().enumerate() {
                        *term = at_corner(values, corner).0;
                    }
                    *factor = L::combine(prepared, &terms);
                }
                node
            },
        )
    }
}

#[inline(always)]
fn at_corner(values: &[i64; TILE], corner: usize) -> Integers {
    Integers::each(
        #[inline(always)]
        |lane| values[lane * CORNERS.len() + corner],
    )
}

impl<L: Lanes> TiledNodes<L, 2> for Nodes<'_, L> {
    const ROUNDS: usize = 3;

    #[inline(always)]
    fn small(&self, tile: usize, mut put: impl FnMut(&Integers)) -> Option<usize> {
        let operands = self.read(tile)?;
        if !all_within(operands.as_flattened(), SMALL_BITS) {
            return None;
        }
        let mut sides = [[Integers::ZERO; POINTS]; 2];
        for (side, values) in sides.iter_mut().zip(&operands) {
            for (corner, point) in CORNERS.into_iter().enumerate() {
                side[point] = at_corner(values, corner);
            }
            extend(side);
        }
        for (left, right) in sides[0].iter().zip(&sides[1]) {
            put(&(*left * *right));
        }
        Some(0)
    }

    fn rows(&self, _family: usize) -> &[(usize, L)] {
        &self.rows
    }

    fn node(&self, tile: usize, corner: usize) -> [L; 2] {
        self.pack(tile * TILE + corner, CORNERS.len())
    }
}
