//! A plain sumcheck of products of two long tables, in lanes.
//!
//! At the point (½, ½, …) every `eq` is `2^-n`, so a plain sum is one with `eq`, times `2^n`.

use std::array::from_fn;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_kernels::{LANES, Lanes, enlarge};
use veridl_zk::multilinear::variables;
use veridl_zk::sumcheck::{HALF, Rounds};

use super::dense::Dense;
use super::with_eq::{Summand, WithEq};

/// Shorter tables are not worth putting into lanes.
const LEAST: usize = 1 << 10;

struct Plain<R> {
    with_eq: R,
    /// The number of variables that are not yet fixed.
    unfixed: u64,
}

/// `Σ_x Σ_k left_k(x)·right_k(x)` over `length` indices, a power of two. A short table is padded with zeros.
pub(crate) fn sum_pairs<L: Lanes>(
    pairs: Vec<[Vec<Fr>; 2]>,
    length: usize,
    arena: &mut Vec<L>,
) -> Box<dyn Rounds + '_> {
    if length < LEAST {
        return Box::new(Dense::new(pairs));
    }
    let (unfixed, packs) = (variables(length), pairs.len() * length / LANES);
    let summand =
        Summand { point: vec![HALF; unfixed], outer: vec![Fr::ONE; pairs.len()], fill: [Fr::ZERO; 2] };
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
    let with_eq = WithEq::new(summand, &mut arena.as_chunks_mut().0[..packs], load);
    Box::new(Plain { with_eq, unfixed: unfixed as u64 })
}

impl<R: Rounds> Rounds for Plain<R> {
    fn round(&mut self, claim: Fr) -> Vec<Fr> {
        let scale = Fr::from(2).pow([self.unfixed - 1]);
        let round = self.with_eq.round(claim * HALF.pow([self.unfixed]));
        round.into_iter().map(|coefficient| coefficient * scale).collect()
    }

    fn bind(&mut self, value: Fr) {
        self.unfixed -= 1;
        self.with_eq.bind(value);
    }

    fn factors(&self) -> Vec<Fr> {
        self.with_eq.factors()
    }
}
