//! Commitments Σ vᵢ·Gᵢ + blind·H.

use ark_bls12_381::{Fr, G1Affine};
use ark_ec::CurveGroup;
use veridl_kernels::msm;
use veridl_zk::generators::Generators;

/// What only a prover does with the generators.
pub(crate) trait Commit {
    /// One commitment to at most `width` scalars of any size.
    fn commit_scalars(&self, values: &[Fr], blind: Fr) -> G1Affine;
}

impl Commit for Generators {
    fn commit_scalars(&self, values: &[Fr], blind: Fr) -> G1Affine {
        let points = [&self.vector()[..values.len()], &[self.blinding()]].concat();
        msm(&points, &[values, &[blind]].concat()).into_affine()
    }
}

#[cfg(test)]
mod tests {
    use ark_bls12_381::G1Projective;
    use ark_ec::VariableBaseMSM;

    use super::*;
    use crate::tests::support::scalars;

    #[test]
    fn commitments_are_those_of_arkworks() {
        let (generators, values, blind) = (Generators::new(16), scalars(1, 16), scalars(2, 1)[0]);
        let expected = |values: &[Fr]| {
            G1Projective::msm_unchecked(generators.vector(), values) + generators.blinding() * blind
        };
        for values in [&values[..0], &values[..5], &values] {
            assert_eq!(generators.commit_scalars(values, blind), expected(values));
        }
        assert_eq!(generators.commit_integers(&[-3, 7], &[blind]), [expected(&[-3, 7].map(Fr::from))]);
    }
}
