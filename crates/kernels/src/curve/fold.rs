//! Halves a vector of generators, as each round of an inner-product argument does.

use ark_bls12_381::{Fr, G1Affine, G1Projective, g1};
use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::biginteger::arithmetic::find_naf;
use ark_ff::{PrimeField, Zero};
use rayon::prelude::*;

use super::affine::coordinates;
use super::jacobian::Jacobian;
use crate::dispatch::dispatch;
use crate::lanes::{BaseLanes, LANES, Lanes, WithLanes};

/// lowᵢ + factor·highᵢ for each i, for points in the subgroup.
///
/// # Panics
///
/// If the lengths differ.
pub fn fold(low: &[G1Affine], high: &[G1Affine], factor: Fr) -> Vec<G1Affine> {
    assert_eq!(low.len(), high.len(), "halves of one length");
    dispatch(Fold { low, high, factor })
}

struct Fold<'a> {
    low: &'a [G1Affine],
    high: &'a [G1Affine],
    factor: Fr,
}

#[derive(Clone, Copy)]
enum Step {
    Double,
    /// Adds P or, with `image`, φ(P) = (βx, y) = λ·P; or the negative of either.
    Add {
        image: bool,
        negated: bool,
    },
}

/// The steps from the identity to factor·P. With factor = k₁ + λ·k₂, there are only 128 doublings.
fn steps(factor: Fr) -> Vec<Step> {
    let (k1, k2) = g1::Config::scalar_decomposition(factor);
    let halves = [(false, k1), (true, k2)]
        .map(|(image, (positive, k))| (image, positive, find_naf(&k.into_bigint().0)));
    let mut steps = Vec::new();
    for place in (0..halves[0].2.len().max(halves[1].2.len())).rev() {
        if !steps.is_empty() {
            steps.push(Step::Double);
        }
        for (image, positive, digits) in &halves {
            if let Some(&digit @ (1 | -1)) = digits.get(place) {
                steps.push(Step::Add { image: *image, negated: (digit < 0) == *positive });
            }
        }
    }
    steps
}

impl WithLanes for Fold<'_> {
    type Output = Vec<G1Affine>;

    fn call<L: Lanes>(self) -> Vec<G1Affine> {
        let steps = steps(self.factor);
        let Some((&Step::Add { image, negated }, steps)) = steps.split_first() else {
            return self.low.to_vec();
        };
        let beta = L::Base::splat(g1::Config::ENDO_COEFFS[0]);
        let blocks = self.low.par_chunks(LANES).zip(self.high.par_chunks(LANES));
        let sums = blocks.flat_map_iter(|(low, high)| {
            let [x, y] = coordinates::<L::Base>(high);
            let mut negated_y = y;
            negated_y.negate(u8::MAX);
            let addends = [x, x * beta].map(|x| [[x, y], [x, negated_y]]);
            let mut sum = Jacobian::new(addends[usize::from(image)][usize::from(negated)]);
            L::run(
                #[inline(always)]
                || {
                    for &step in steps {
                        match step {
                            Step::Double => sum.double(),
                            Step::Add { image, negated } => {
                                sum.add(&addends[usize::from(image)][usize::from(negated)])
                            }
                        }
                    }
                },
            );
            sum.add(&coordinates(low));
            sum.to_points().into_iter().zip(low.iter().zip(high)).map(|(sum, (low, high))| {
                if sum.is_zero() || low.is_zero() || high.is_zero() { *high * self.factor + low } else { sum }
            })
        });
        G1Projective::normalize_batch(&sums.collect::<Vec<_>>())
    }
}
