//! Holds every kernel equal to arkworks, on each back end that this CPU has.

use std::array::from_fn;
use std::fmt::Debug;
use std::panic::Location;

use ark_bls12_381::{Fq, Fr, G1Affine, G1Projective, g1};
use ark_ec::scalar_mul::glv::GLVConfig;
use ark_ec::{AffineRepr, CurveGroup, PrimeGroup, ScalarMul, VariableBaseMSM};
use ark_ff::{BigInteger, Field, PrimeField};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_core::encoding::Element;

use crate::back_ends::on_each_back_end;
use crate::curve::decode;
use crate::{Blinding, Lanes, WithLanes, commit_integers, decode_points, dispatch, fold, msm};

#[track_caller]
fn each_gives<T: Debug + PartialEq + Sync>(expected: T, work: impl Fn() -> T + Sync) {
    let caller = Location::caller();
    on_each_back_end(|name| assert_eq!(work(), expected, "the {name} lanes, at {caller}"));
}

fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(2)
}

fn scalars(rng: &mut ChaCha8Rng, count: usize) -> Vec<Fr> {
    (0..count).map(|_| Fr::from_le_bytes_mod_order(&from_fn::<u8, 48, _>(|_| rng.next_u32() as u8))).collect()
}

fn edge_scalars() -> Vec<Fr> {
    let powers = [0, 1, 15, 63, 64, 127, 128, 254].map(|bits| Fr::from(2).pow([bits]));
    let lambda = g1::Config::LAMBDA;
    let sizes =
        powers.into_iter().flat_map(|power| [power, power - Fr::ONE]).chain([lambda, lambda + Fr::ONE]);
    sizes.flat_map(|size| [size, -size]).collect()
}

/// Points from a set so small that sums keep meeting their equals, their opposites and the identity.
fn colliding_points(rng: &mut ChaCha8Rng, count: usize) -> Vec<G1Affine> {
    let few = [-2, -1, 0, 1, 2].map(|k| (G1Affine::generator() * Fr::from(k)).into_affine());
    (0..count).map(|_| few[rng.next_u32() as usize % few.len()]).collect()
}

/// Points of the curve outside the subgroup. The first has x = 0 and order 3.
fn outsiders() -> impl Iterator<Item = G1Affine> {
    (0..).filter_map(|x| G1Affine::get_point_from_x_unchecked(Fq::from(x), x % 2 == 0))
}

/// Distinct points of the subgroup.
fn points(count: usize) -> Vec<G1Affine> {
    G1Projective::generator().batch_mul(&scalars(&mut ChaCha8Rng::seed_from_u64(3), count))
}

#[test]
fn commitments_to_integers_of_every_kind() {
    let kinds: [fn(i64) -> i64; 13] = [
        |random| random & 0xfff,
        |random| random & 0xff,
        // Limbs of small numbers of either sign, and then with a few of any size among them.
        |random| random >> 58 & 0xfff,
        |random| if random & 0x1f == 0 { random >> 52 & 0xfff } else { random >> 59 & 0xfff },
        |random| if random & 0x1ff == 0 { random } else { random >> 61 & 0xffff_ffff },
        |random| random & 1,
        |random| (random >> 62) / 2,
        |_| 0,
        |random| if random & 0xff == 0 { random >> 30 } else { 0 },
        |random| random >> 44,
        |random| random >> (random & 63),
        |random| (1_i64 << (random & 63)).wrapping_sub(random >> 8 & 1),
        |random| [i64::MIN, i64::MAX, -1, 4096][random as usize % 4],
    ];
    let rng = &mut rng();
    for (width, run, count) in [
        (8, 8, 0),
        (8, 8, 1),
        (8, 8, 400),
        (256, 256, 3587),
        (512, 100, 2000),
        (1024, 1024, 5120),
        (1 << 15, 9000, 40_000),
    ] {
        let mut generators = points(width + 1);
        let blinding = generators.pop().unwrap();
        let cells: Vec<_> =
            (0..count).map(|i| kinds[i / run % kinds.len()](rng.next_u64().cast_signed())).collect();
        let mut blinds = if width == 8 { edge_scalars() } else { Vec::new() };
        blinds.extend(scalars(rng, 20));
        blinds.truncate(count.div_ceil(width));
        let expected = cells.chunks(width).zip(&blinds).map(|(cells, blind)| {
            let values: Vec<_> = cells.iter().map(|&cell| Fr::from(cell)).collect();
            (G1Projective::msm_unchecked(&generators, &values) + blinding * blind).into_affine()
        });
        each_gives(expected.collect(), || {
            commit_integers(&generators, &Blinding::new(blinding), &cells, &blinds)
        });
    }
}

