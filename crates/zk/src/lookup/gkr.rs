//! GKR for a sum of inverses, for both parties.
//!
//! The leaves are fractions `1/q`. A node with children `p0/q0` and `p1/q1` is `(p0·q1 + p1·q0)/(q0·q1)`, and
//! its children differ in the lowest variable. One sumcheck for each level moves a claim about the numerators
//! `P` and denominators `Q` at a point to the level below.

use ark_bls12_381::Fr;
use ark_ff::Field;

use crate::hiding::channel::Channel;
use crate::hiding::hidden::Hidden;
use crate::sumcheck::{Rounds, Shape, reduce};

/// The prover's tree of fractions.
pub trait Fractions {
    /// The root's `P` and `Q`, then `1/Q` and `P/Q`.
    fn root(&mut self) -> Vec<Fr>;
    /// The sumcheck of a level above the last, with the factors `p0 + λ·q0`, `q1`, `p1` and `q0`.
    fn level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_>;
    /// The sumcheck of the level above the leaves, with the factors `q0 + λ` and `q1 + λ`.
    fn last_level(&mut self, point: &[Fr], lambda: Fr) -> Box<dyn Rounds + '_>;
}

/// `sum` is `Σ 1/q` if the polynomial of the leaves' denominators is `denominator` at `point`.
pub struct SumOfInverses {
    pub sum: Hidden,
    pub point: Vec<Fr>,
    pub denominator: Hidden,
}

/// The number of messages for `2^depth` leaves: the root, the rounds and the children.
pub const fn messages(depth: usize) -> usize {
    4 + depth * (depth - 1) + 4 * depth - 2
}

/// The number of products of hidden scalars for `2^depth` leaves.
pub const fn product_pairs(depth: usize) -> usize {
    2 + 2 * depth - 1
}

/// Runs the protocol for `2^depth ≥ 2` leaves.
pub fn sum_of_inverses(
    channel: &mut Channel,
    depth: usize,
    mut prover: Option<Box<dyn Fractions + '_>>,
) -> SumOfInverses {
    let [mut p, mut q, inverse, sum] = channel.send_array(prover.as_mut().map(|prover| prover.root()));
    // Q has an inverse, so no denominator is zero, and the sum is P/Q.
    channel.assert_products(vec![[q.clone(), inverse]], Fr::ONE.into());
    channel.assert_products(vec![[q.clone(), sum.clone()]], p.clone());

    let mut point = Vec::new();
    for _ in 1..depth {
        // P + λ·Q = (p0 + λ·q0)·q1 + p1·q0
        let lambda = channel.challenge("level weight");
        let rounds = prover.as_mut().map(|prover| prover.level(&point, lambda));
        let reduced = reduce(channel, Shape::WithEq { point: &point }, p + q * lambda, rounds);
        let [mixed, q1, p1, q0] = channel.send_array(reduced.factors);
        let pairs = vec![[mixed.clone(), q1.clone()], [p1.clone(), q0.clone()]];
        channel.assert_products(pairs, reduced.value);
        let child = channel.challenge("child");
        p = between(mixed - q0.clone() * lambda, p1, child);
        q = between(q0, q1, child);
        point = [vec![child], reduced.point].concat();
    }

    // The leaves' numerators are 1, so λ·P + Q + λ² = (q0 + λ)(q1 + λ).
    let lambda = channel.challenge("level weight");
    let rounds = prover.as_mut().map(|prover| prover.last_level(&point, lambda));
    let reduced = reduce(channel, Shape::WithEq { point: &point }, p * lambda + q + lambda.square(), rounds);
    let [left, right] = channel.send_array(reduced.factors);
    channel.assert_products(vec![[left.clone(), right.clone()]], reduced.value);
    let child = channel.challenge("child");
    let denominator = between(left, right, child) - lambda;
    SumOfInverses { sum, point: [vec![child], reduced.point].concat(), denominator }
}

fn between(at_zero: Hidden, at_one: Hidden, x: Fr) -> Hidden {
    at_zero * (Fr::ONE - x) + at_one * x
}
