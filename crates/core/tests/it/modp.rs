use ark_bls12_381::Fr;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use veridl_core::modp::{Bound, combination, decode, encode};

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_dot_product_keeps_its_sign_mod_p(pairs in prop::collection::vec(any::<(i32, i64)>(), 0..40)) {
        let weights: Vec<Fr> = pairs.iter().map(|pair| encode(pair.0)).collect();
        let exact: i128 = pairs.iter().map(|&(left, right)| i128::from(left) * i128::from(right)).sum();
        prop_assert_eq!(decode(combination(&weights, pairs.iter().map(|pair| &pair.1))), Some(exact));
        prop_assert!(Bound::new(32).times(Bound::new(64)).sum_of(pairs.len()).holds(exact));
    }
}

#[test]
fn only_small_scalars_decode() {
    for edge in [i128::MAX, -i128::MAX] {
        assert_eq!(decode(encode(edge)), Some(edge));
        assert_eq!(decode(encode(edge) + encode(edge.signum())), None);
    }
}

#[test]
fn bounds_are_strict_and_tight() {
    let byte = Bound::new(7);
    assert_eq!([-128, -127, 127, 128].map(|integer| byte.holds(integer)), [false, true, true, false]);
    assert_eq!((byte.bytes(), Bound::new(8).bytes()), (1, 2));
    assert_eq!([1, 2, 4, 5].map(|terms| byte.sum_of(terms)), [7, 8, 9, 10].map(Bound::new));
    assert!(Bound::new(253).cannot_wrap() && !Bound::new(254).cannot_wrap());
}