#[test]
fn msm_of_distinct_and_of_colliding_points() {
    let (rng, generators) = (&mut rng(), points(4096));
    for count in [0, 1, 2, 7, 9, 36, 100, 700, 3000] {
        let edges = edge_scalars().into_iter().cycle().take(count).collect();
        for scalars in [scalars(rng, count), edges, scalars(rng, 1).repeat(count)] {
            for points in [&generators[..count], &colliding_points(rng, count.min(700))] {
                let scalars = &scalars[..points.len()];
                each_gives(G1Projective::msm_unchecked(points, scalars), || msm(points, scalars));
            }
        }
    }
}

#[test]
fn msm_is_right_outside_the_subgroup() {
    let points = outsiders().take(10).collect::<Vec<_>>().repeat(3);
    let scalars = scalars(&mut rng(), points.len());
    let products = points.iter().zip(&scalars).map(|(point, scalar)| point.mul_bigint(scalar.into_bigint()));
    each_gives(products.sum(), || msm(&points, &scalars));
}

#[test]
fn folds_of_distinct_and_of_colliding_points() {
    let (rng, generators) = (&mut rng(), points(32));
    for factor in [scalars(rng, 5), edge_scalars()].concat() {
        for points in [&[], &generators[..18], &colliding_points(rng, 40)] {
            let (low, high) = points.split_at(points.len() / 2);
            let expected = low.iter().zip(high).map(|(low, high)| (*high * factor + low).into_affine());
            each_gives(expected.collect(), || fold(low, high, factor));
        }
    }
}

#[test]
fn decoding_accepts_exactly_what_one_point_at_a_time_does() {
    let good: Vec<_> = points(16)[..10].iter().map(Element::to_bytes).collect();
    let mut cases =
        vec![good[0].clone(), G1Affine::zero().to_bytes(), Fq::MODULUS.to_bytes_be(), vec![0xff; 48]];
    for outsider in outsiders().take(6) {
        let torsion = outsider.mul_bigint(Fr::MODULUS);
        cases.extend(
            [outsider, torsion.into(), (torsion + G1Affine::generator()).into()].map(|p| p.to_bytes()),
        );
    }
    // Half of these are off the curve.
    cases.extend((1..12).map(|byte| [&good[1][..47], &[good[1][47] ^ byte]].concat()));
    // A good point's x plus p, where that fits below the flags.
    let small = points(64).iter().map(|p| p.x.into_bigint()).min().unwrap();
    let mut unreduced = Fq::MODULUS;
    unreduced.add_with_carry(&small);
    assert_eq!(unreduced.num_bits(), 381);
    cases.push(unreduced.to_bytes_be());

    for (at, case) in cases.iter().enumerate() {
        for flags in 0..8 {
            let mut all = good.clone();
            all[at % good.len()] = [&[case[0] & 0x1f | flags << 5], &case[1..]].concat();
            let expected = all.iter().map(|bytes| G1Affine::from_bytes(bytes)).collect();
            each_gives(expected, || decode_points(&all.concat()));
        }
    }
    each_gives(Some(Vec::new()), || decode_points(&[]));
    each_gives(None, || decode_points(&good.concat()[..49]));
}

#[test]
fn good_points_are_decoded_without_the_slow_path() {
    struct Block([[u8; 48]; 8]);
    impl WithLanes for Block {
        type Output = [Option<G1Affine>; 8];
        fn call<L: Lanes>(self) -> Self::Output {
            decode::decode_block::<L>(&self.0)
        }
    }
    let points: [G1Affine; 8] = points(8).try_into().unwrap();
    each_gives(points.map(Some), || {
        dispatch(Block(points.map(|point| point.to_bytes().try_into().unwrap())))
    });
}

/// Where x³ + 4 has no root, decompressing finds a root of its negative: a point of some other curve. If that
/// point is (u²x, u³y) for a point (x, y) of the subgroup, it has order r and passes the subgroup test.
#[test]
fn a_point_of_order_r_on_another_curve_is_refused() {
    // p ≡ 10 mod 27, so raising to (2p + 7)/27 gives the cube root of one cube in three.
    let (mut exponent, mut rest) = (Fq::MODULUS << 1, 0);
    exponent.add_with_carry(&7_u64.into());
    for word in exponent.0.iter_mut().rev() {
        let both = rest << 64 | u128::from(*word);
        (*word, rest) = ((both / 27) as u64, both % 27);
    }
    let generators = points(256);
    let forged = generators.iter().find_map(|point| {
        let u6 = -Fq::from(4) / (point.x.pow([3]) + point.y.square());
        let u2 = Some(u6.pow(exponent)).filter(|u2| u2.pow([3]) == u6)?;
        Some(G1Affine::new_unchecked(u2 * point.x, u2 * u2.sqrt()? * point.y))
    });
    let forged = forged.unwrap();
    assert!(!forged.is_on_curve() && forged.is_in_correct_subgroup_assuming_on_curve());
    each_gives(None, || decode_points(&forged.to_bytes()));
}
