//! The prover of a weighted sumcheck, eight lanes at a time. Lookups spend nearly all their time here.
//!
//! It proves `Σ_g outer_g · Σ_x eq(point, x) · f(g, x)`. A *node* is the `K` factors at one `(g, x)`, and `f` is
//! `n_0·n_1`, or `n_0·n_1 + n_2·n_3`. The nodes are cut into segments, each bound in place by one thread. When
//! a segment is down to one pack, little is left, and the rest is done one scalar at a time.

use std::array::from_fn;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::{LANES, Lanes};
use veridl_zk::multilinear::{self, MIN_TASK, eq_table};
use veridl_zk::sumcheck::Rounds;

use crate::small::packed;

const LANE_VARIABLES: usize = LANES.trailing_zeros() as usize;
const SEGMENT_VARIABLES: usize = 12;
const PAIRS_AHEAD: usize = 2;

fn segment_packs(variables: usize) -> usize {
    1 << (variables.clamp(LANE_VARIABLES, SEGMENT_VARIABLES) - LANE_VARIABLES)
}

/// The packs that hold the first `nodes` of `2^variables` nodes, in whole segments.
pub(crate) fn padded_packs(nodes: usize, variables: usize) -> usize {
    nodes.div_ceil(LANES).next_multiple_of(segment_packs(variables))
}

/// What is summed, but for the nodes.
pub(crate) struct Summand<const K: usize> {
    pub point: Vec<Fr>,
    pub outer: Vec<Fr>,
    /// The node that stands everywhere after the last pack.
    pub fill: [Fr; K],
}

pub(crate) struct Weighted<'a, L, const K: usize> {
    /// Its point loses a coordinate in each round.
    summand: Summand<K>,
    /// In a segment, pack `2j` holds eight nodes with the lowest variable 0, and pack `2j + 1` their slopes.
    packs: &'a mut [[L; K]],
    stride: usize,
    /// The weight of each pair of packs in a segment. Empty once the scalars have taken over.
    within: Vec<L>,
    /// The weight of each segment.
    across: Vec<L>,
    /// What the fill adds to `h(0)`.
    beyond: Fr,
    scalars: Vec<[Fr; K]>,
    /// `h(0)` and the leading coefficient of this round.
    sums: [Fr; 2],
}

impl<'a, L: Lanes, const K: usize> Weighted<'a, L, K> {
    /// `load` gives the nodes of a pack, from its index and what `packs` holds there now.
    pub fn new(
        summand: Summand<K>,
        packs: &'a mut [[L; K]],
        load: impl Fn(usize, &[L; K]) -> [L; K] + Sync,
    ) -> Self {
        let stride = segment_packs(summand.point.len());
        let (within, across, scalars) = Default::default();
        let (beyond, sums) = Default::default();
        let mut this = Self { summand, packs, stride, within, across, beyond, scalars, sums };
        if stride == 1 {
            this.unpack(load);
            return this;
        }
        let (low, high) = this.summand.point.split_at((stride * LANES).trailing_zeros() as usize);
        let across = tensor(&this.summand.outer, high);
        let (stored, filled) = across.split_at(this.packs.len() / stride);
        this.beyond = filled.iter().sum::<Fr>() * scalar_term(&this.summand.fill);
        this.across = stored.iter().map(|weight| L::splat(*weight)).collect();
        this.within = packed(&eq_table(&low[1..]));
        this.sum_packs(
            #[inline(always)]
            |start, segment, pack| {
                let (first, second) =
                    (load(start + pack, &segment[pack]), load(start + pack + 1, &segment[pack + 1]));
                for k in 0..K {
                    fetch(segment, pack + 2 * PAIRS_AHEAD, k);
                    split(segment, pack, k, first[k], second[k]);
                }
            },
        );
        this
    }

