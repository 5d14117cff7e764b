//! The prover of a sumcheck with `eq`, eight lanes at a time. Lookups spend nearly all their time here.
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

use crate::small::{packed, total};

pub(super) const LANE_VARIABLES: usize = LANES.trailing_zeros() as usize;
const SEGMENT_VARIABLES: usize = 12;
const PAIRS_AHEAD: usize = 2;

fn segment_packs(variables: usize) -> usize {
    1 << (variables.clamp(LANE_VARIABLES, SEGMENT_VARIABLES) - LANE_VARIABLES)
}

/// The packs that hold the first `nodes` of `2^variables` nodes, in whole segments and whole pairs.
pub(crate) fn padded_packs(nodes: usize, variables: usize) -> usize {
    nodes.div_ceil(LANES).next_multiple_of(segment_packs(variables).max(2))
}

/// All of the sum but its nodes: the point of `eq`, and the coefficient `outer_g` of each group.
pub(crate) struct Summand<const K: usize> {
    pub point: Vec<Fr>,
    pub outer: Vec<Fr>,
    /// The node that stands everywhere after the last pack.
    pub fill: [Fr; K],
}

pub(crate) struct WithEq<'a, L, const K: usize> {
    /// Its point loses a coordinate in each round.
    summand: Summand<K>,
    /// In a segment, pack `2j` holds eight nodes with the lowest variable 0, and pack `2j + 1` their slopes.
    packs: &'a mut [[L; K]],
    /// The number of packs in a segment.
    stride: usize,
    /// The coefficient of each pair of packs in a segment. Empty once the scalars have taken over.
    within: Vec<L>,
    /// The coefficient of each segment.
    across: Vec<L>,
    /// What the fill adds to `h(0)`.
    beyond: Fr,
    scalars: Vec<[Fr; K]>,
    /// `h(0)` and the leading coefficient of this round.
    sums: [Fr; 2],
}

impl<'a, L: Lanes, const K: usize> WithEq<'a, L, K> {
    /// `load` is given the index of two packs among the pairs. It leaves the even ones of their sixteen nodes in the
    /// first, and the odd ones in the second.
    pub fn new(
        summand: Summand<K>,
        packs: &'a mut [[L; K]],
        load: impl Fn(usize, &mut [[L; K]; 2]) + Sync,
    ) -> Self {
        let stride = segment_packs(summand.point.len());
        let (within, across, scalars) = Default::default();
        let (beyond, sums) = Default::default();
        let mut this = Self { summand, packs, stride, within, across, beyond, scalars, sums };
        if stride == 1 {
            let pairs = this.packs.as_chunks_mut().0.par_iter_mut().enumerate();
            pairs.with_min_len(16).for_each(|(index, pair)| load(index, pair));
            this.unpack(2);
            return this;
        }
        let (low, high) = this.summand.point.split_at((stride * LANES).trailing_zeros() as usize);
        let across = tensor(&this.summand.outer, high);
        let (stored, filled) = across.split_at(this.packs.len() / stride);
        this.beyond = filled.iter().sum::<Fr>() * scalar_term(&this.summand.fill);
        this.across = stored.iter().map(|coefficient| L::splat(*coefficient)).collect();
        this.within = packed(&eq_table(&low[1..]));
        this.sum_packs(
            #[inline(always)]
            |start, segment, pack| {
                load((start + pack) / 2, &mut segment.as_chunks_mut().0[pack / 2]);
                for k in 0..K {
                    fetch(segment, pack + 2 * PAIRS_AHEAD, k);
                    segment[pack + 1][k] = segment[pack + 1][k] - segment[pack][k];
                }
            },
        );
        this
    }

