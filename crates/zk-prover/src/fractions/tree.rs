//! The tree of fractions from level 3 up, and the sumcheck of each level.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::{Lanes, enlarge};
use veridl_zk::lookup::gkr::Fractions;
use veridl_zk::sumcheck::Rounds;

use super::bottom::Bottom;
use super::symmetric::multiply;
use super::tiles::{LeafTiles, Leaves, TILE, in_columns};
use crate::scratch::Scratch;
use crate::small::prepare;
use crate::sumcheck::with_eq::{Summand, WithEq, padded_packs, unzipped};

/// Pairs of packs built by one task.
const BLOCK: usize = 32;
/// The highest level that is not stored.
const STREAMED: usize = 3;

/// Sixteen nodes: the even ones, then the odd ones. Each has its children as `[p0, q1, p1, q0]`.
type Pair<L> = [[L; 4]; 2];

pub(crate) struct Tree<'a, L: Lanes, F> {
    tiled: LeafTiles<'a, F>,
    depth: usize,
    /// The stored levels, from the bottom up. The levels below reuse this room, since their sumchecks come later.
    arena: &'a mut Vec<L>,
    levels: Vec<Range<usize>>,
}

/// Level 3, in which a tile is a pair.
struct LevelThree<'a, L: Lanes, F> {
    tiled: &'a LeafTiles<'a, F>,
    lambda: L,
    /// For each family, the coefficients that give the factors from the integers of four leaves.
    coefficients: Vec<[Vec<L::Coefficient>; 4]>,
}

impl<'a, L: Lanes, F: Leaves<L>> LevelThree<'a, L, F> {
    /// Its first factor is `p0 + λ·q0`.
    fn new(tiled: &'a LeafTiles<'a, F>, lambda: Fr) -> Self {
        let factors = [(Fr::ONE, lambda), (Fr::ZERO, Fr::ONE), (Fr::ONE, Fr::ZERO), (Fr::ZERO, Fr::ONE)];
        let coefficients = tiled.families.iter().map(|family| {
            factors.map(|(p, q)| family.coefficients(4, p, q).into_iter().map(prepare::<L>).collect())
        });
        Self { tiled, lambda: L::splat(lambda), coefficients: coefficients.collect() }
    }

    #[inline(never)]
    fn load(&self, tile: usize, pair: &mut Pair<L>) {
        let Some(small) = self.tiled.small(tile) else {
            for (index, node) in pair.iter_mut().enumerate() {
                let [[p0, q0], [p1, q1]] =
                    [0, 1].map(|child| fraction(&self.tiled.large_node(tile, 2 * index + child)));
                *node = [p0 + q0 * self.lambda, q1, p1, q0];
            }
            return;
        };
        let coefficients = &self.coefficients[small.family];
        L::run(
            #[inline(always)]
            || {
                in_columns!(self.tiled.families[small.family], |C, LEAF, PAIR, FOUR| for four in 0..4 {
                    let pairs =
                        (small.pair::<C, LEAF, PAIR>(2 * four), small.pair::<C, LEAF, PAIR>(2 * four + 1));
                    let (product, mut terms) =
                        (multiply::<C, PAIR, FOUR>(&pairs.0, &pairs.1, true), [[0; _]; FOUR]);
                    for (term, integers) in terms.iter_mut().zip(&product) {
                        *term = integers.0;
                    }
                    for k in [four % 2, 3 - four % 2] {
                        pair[four / 2][k] = L::combine(&coefficients[k], &terms);
                    }
                })
            },
        );
    }
}

/// A node's own numerator and denominator.
#[inline(always)]
fn fraction<L: Lanes>([p0, q1, p1, q0]: &[L; 4]) -> [L; 2] {
    [L::mul_add_mul(p0, q1, p1, q0), *q0 * *q1]
}

/// The eight nodes above a pair.
#[inline(always)]
fn parents<L: Lanes>([even, odd]: &Pair<L>) -> [L; 4] {
    let ([p0, q0], [p1, q1]) = (fraction(even), fraction(odd));
    [p0, q1, p1, q0]
}

