//! The one accepted spelling of each scalar and curve point.

use ark_bls12_381::{Fr, g1, g2};
use ark_ec::short_weierstrass::Affine;
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};

/// A scalar (32 bytes, little-endian) or a point (compressed as in Zcash: 48 bytes in G1, 96 in G2).
pub trait Element: CanonicalSerialize + CanonicalDeserialize + Copy + Send + Sync {
    /// The length of the encoding.
    const BYTES: usize;

    /// The encoding.
    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(Self::BYTES);
        // Writing to a `Vec` cannot fail.
        let _ = self.serialize_compressed(&mut bytes);
        bytes
    }

    /// Reads exactly one element. Refuses a scalar that is not reduced, and a point outside the subgroup.
    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        if bytes.len() != Self::BYTES {
            return None;
        }
        Self::deserialize_compressed(bytes).ok()
    }
}

impl Element for Fr {
    const BYTES: usize = 32;
}

impl Element for Affine<g1::Config> {
    const BYTES: usize = 48;
}

impl Element for Affine<g2::Config> {
    const BYTES: usize = 96;
}