    /// Computes the round's sums. `refill(segment's start, segment, even pack)` writes each pair just before it is read.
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
                        for (pair, coefficient) in within.iter().enumerate() {
                            refill(index * stride, segment, 2 * pair);
                            L::dot_add(&mut at_zero, coefficient, &term(&segment[2 * pair]));
                            L::dot_add(&mut leading, coefficient, &term(&segment[2 * pair + 1]));
                        }
                        let (at_zero, leading) = (L::dot_finish(&at_zero), L::dot_finish(&leading));
                        [sums[0] + at_zero * *across, sums[1] + leading * *across]
                    },
                )
            },
        );
        let sums = sums.map(|sums| sums.map(total));
        self.sums = sums.reduce(|| [Fr::ZERO; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        self.sums[0] += self.beyond;
    }

    /// Moves the first `count` packs of each segment to the scalars: one, or a pair as `load` leaves it.
    fn unpack(&mut self, count: usize) {
        let nodes = self.packs.par_chunks(self.stride.max(count)).with_min_len(32).flat_map_iter(|segment| {
            let packs: Vec<_> = segment[..count].iter().map(|pack| pack.map(L::to_scalars)).collect();
            (0..count * LANES).map(move |node| from_fn(|k| packs[node % count][k][node / count]))
        });
        self.scalars = nodes.collect();
        self.scalars.resize(self.summand.outer.len() << self.summand.point.len(), self.summand.fill);
        self.within.clear();
        self.sum_scalars();
    }

    fn sum_scalars(&mut self) {
        let Some(rest) = self.summand.point.get(1..) else { return };
        let pairs = self.scalars.par_chunks(2).zip(tensor(&self.summand.outer, rest));
        let sums = pairs.with_min_len(MIN_TASK / 8).map(|(pair, coefficient)| {
            let slope: [Fr; K] = from_fn(|k| pair[1][k] - pair[0][k]);
            [scalar_term(&pair[0]) * coefficient, scalar_term(&slope) * coefficient]
        });
        self.sums = sums.reduce(|| [Fr::ZERO; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    }
}

impl<L: Lanes, const K: usize> Rounds for WithEq<'_, L, K> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        message(claim, self.summand.point[0], self.sums)
    }

    fn bind(&mut self, value: Fr) {
        self.summand.point.remove(0);
        if self.within.is_empty() {
            let pairs = self.scalars.par_chunks(2).with_min_len(MIN_TASK / K);
            self.scalars =
                pairs.map(|pair| from_fn(|k| pair[0][k] + (pair[1][k] - pair[0][k]) * value)).collect();
            return self.sum_scalars();
        }
        let value = &L::multiplier(value);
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
            return self.unpack(1);
        }
        // Summing over a variable takes it out of `eq`.
        let halved = self.within.chunks(2).map(|pair| {
            L::run(
                #[inline(always)]
                || {
                    let (even, odd) = pair[0].unzip(&pair[1]);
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

/// A round's `h_1` and `h_2`, given `h(0)` and `h_2`.
pub(super) fn message(claim: Fr, coordinate: Fr, [at_zero, leading]: [Fr; 2]) -> Vec<Fr> {
    // claim = h_0 + coordinate · (h_1 + h_2). A challenge is zero with negligible probability.
    vec![(claim - at_zero) * coordinate.inverse().unwrap_or_default() - leading, leading]
}

/// The even and the odd ones of sixteen nodes.
#[inline(always)]
pub(crate) fn unzipped<L: Lanes, const K: usize>(first: &[L; K], second: &[L; K]) -> [[L; K]; 2] {
    let (mut even, mut odd) = (*first, *second);
    for k in 0..K {
        (even[k], odd[k]) = first[k].unzip(&second[k]);
    }
    [even, odd]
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
fn bound<L: Lanes, const K: usize>(segment: &[[L; K]], pack: usize, k: usize, value: &L::Multiplier) -> L {
    segment[pack + 1][k].mul_add(value, &segment[pack][k])
}

/// Stores factor `k` of sixteen nodes at `pack`. One factor at a time fits the registers, and a whole node does not.
#[inline(always)]
fn split<L: Lanes, const K: usize>(segment: &mut [[L; K]], pack: usize, k: usize, first: L, second: L) {
    let (even, odd) = first.unzip(&second);
    (segment[pack][k], segment[pack + 1][k]) = (even, odd - even);
}

#[inline(always)]
fn term<L: Lanes>(node: &[L]) -> L {
    match node {
        [a, b, c, d] => L::mul_add_mul(a, b, c, d),
        _ => node[0] * node[1],
    }
}

pub(super) fn scalar_term(node: &[Fr]) -> Fr {
    node.chunks(2).map(|pair| pair[0] * pair[1]).sum()
}

/// `outer_g · eq(point, x)` for every `g` and `x`.
pub(super) fn tensor(outer: &[Fr], point: &[Fr]) -> Vec<Fr> {
    let inner = eq_table(point);
    if outer == [Fr::ONE] {
        return inner;
    }
    multilinear::outer(outer, &inner).collect()
}