/// Fills a level, given the nodes above each pair of the level below. `above` may use the room that it is given.
fn build<L: Lanes>(level: &mut [Pair<L>], above: impl Fn(usize, &mut Pair<L>) -> [L; 4] + Sync) {
    level.par_chunks_mut(BLOCK).enumerate().with_max_len(BLOCK).for_each(|(block, pairs)| {
        L::run(
            #[inline(always)]
            || {
                let mut halves = [[L::zero(); 4]; 2];
                for (index, pair) in (block * BLOCK..).zip(pairs) {
                    L::prefetch(std::ptr::from_ref(pair).wrapping_add(1));
                    for (half, nodes) in halves.iter_mut().enumerate() {
                        *nodes = above(2 * index + half, pair);
                    }
                    *pair = unzipped(&halves[0], &halves[1]);
                }
            },
        );
    });
}

fn pairs<L>(arena: &mut [L]) -> &mut [Pair<L>] {
    arena.as_chunks_mut().0.as_chunks_mut().0
}

impl<'a, L: Lanes, F: Leaves<L>> Tree<'a, L, F> {
    /// Builds the tree over `2^depth ≥ 8` leaves in `scratch`, which it enlarges as needed.
    pub fn new(leaves: F, depth: usize, scratch: &'a mut Scratch<L>) -> Self {
        let Scratch { packs: arena, tiles } = scratch;
        let mut tree = Self { tiled: LeafTiles::new(leaves, tiles), depth, arena, levels: Vec::new() };
        let mut end = 0;
        for level in STREAMED + 1..=depth {
            let places = end..end + tree.pairs_of(level);
            end = places.end;
            tree.levels.push(places);
        }
        let size = 8 * end.max(tree.pairs_of(STREAMED));
        enlarge(tree.arena, size, L::zero());

        let (stored, third) = (pairs(tree.arena), LevelThree::new(&tree.tiled, Fr::ZERO));
        build(
            &mut stored[tree.levels.first().cloned().unwrap_or_default()],
            #[inline(always)]
            |tile, room| {
                third.load(tile, room);
                parents(room)
            },
        );
        for (level, both) in (STREAMED + 1..).zip(tree.levels.windows(2)) {
            let (below, above) = stored[both[0].start..both[1].end].split_at_mut(both[0].len());
            let fill = [tree.tiled.fill(level, Fr::ZERO).map(L::splat); 2];
            build(
                above,
                #[inline(always)]
                |pair, _| {
                    L::prefetch(below.as_ptr().wrapping_add(pair + 2));
                    parents(below.get(pair).unwrap_or(&fill))
                },
            );
        }
        tree
    }

    fn pairs_of(&self, level: usize) -> usize {
        let nodes = (self.tiled.count() * TILE).div_ceil(1 << level).min(1 << (self.depth - level));
        padded_packs(nodes, self.depth - level) / 2
    }
}

impl<L: Lanes, F: Leaves<L>> Fractions for Tree<'_, L, F> {
    fn root(&mut self) -> Vec<Fr> {
        let top = &mut pairs(self.arena)[self.levels.last().map_or(0, |level| level.start)];
        if self.levels.is_empty() {
            LevelThree::new(&self.tiled, Fr::ZERO).load(0, top);
        }
        let [p, q] = fraction(&top[0]).map(|pack| pack.to_scalars()[0]);
        let inverse = q.inverse().unwrap_or_default();
        vec![p, q, inverse, p * inverse]
    }

    fn level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        let level = self.depth - point.len();
        if level < STREAMED {
            return Box::new(Bottom::<L, F, 4>::sumcheck(&self.tiled, point, lambda, self.arena));
        }
        let summand =
            Summand { point: point.to_vec(), outer: vec![Fr::ONE], fill: self.tiled.fill(level, lambda) };
        if level == STREAMED {
            let (third, count) = (LevelThree::new(&self.tiled, lambda), self.pairs_of(STREAMED));
            let packs = pairs(self.arena)[..count].as_flattened_mut();
            return Box::new(WithEq::new(summand, packs, |tile, pair| third.load(tile, pair)));
        }
        let (packs, lambda) =
            (&mut pairs(self.arena)[self.levels[level - STREAMED - 1].clone()], L::multiplier(lambda));
        Box::new(WithEq::new(
            summand,
            packs.as_flattened_mut(),
            #[inline(always)]
            |_, pair| {
                for [p0, _, _, q0] in pair {
                    *p0 = q0.mul_add(&lambda, p0);
                }
            },
        ))
    }

    fn last_level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        Box::new(Bottom::<L, F, 2>::sumcheck(&self.tiled, point, lambda, self.arena))
    }
}
