use ark_bls12_381::{Fq, Fq2, Fr, G1Affine, G2Affine};
use ark_ec::AffineRepr;
use ark_ff::{BigInteger, PrimeField};
use veridl_core::encoding::Element;

fn has_one_spelling<E: Element + PartialEq + std::fmt::Debug>(element: E) {
    let bytes = element.to_bytes();
    assert_eq!(bytes.len(), E::BYTES);
    assert_eq!(E::from_bytes(&bytes), Some(element));
    assert_eq!(E::from_bytes(&bytes[1..]), None);
    assert_eq!(E::from_bytes(&[&bytes[..], &[0]].concat()), None);
    for bit in 0..8 * E::BYTES {
        let mut other = bytes.clone();
        other[bit / 8] ^= 1 << (bit % 8);
        assert_ne!(E::from_bytes(&other), Some(element), "bit {bit} is ignored");
    }
}

#[test]
fn every_bit_of_an_encoding_counts() {
    has_one_spelling(-Fr::from(7));
    has_one_spelling(G1Affine::generator());
    has_one_spelling(G1Affine::zero());
    has_one_spelling(G2Affine::generator());
    has_one_spelling(G2Affine::zero());
}

#[test]
fn a_scalar_must_be_reduced() {
    assert_eq!(Fr::from_bytes(&Fr::MODULUS.to_bytes_le()), None);
}

#[test]
fn a_point_must_be_in_the_subgroup() {
    let g1 = (1u64..).find_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), true)).unwrap();
    let g2 = (1u64..).find_map(|x| G2Affine::get_point_from_x_unchecked(Fq2::from(x), true)).unwrap();
    let read = (G1Affine::from_bytes(&g1.to_bytes()), G2Affine::from_bytes(&g2.to_bytes()));
    assert_ne!(read, (Some(g1), Some(g2)), "the attack succeeds");
    assert_eq!(read, (None, None));
}
