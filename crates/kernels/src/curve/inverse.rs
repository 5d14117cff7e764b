//! Inversion in Fq by Bernstein and Yang's division steps (ePrint 2019/266), in variable time.
//!
//! Every batch of additions waits for one inversion. This one is several times faster than arkworks', which lets
//! a batch be small enough to stay in the cache.

use std::array::from_fn;

use ark_bls12_381::Fq;
use ark_ff::{AdditiveGroup, BigInt, Field, PrimeField};

use crate::lanes::LANES;

const STEPS: u32 = 62;
const MASK: i64 = (1 << STEPS) - 1;

/// An integer in base 2^62. Only the last limb has a sign.
type Limbs = [i64; 7];

/// The inverses of eight elements, none of them zero, for one inversion and 24 products.
pub fn invert_all(values: [Fq; LANES]) -> [Fq; LANES] {
    let mut inverses = [Fq::ONE; LANES];
    let mut product = Fq::ONE;
    for (earlier, value) in inverses.iter_mut().zip(&values) {
        *earlier = product;
        product *= value;
    }
    let mut inverse = invert(product);
    for (earlier, value) in inverses.iter_mut().zip(&values).rev() {
        *earlier *= inverse;
        inverse *= value;
    }
    inverses
}

/// Takes (f, g) from (p, x) to (±1, 0), where x = value·R, keeping d·x ≡ f·R² and e·x ≡ g·R² mod p.
fn invert(value: Fq) -> Fq {
    let p = limbs(Fq::MODULUS);
    let (mut f, mut g, mut d, mut e) = (p, limbs(value.0), [0; 7], limbs(Fq::R2));
    let mut eta = -1;
    while g != [0; 7] {
        let rows = divide(&mut eta, f[0], g[0]);
        [f, g] = rows.map(|[u, v]| combine([(u, &f), (v, &g)]));
        // A multiple of p makes the division exact. It adds at most p to the size, and there are at most 18 rounds.
        [d, e] = rows.map(|[u, v]| {
            let low = u.wrapping_mul(d[0]).wrapping_add(v.wrapping_mul(e[0]));
            combine([(u, &d), (v, &e), (low.wrapping_mul(Fq::INV.cast_signed()) & MASK, &p)])
        });
    }
    // ±d is the inverse's Montgomery form, and so each limb is read as one.
    const BASE: Fq = Fq::new(BigInt([1 << STEPS, 0, 0, 0, 0, 0]));
    let inverse = d.iter().rev().fold(Fq::ZERO, |sum, &limb| {
        let size = Fq::new_unchecked(limb.unsigned_abs().into());
        if limb < 0 { sum * BASE - size } else { sum * BASE + size }
    });
    if f[6] < 0 { -inverse } else { inverse }
}

/// The matrix of 62 division steps, times 2^62. It depends only on the low bits of f, which is odd, and of g.
fn divide(eta: &mut i64, mut f: i64, mut g: i64) -> [[i64; 2]; 2] {
    let (mut top, mut bottom) = ([1, 0], [0, 1]);
    let mut left = STEPS;
    loop {
        let zeros = (g | 1 << left).trailing_zeros();
        (g, top) = (g >> zeros, top.map(|entry: i64| entry << zeros));
        (*eta, left) = (*eta - i64::from(zeros), left - zeros);
        if left == 0 {
            return [top, bottom];
        }
        if *eta < 0 {
            (*eta, f, g, top, bottom) = (-*eta, g, f.wrapping_neg(), bottom, top.map(|entry| -entry));
        }
        // Up to six steps without a swap at once: f·(f² − 2) is −1/f mod 64.
        let bits = (*eta + 1).min(left.min(6).into());
        let multiple = f.wrapping_mul(g).wrapping_mul(f.wrapping_mul(f).wrapping_sub(2)) & ((1 << bits) - 1);
        g = g.wrapping_add(multiple.wrapping_mul(f));
        bottom = from_fn(|i| bottom[i] + multiple * top[i]);
    }
}

/// Σ factor·integer / 2^62, which must be exact.
#[inline(always)]
fn combine<const N: usize>(terms: [(i64, &Limbs); N]) -> Limbs {
    let column = |i: usize| {
        terms.iter().map(|&(factor, limbs)| i128::from(factor) * i128::from(limbs[i])).sum::<i128>()
    };
    let (mut result, mut carry) = ([0; 7], column(0) >> STEPS);
    for i in 1..7 {
        carry += column(i);
        result[i - 1] = carry as i64 & MASK;
        carry >>= STEPS;
    }
    result[6] = carry as i64;
    result
}

fn limbs(integer: BigInt<6>) -> Limbs {
    from_fn(|i| (integer >> (STEPS * i as u32)).0[0].cast_signed() & MASK)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverses_are_right() {
        let powers = (0..381).map(|bits| Fq::new_unchecked(BigInt::one() << bits));
        let edges = powers.flat_map(|power| {
            [power, -power, power + Fq::new_unchecked(BigInt::one()), power * Fq::new(Fq::R)]
        });
        let scattered = std::iter::successors(Some(Fq::ONE), |value| Some(value.square() + Fq::ONE));
        for value in edges.chain(scattered.take(20_000)) {
            assert_eq!(invert(value) * value, Fq::ONE, "{value}");
        }
    }
}
