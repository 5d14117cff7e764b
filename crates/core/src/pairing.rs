//! Digests `g^[x]`, and the checks that can be made on them without knowing `x`.
//!
//! The paper tests `Σ x·w = z` as `Π e(g^x, g^w) = e(g, g)^z`. Where the verifier knows every `w`, bilinearity
//! turns that into `Π (g^x)^w = g^z`, which needs no pairing: see [`opens_to`].

use ark_bls12_381::{Bls12_381, Fr, G1Affine, G1Projective, G2Affine};
use ark_ec::pairing::{MillerLoopOutput, Pairing, PairingOutput};
use ark_ec::scalar_mul::BatchMulPreprocessing;
use ark_ec::{AffineRepr, PrimeGroup, VariableBaseMSM};
use ark_ff::{Field, Zero};
use rayon::prelude::*;

use crate::modp;

/// An element of the pairing's target group, written additively.
pub type Target = PairingOutput<Bls12_381>;

/// The digest `generator^[x]` of each value, in G1 or in G2.
pub fn digests<A: AffineRepr<ScalarField = Fr>>(values: &[i32]) -> Vec<A> {
    // Multiplying by |x| and negating keeps the scalars to 32 bits.
    let table =
        BatchMulPreprocessing::with_num_scalars_and_scalar_size(A::Group::generator(), values.len(), 32);
    let chunks = values.par_chunks(1024).flat_map_iter(|values| {
        let sizes: Vec<Fr> = values.iter().map(|value| modp::encode(value.unsigned_abs())).collect();
        let points = table.batch_mul(&sizes).into_iter().zip(values);
        points.map(|(point, &value)| if value < 0 { -point } else { point })
    });
    chunks.collect()
}

/// `Π point^exponent`, by a multi-scalar multiplication on every core.
pub fn combine<A: AffineRepr<ScalarField = Fr>>(powers: impl IntoIterator<Item = (A, Fr)>) -> A::Group {
    let (points, exponents): (Vec<A>, Vec<Fr>) =
        powers.into_iter().filter(|power| !power.1.is_zero()).unzip();
    let share = points.len().div_ceil(rayon::current_num_threads()).max(256);
    let shares = points.par_chunks(share).zip(exponents.par_chunks(share));
    shares.map(|(points, exponents)| A::Group::msm_unchecked(points, exponents)).sum()
}

/// Whether `digest = g^value`.
#[must_use]
pub fn opens_to(digest: G1Projective, value: Fr) -> bool {
    digest == G1Projective::generator() * value
}

/// `Π e(left, right)` on every core, or `None` if a point outside its group makes that meaningless.
pub fn product(pairs: &[(G1Affine, G2Affine)]) -> Option<Target> {
    let loops = pairs.par_chunks(32).map(|pairs| {
        Bls12_381::multi_miller_loop(pairs.iter().map(|pair| pair.0), pairs.iter().map(|pair| pair.1)).0
    });
    Bls12_381::final_exponentiation(MillerLoopOutput(loops.reduce(|| Field::ONE, |left, right| left * right)))
}

/// Whether `e(left.0, left.1) = e(right.0, right.1)`.
#[must_use]
pub fn equal(left: (G1Affine, G2Affine), right: (G1Affine, G2Affine)) -> bool {
    product(&[left, (-right.0, right.1)]).is_some_and(|quotient| quotient.is_zero())
}
