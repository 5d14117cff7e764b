//! BLS signatures in G1: `τ = d^s` for one synopsis, and `γ = Π τ` for many.

use ark_bls12_381::{G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use rayon::prelude::*;

use crate::encoding::Element;
use crate::keys::{PublicKey, SecretKey};
use crate::pairing;
use crate::synopsis::{self, Synopsis};

/// The aggregate of one key's signatures on one or more synopses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature(G1Affine);

impl Signature {
    /// The length of the encoding.
    pub const BYTES: usize = G1Affine::BYTES;

    /// `γ = Π d^s`, computed as `(Π d)^s`.
    pub fn sign(key: &SecretKey, synopses: impl IntoParallelIterator<Item = Synopsis>) -> Self {
        Self((synopsis::product(synopses) * key.0).into_affine())
    }

    /// Whether `Π e(d, v) = e(γ, h)`, computed as `e(Π d, v) = e(γ, h)`. Nothing is a signature on no synopses.
    #[must_use]
    pub fn verify(&self, key: &PublicKey, synopses: impl IntoParallelIterator<Item = Synopsis>) -> bool {
        let product = synopsis::product(synopses);
        !product.is_zero() && pairing::equal((product, key.0), (self.0, G2Affine::generator()))
    }

    /// The compressed point.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Reads a signature. Refuses a point outside G1.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        G1Affine::from_bytes(bytes).map(Self)
    }
}
