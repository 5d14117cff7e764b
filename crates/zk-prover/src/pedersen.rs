//! Commitments Σ vᵢ·Gᵢ + blind·H.

use ark_bls12_381::{Fr, G1Affine};
use ark_ec::CurveGroup;
use veridl_kernels::msm;
use veridl_zk::generators::Generators;

/// One commitment to at most `width` scalars of any size.
pub(crate) fn commit_scalars(generators: &Generators, values: &[Fr], blind: Fr) -> G1Affine {
    let points = [&generators.vector()[..values.len()], &[generators.blinding()]].concat();
    msm(&points, &[values, &[blind]].concat()).into_affine()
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
            assert_eq!(commit_scalars(&generators, values, blind), expected(values));
        }
        assert_eq!(generators.commit_integers(&[-3, 7], &[blind]), [expected(&[-3, 7].map(Fr::from))]);
    }
}