    /// Sums the round, as `refill(segment's start, segment, even pack)` writes the front of each segment in pairs.
    fn sum_packs(&mut self, refill: impl Fn(usize, &mut [[L; K]], usize) + Sync) {
        let (stride, within) = (self.stride, &self.within);
        let segments = self.packs.par_chunks_mut(stride).zip(&self.across).enumerate();
        let fewest = 32 / within.len().min(32);
        let sums = segments.with_min_len(fewest).with_max_len(8 * fewest).fold(
            || [L::zero(); 2],
            |sums, (index, (segment, across))| {
                L::run(
                    #[inline(always)]
                    || {
                        let (mut at_zero, mut leading) = (L::dot_zero(), L::dot_zero());
                        for (pair, weight) in within.iter().enumerate() {
                            refill(index * stride, segment, 2 * pair);
                            L::dot_add(&mut at_zero, *weight, term(&segment[2 * pair]));
                            L::dot_add(&mut leading, *weight, term(&segment[2 * pair + 1]));
                        }
                        [
                            sums[0] + L::dot_finish(at_zero) * *across,
                            sums[1] + L::dot_finish(leading) * *across,
                        ]
                    },
                )
            },
        );
        let sums = sums.map(|sums| sums.map(|sum| sum.to_scalars().iter().sum::<Fr>()));
        self.sums = sums.reduce(|| [Fr::ZERO; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        self.sums[0] += self.beyond;
    }

    /// Moves the one pack that `last(index, first pack)` gives of each segment to the scalars.
    fn unpack(&mut self, last: impl Fn(usize, &[L; K]) -> [L; K] + Sync) {
        let segments = self.packs.par_chunks(self.stride).enumerate().with_min_len(32);
        let nodes = segments.flat_map_iter(|(index, segment)| {
            let factors = last(index * self.stride, &segment[0]).map(L::to_scalars);
            (0..LANES).map(move |lane| from_fn(|k| factors[k][lane]))
        });
        self.scalars = nodes.collect();
        self.scalars.resize(self.summand.outer.len() << self.summand.point.len(), self.summand.fill);
        self.within.clear();
        self.sum_scalars();
    }

    fn sum_scalars(&mut self) {
        let Some(rest) = self.summand.point.get(1..) else { return };
        let pairs = self.scalars.par_chunks(2).zip(tensor(&self.summand.outer, rest));
        let sums = pairs.with_min_len(MIN_TASK / 8).map(|(pair, weight)| {
            let slope: [Fr; K] = from_fn(|k| pair[1][k] - pair[0][k]);
            [scalar_term(&pair[0]) * weight, scalar_term(&slope) * weight]
        });
        self.sums = sums.reduce(|| [Fr::ZERO; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    }
}

impl<L: Lanes, const K: usize> Rounds for Weighted<'_, L, K> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        // claim = h_0 + point_j · (h_1 + h_2). A challenge is zero with negligible probability.
        let [at_zero, leading] = self.sums;
        vec![(claim - at_zero) * self.summand.point[0].inverse().unwrap_or_default() - leading, leading]
    }

    fn bind(&mut self, value: Fr) {
        self.summand.point.remove(0);
        if self.within.is_empty() {
            let pairs = self.scalars.par_chunks(2).with_min_len(MIN_TASK / K);
            self.scalars =
                pairs.map(|pair| from_fn(|k| pair[0][k] + (pair[1][k] - pair[0][k]) * value)).collect();
            return self.sum_scalars();
        }
        let value = L::splat(value);
        if self.within.len() == 1 {
            self.packs.par_chunks_mut(self.stride).with_min_len(32).for_each(|segment| {
                L::run(
                    #[inline(always)]
                    || {
                        for k in 0..K {
                            segment[0][k] = bound(segment, 0, k, value);
                        }
                    },
                );
            });
            return self.unpack(|_, pack| *pack);
        }
        // Summing over a variable takes it out of `eq`.
        let halved = self.within.chunks(2).map(|pair| {
            L::run(
                #[inline(always)]
                || {
                    let (even, odd) = pair[0].unzip(pair[1]);
                    even + odd
                },
            )
        });
        self.within = halved.collect();
        let live = 4 * self.within.len();
        self.sum_packs(
            #[inline(always)]
            |_, segment, pack| {
                let ahead = 2 * pack + 4 * PAIRS_AHEAD;
                let ahead = (ahead >> live.trailing_zeros()) * segment.len() + (ahead & (live - 1));
                for k in 0..K {
                    fetch(segment, ahead, k);
                    let first = bound(segment, 2 * pack, k, value);
                    fetch(segment, ahead + 2, k);
                    let second = bound(segment, 2 * pack + 2, k, value);
                    split(segment, pack, k, first, second);
                }
            },
        );
    }

    fn factors(&self) -> Vec<Fr> {
        self.scalars.as_flattened().to_vec()
    }
}

/// Asks for the `k`th of `K` shares of the two packs at `pack`, which may lie in a later segment.
///
/// Without this a round spends most of its time waiting for memory.
#[inline(always)]
fn fetch<L: Lanes, const K: usize>(segment: &[[L; K]], pack: usize, k: usize) {
    L::prefetch(segment.as_ptr().wrapping_add(pack).cast::<[L; 2]>().wrapping_add(k));
}

/// Factor `k` of the nodes at `pack`, with their lowest variable fixed.
#[inline(always)]
fn bound<L: Lanes, const K: usize>(segment: &[[L; K]], pack: usize, k: usize, value: L) -> L {
    segment[pack + 1][k].mul_add(value, segment[pack][k])
}

/// Stores factor `k` of sixteen nodes at `pack`. One factor at a time fits the registers, and a whole node does not.
#[inline(always)]
fn split<L: Lanes, const K: usize>(segment: &mut [[L; K]], pack: usize, k: usize, first: L, second: L) {
    let (even, odd) = first.unzip(second);
    (segment[pack][k], segment[pack + 1][k]) = (even, odd - even);
}

#[inline(always)]
fn term<L: Lanes>(node: &[L]) -> L {
    match *node {
        [a, b, c, d] => L::mul_add_mul(a, b, c, d),
        _ => node[0] * node[1],
    }
}

fn scalar_term(node: &[Fr]) -> Fr {
    node.chunks(2).map(|pair| pair[0] * pair[1]).sum()
}

/// `outer_g · eq(point, x)` for every `g` and `x`.
fn tensor(outer: &[Fr], point: &[Fr]) -> Vec<Fr> {
    let inner = eq_table(point);
    if outer == [Fr::ONE] {
        return inner;
    }
    multilinear::outer(outer, &inner).collect()
}
