//! The leaves, 128 at a time: each lane of a tile has sixteen consecutive ones.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes, enlarge};

use super::symmetric::{Family, SMALL_BITS, multiply};
use crate::integers::{Integers, all_within};

/// The number of leaves in one lane of a tile, and in all.
pub(super) const RUN: usize = 16;
pub(super) const TILE: usize = RUN * LANES;

/// The denominators at the bottom of a tree. They are cheap to compute again, and too many to keep as scalars.
pub(crate) trait Leaves<L>: Sync {
    /// The number of leaves before the padding.
    fn count(&self) -> usize;
    /// The denominator of a padding leaf.
    fn padding(&self) -> Fr;
    /// The leaves `first`, `first + stride` and so on, at any index.
    fn pack(&self, first: usize, stride: usize) -> L;

    /// The families that `run` names.
    fn families(&self) -> Vec<Family> {
        Vec::new()
    }

    /// The family of `count` leaves from `first` on, if they have one, and their integers in each of its columns.
    fn run(&self, _first: usize, _count: usize) -> Option<(usize, [&[i64]; 2])> {
        None
    }
}

/// One column of a tile: each place of a run, in all lanes.
type Column = [[i16; LANES]; RUN];

/// A tile whose leaves are of one family, and have small integers.
#[derive(Clone, Copy)]
pub(crate) struct SmallTile {
    pub(super) family: usize,
    columns: [Column; 2],
}

impl SmallTile {
    fn zeros(family: usize) -> Self {
        Self { family, columns: [[[0; LANES]; RUN]; 2] }
    }

    /// The polynomial of one leaf in each lane.
    #[inline(always)]
    pub fn leaf<const LEAF: usize>(&self, place: usize) -> [Integers; LEAF] {
        let mut leaf = [Integers::ONE; LEAF];
        for (integers, column) in leaf[1..].iter_mut().zip(&self.columns) {
            *integers = Integers::each(
                #[inline(always)]
                |lane| column[place][lane].into(),
            );
        }
        leaf
    }

    /// The polynomial of two neighbouring leaves in each lane.
    #[inline(always)]
    pub fn pair<const C: usize, const LEAF: usize, const PAIR: usize>(
        &self,
        pair: usize,
    ) -> [Integers; PAIR] {
        multiply::<C, LEAF, PAIR>(&self.leaf(2 * pair), &self.leaf(2 * pair + 1), true)
    }
}

/// Evaluates an expression with constants for a family's columns, and for the integers of one, two and four leaves.
macro_rules! in_columns {
    ($family:expr, |$c:ident, $leaf:ident, $pair:ident, $four:ident| $work:expr) => {
        if $family.columns() == 1 { in_columns!($c 1, $leaf 2, $pair 3, $four 5; $work) } else { in_columns!($c 2, $leaf 3, $pair 6, $four 15; $work) }
    };
    ($($name:ident $value:literal),*; $work:expr) => {{
        $(#[allow(dead_code)] const $name: usize = $value;)*
        $work
    }};
}
pub(super) use in_columns;

/// All leaves, with those that are small in the form that is quickest to read.
pub(super) struct LeafTiles<'a, F> {
    leaves: F,
    /// The padding's family is the last.
    pub families: Vec<Family>,
    tiles: &'a [Option<SmallTile>],
    padding: SmallTile,
}

impl<'a, F> LeafTiles<'a, F> {
    pub fn new<L: Lanes>(leaves: F, room: &'a mut Vec<Option<SmallTile>>) -> Self
    where
        F: Leaves<L>,
    {
        let (mut families, count) = (leaves.families(), leaves.count().div_ceil(TILE));
        let padding = SmallTile::zeros(families.len());
        families.push(Family { offset: leaves.padding(), first: Fr::ZERO, second: None });
        let small = |tile| {
            let (family, columns) = leaves.run(tile * TILE, TILE)?;
            let mut small = SmallTile::zeros(family);
            L::run(
                #[inline(always)]
                || {
                    for (narrow, wide) in small.columns.iter_mut().zip(&columns[..families[family].columns()])
                    {
                        L::prefetch(wide.as_ptr().cast::<[i64; TILE]>().wrapping_add(2));
                        let wide: &[i64; TILE] =
                            wide.first_chunk().filter(|wide| all_within(*wide, SMALL_BITS))?;
                        for (lane, run) in wide.as_chunks::<RUN>().0.iter().enumerate() {
                            (0..RUN).for_each(|place| narrow[place][lane] = run[place] as i16);
                        }
                    }
                    Some(small)
                },
            )
        };
        enlarge(room, count, None);
        let tiles = &mut room[..count];
        tiles.par_iter_mut().enumerate().with_min_len(64).for_each(|(index, tile)| *tile = small(index));
        Self { leaves, families, tiles, padding }
    }

    /// The number of tiles before the padding.
    pub fn count(&self) -> usize {
        self.tiles.len()
    }

    #[inline(always)]
    pub fn small(&self, tile: usize) -> Option<&SmallTile> {
        self.tiles.get(tile).map_or(Some(&self.padding), Option::as_ref)
    }

    /// One leaf in each lane, as scalars.
    pub fn large_leaf<L: Lanes>(&self, tile: usize, place: usize) -> L
    where
        F: Leaves<L>,
    {
        self.leaves.pack(tile * TILE + place, RUN)
    }

    /// A node of level 2 in each lane, as `[p0, q1, p1, q0]`.
    #[inline(never)]
    pub fn large_node<L: Lanes>(&self, tile: usize, node: usize) -> [L; 4]
    where
        F: Leaves<L>,
    {
        let [a, b, c, d] = [0, 1, 2, 3].map(|leaf| self.large_leaf(tile, 4 * node + leaf));
        [a + b, c * d, c + d, a * b]
    }

    /// The factors `[p0 + λ·q0, q1, p1, q0]` of a node of this level that has only padding below it.
    pub fn fill(&self, level: usize, lambda: Fr) -> [Fr; 4] {
        let (mut p, mut q) = (Fr::ONE, self.families[self.padding.family].offset);
        for _ in 1..level {
            (p, q) = ((p * q).double(), q.square());
        }
        [p + lambda * q, q, p, q]
    }
}
