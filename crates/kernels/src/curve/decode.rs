//! Decompresses many points and checks that they are in the subgroup.
//!
//! The vector code only ever accepts. Whatever it does not vouch for, the identity included, is left to
//! [`Element::from_bytes`].

use std::array::from_fn;

use ark_bls12_381::{Config, Fq, G1Affine, g1};
use ark_ec::bls12::Bls12Config;
use ark_ec::short_weierstrass::SWCurveConfig;
use ark_ff::{BigInt, BigInteger, Field, PrimeField};
use rayon::prelude::*;
use veridl_core::encoding::Element;

use super::affine::padded;
use super::jacobian::Jacobian;
use crate::dispatch::dispatch;
use crate::lanes::{BaseLanes, LANES, Lanes, WithLanes};

type Encoding = [u8; G1Affine::BYTES];

/// Reads compressed points laid end to end, accepting exactly what [`Element::from_bytes`] accepts of each.
pub fn decode_points(bytes: &[u8]) -> Option<Vec<G1Affine>> {
    let (encodings, []) = bytes.as_chunks() else { return None };
    dispatch(Decode(encodings))
}

struct Decode<'a>(&'a [Encoding]);

impl WithLanes for Decode<'_> {
    type Output = Option<Vec<G1Affine>>;

    fn call<L: Lanes>(self) -> Self::Output {
        let blocks = self.0.par_chunks(LANES).flat_map_iter(|block| {
            let points = decode_block::<L>(&padded(block));
            points.into_iter().zip(block).map(|(point, bytes)| point.or_else(|| G1Affine::from_bytes(bytes)))
        });
        blocks.collect()
    }
}

/// The points that are well formed, on the curve, in the subgroup and not the identity.
#[expect(clippy::indexing_slicing, reason = "`i` is a lane")]
pub(crate) fn decode_block<L: Lanes>(block: &[Encoding; LANES]) -> [Option<G1Affine>; LANES] {
    let parsed = block.each_ref().map(parse);
    let x = L::Base::from_elements(parsed.map(|parsed| parsed.unwrap_or_default().0));
    let (y, multiples) = L::run(
        #[inline(always)]
        || {
            let y = square_root(x.square() * x + L::Base::splat(g1::Config::COEFF_B));
            (y.to_elements(), times_z_squared([x, y]).to_points())
        },
    );
    from_fn(|i| {
        let (x, larger_y) = parsed[i]?;
        let point = G1Affine::new_unchecked(x, y[i]);
        // A point of the curve is in the subgroup exactly if φ(P) = −z²·P (Scott, ePrint 2021/1130, section 6).
        // A lane whose additions went wrong holds the identity, which φ(P) is not.
        let valid = point.is_on_curve() && multiples[i] == -g1::endomorphism(&point);
        valid.then(|| if (point.y > -point.y) == larger_y { point } else { -point })
    })
}

/// x, and whether y is the larger root. The top three bits say: compressed, the identity, the larger root.
#[expect(clippy::indexing_slicing, reason = "48 bytes are six words")]
fn parse(bytes: &Encoding) -> Option<(Fq, bool)> {
    let words = bytes.as_chunks().0;
    let mut x = BigInt(from_fn(|i| u64::from_be_bytes(words[5 - i])));
    let flags = x.0[5] >> 61;
    x.0[5] &= u64::MAX >> 3;
    Some((Fq::from_bigint(x).filter(|_| flags >> 1 == 0b10)?, flags & 1 == 1))
}

/// value^((p + 1)/4), which is a square root if there is one, as p ≡ 3 mod 4.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the exponent is a constant, read four bits at a time")]
fn square_root<B: BaseLanes>(value: B) -> B {
    let mut exponent = Fq::MODULUS >> 2;
    exponent.add_with_carry(&BigInt::one());
    let mut powers = [B::splat(Fq::ONE); 16];
    for i in 1..powers.len() {
        powers[i] = powers[i - 1] * value;
    }
    let mut root = powers[0];
    for place in (0..exponent.num_bits().div_ceil(4) as usize).rev() {
        for _ in 0..4 {
            root = root.square();
        }
        root = root * powers[(exponent.0[place / 16] >> (place % 16 * 4) & 15) as usize];
    }
    root
}

/// z²·P, where z is the parameter that the curve is built from.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the curve has one word of z")]
fn times_z_squared<B: BaseLanes>(point: [B; 2]) -> Jacobian<B> {
    let factor = u128::from(Config::X[0]).pow(2);
    let mut multiple = Jacobian::new(point);
    for bit in (0..factor.ilog2()).rev() {
        multiple.double();
        if factor >> bit & 1 == 1 {
            multiple.add(&point);
        }
    }
    multiple
}
