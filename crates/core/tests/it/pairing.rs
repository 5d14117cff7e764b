use ark_bls12_381::{Bls12_381, Fr, G1Affine, G2Affine};
use ark_ec::pairing::Pairing;
use ark_ec::{AffineRepr, CurveGroup};
use veridl_core::modp::{combination, encode};
use veridl_core::pairing::{Target, combine, digests, equal, opens_to, product};

#[test]
fn digests_are_powers_of_the_generator() {
    let values = [0, 1, -1, 65_536, -123_456_789, i32::MAX, i32::MIN];
    let expected = values.map(|value| (G1Affine::generator() * encode(value)).into_affine());
    assert_eq!(digests::<G1Affine>(&values), expected);
    for (&g1, g2) in expected.iter().zip(digests::<G2Affine>(&values)) {
        assert!(equal((g1, G2Affine::generator()), (G1Affine::generator(), g2)));
    }
    assert!(!equal((expected[1], G2Affine::generator()), (expected[2], G2Affine::generator())));
}

#[test]
fn a_combination_of_digests_opens_to_the_dot_product_and_nothing_else() {
    let values: Vec<i32> = (-700..800).map(|value| value * 1001).collect();
    let weights: Vec<Fr> = values.iter().map(|&value| encode(3 - value)).collect();
    let sum = combination(&weights, &values);
    let digest = combine(digests::<G1Affine>(&values).into_iter().zip(weights));
    assert!(opens_to(digest, sum));
    assert!(!opens_to(digest, sum + encode(1)));
}

#[test]
fn a_product_of_pairings_is_the_pairings_one_by_one() {
    let values: Vec<i32> = (-3..40).collect();
    let pairs: Vec<(G1Affine, G2Affine)> = digests(&values).into_iter().zip(digests(&values)).collect();
    let literal: Target = pairs.iter().map(|&(left, right)| Bls12_381::pairing(left, right)).sum();
    assert_eq!(product(&pairs), Some(literal));
}
