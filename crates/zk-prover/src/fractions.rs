//! The prover's tree of fractions.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use rayon::prelude::*;
use veridl_kernels::Lanes;
use veridl_zk::lookup::gkr::Fractions;
use veridl_zk::sumcheck::Rounds;

use crate::sumcheck::weighted::{Summand, Weighted, padded_packs};

/// Packs built by one task.
const BLOCK: usize = 64;

/// The denominators at the bottom of a tree. They are cheap to compute twice and too many to keep.
pub(crate) trait Leaves<L>: Sync {
    /// The leaves before the padding: at least one pack.
    fn count(&self) -> usize;
    /// The denominator of a padding leaf.
    fn padding(&self) -> Fr;
    /// A pack of denominators, at any index. Must be `#[inline(always)]`.
    fn pack(&self, index: usize) -> L;
}

/// A level holds, for each of its nodes, the children as `[p0, q1, p1, q0]`.
struct Level {
    packs: std::ops::Range<usize>,
    fill: [Fr; 4],
}

pub(crate) struct Tree<'a, L, F> {
    leaves: F,
    depth: usize,
    /// Every level but the last, from the bottom up. The last takes their place when they are spent.
    arena: &'a mut [L],
    levels: Vec<Level>,
}

impl<'a, L: Lanes, F: Leaves<L>> Tree<'a, L, F> {
    /// Builds the tree over `2^depth ≥ 8` leaves in `arena`, which it enlarges as needed.
    pub fn new(leaves: F, depth: usize, arena: &'a mut Vec<L>) -> Self {
        let packs = |variables| level_packs(leaves.count(), depth, variables);
        let mut levels: Vec<Level> = Vec::new();
        let (mut p, mut q) = (leaves.padding().double(), leaves.padding().square());
        for variables in (0..depth - 1).rev() {
            let start = levels.last().map_or(0, |level| level.packs.end);
            levels.push(Level { packs: start..start + packs(variables), fill: [p, q, p, q] });
            (p, q) = ((p * q).double(), q.square());
        }
        let size = (4 * levels.last().map_or(0, |level| level.packs.end)).max(2 * packs(depth - 1));
        crate::small::enlarge(arena, size);

        let nodes = arena.as_chunks_mut::<4>().0;
        build(
            &mut nodes[levels[0].packs.clone()],
            #[inline(always)]
            |pack| {
                let (q0, q1) = leaves.pack(2 * pack).unzip(leaves.pack(2 * pack + 1));
                (q0 + q1, q0 * q1)
            },
        );
        for pair in levels.windows(2) {
            let (below, above) =
                nodes[pair[0].packs.start..pair[1].packs.end].split_at_mut(pair[0].packs.len());
            let fill = pair[0].fill.map(L::splat);
            build(
                above,
                #[inline(always)]
                |pack| {
                    L::prefetch(below.as_ptr().wrapping_add(pack + 4));
                    let [p0, q1, p1, q0] = *below.get(pack).unwrap_or(&fill);
                    (L::mul_add_mul(p0, q1, p1, q0), q0 * q1)
                },
            );
        }
        Self { leaves, depth, arena, levels }
    }
}

/// The packs of the level with `2^variables` nodes.
fn level_packs(leaves: usize, depth: usize, variables: usize) -> usize {
    padded_packs(leaves.div_ceil(1 << (depth - variables)), variables)
}

/// Fills a level, given each pack of the fractions below it.
fn build<L: Lanes>(level: &mut [[L; 4]], below: impl Fn(usize) -> (L, L) + Sync) {
    level.par_chunks_mut(BLOCK).enumerate().with_max_len(BLOCK).for_each(|(block, nodes)| {
        L::run(
            #[inline(always)]
            || {
                for (pack, node) in (block * BLOCK..).zip(nodes) {
                    L::prefetch(std::ptr::from_ref(node).wrapping_add(2));
                    let (first, second) = (below(2 * pack), below(2 * pack + 1));
                    let ((p0, p1), (q0, q1)) = (first.0.unzip(second.0), first.1.unzip(second.1));
                    *node = [p0, q1, p1, q0];
                }
            },
        );
    });
}

impl<L: Lanes, F: Leaves<L>> Fractions for Tree<'_, L, F> {
    fn root(&mut self) -> Vec<Fr> {
        let top = self.arena.as_chunks::<4>().0[self.levels[self.depth - 2].packs.start];
        let [p0, q1, p1, q0] = top.map(|pack| pack.to_scalars()[0]);
        let (p, q) = (p0 * q1 + p1 * q0, q0 * q1);
        let inverse = q.inverse().unwrap_or_default();
        vec![p, q, inverse, p * inverse]
    }

    fn level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        let Level { packs, mut fill } = self.levels.swap_remove(self.depth - 2 - point.len());
        fill[0] += lambda * fill[3];
        let lambda = L::splat(lambda);
        Box::new(Weighted::new(
            Summand { point: point.to_vec(), outer: vec![Fr::ONE], fill },
            &mut self.arena.as_chunks_mut::<4>().0[packs],
            #[inline(always)]
            move |_, &[p0, q1, p1, q0]| [q0.mul_add(lambda, p0), q1, p1, q0],
        ))
    }

    fn last_level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_> {
        let packs = level_packs(self.leaves.count(), self.depth, point.len());
        let fill = [self.leaves.padding() + lambda; 2];
        let (leaves, lambda) = (&self.leaves, L::splat(lambda));
        Box::new(Weighted::new(
            Summand { point: point.to_vec(), outer: vec![Fr::ONE], fill },
            &mut self.arena.as_chunks_mut::<2>().0[..packs],
            #[inline(always)]
            move |pack, _| {
                let (q0, q1) = leaves.pack(2 * pack).unzip(leaves.pack(2 * pack + 1));
                [q0 + lambda, q1 + lambda]
            },
        ))
    }
}
