//! A plain sumcheck of products of two long tables, in lanes.
//!
//! At the point (½, ½, …) every `eq` is `2^-n`, so a plain sum is a weighted one times `2^n`.

use std::array::from_fn;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_kernels::{LANES, Lanes, enlarge};
use veridl_zk::multilinear::variables;
use veridl_zk::sumcheck::{HALF, Rounds};

use super::dense::Dense;
use super::weighted::{Summand, Weighted};

/// Shorter tables are not worth putting into lanes.
const LEAST: usize = 1 << 10;

struct Plain<R> {
    weighted: R,
    /// The variables that are not yet fixed.
    left: u64,
}

/// `Σ_x Σ_k left_k(x)·right_k(x)` over `length` indices, a power of two. A short table goes on with zeros.
pub(crate) fn sum_pairs<L: Lanes>(
    pairs: Vec<[Vec<Fr>; 2]>,
    length: usize,
    arena: &mut Vec<L>,
) -> Box<dyn Rounds + '_> {
    if length < LEAST {
        return Box::new(Dense::new(pairs));
    }
    let (left, packs) = (variables(length), pairs.len() * length / LANES);
    let summand = Summand { point: vec![HALF; left], outer: vec![Fr::ONE; pairs.len()], fill: [Fr::ZERO; 2] };
    enlarge(arena, 2 * packs, L::zero());
    let load = |index: usize, both: &mut [[L; 2]; 2]| {
        let (tables, first) = (&pairs[2 * LANES * index / length], 2 * LANES * index % length);
        for (k, table) in tables.iter().enumerate() {
            for (odd, nodes) in both.iter_mut().enumerate() {
                let value = |lane| table.get(first + 2 * lane + odd).copied().unwrap_or_default();
                nodes[k] = if first < table.len() { L::from_scalars(from_fn(value)) } else { L::zero() };
            }
        }
    };
    let weighted = Weighted::new(summand, &mut arena.as_chunks_mut().0[..packs], load);
    Box::new(Plain { weighted, left: left as u64 })
}

impl<R: Rounds> Rounds for Plain<R> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        let scale = Fr::from(2).pow([self.left - 1]);
        self.weighted
            .round(claim * HALF.pow([self.left]))
            .into_iter()
            .map(|coefficient| coefficient * scale)
            .collect()
    }

    fn bind(&mut self, value: Fr) {
        self.left -= 1;
        self.weighted.bind(value);
    }

    fn factors(&self) -> Vec<Fr> {
        self.weighted.factors()
    }
}
