//! Small errors that vanish under challenges known in advance, by the subtractive method of Bos and Coster.

use std::collections::BinaryHeap;

use ark_bls12_381::Fr;
use ark_ff::{BigInt, BigInteger, PrimeField};

/// Two scalars side by side, with room between them for carries.
type Wide = BigInt<9>;

/// Small `e` with `Σ e_i · weights_i = target` in both of two equations, given some thousands of weights.
pub(crate) fn small_solution(weights: &[[Fr; 2]], target: [Fr; 2]) -> Vec<i64> {
    let wide = |[low, high]: [Fr; 2]| {
        let mut both = Wide::zero();
        both.0[..4].copy_from_slice(&low.into_bigint().0);
        both.0[5..].copy_from_slice(&high.into_bigint().0);
        both
    };
    let mut heap: BinaryHeap<(Wide, usize)> = weights.iter().copied().map(wide).zip(0..).collect();
    let (mut rest, goal) = (wide(target), weights.len());
    // `(a, b)`: number `b` was taken from number `a`.
    let mut steps = Vec::new();
    while !rest.is_zero() {
        let (mut top, place) = heap.pop().unwrap();
        while rest >= top {
            rest.sub_with_borrow(&top);
            steps.push((goal, place));
        }
        let &(next, other) = heap.peek().unwrap();
        // The last number with a high part left cannot be brought down by the others.
        if top.num_bits() < next.num_bits() + 8 {
            top.sub_with_borrow(&next);
            steps.push((place, other));
            heap.extend((!top.is_zero()).then_some((top, place)));
        }
    }
    // What is left of the target is zero. Undoing the steps writes that in terms of the first numbers.
    let mut factors = vec![0; goal];
    factors.push(-1);
    steps.into_iter().rev().for_each(|(from, taken)| factors[taken] -= factors[from]);
    factors.truncate(goal);
    factors
}
