//! The synopsis `d` of what the owner signs, and its place on the curve.
//!
//! The paper hashes a row to a scalar. A BLS signature needs a point whose logarithm nobody knows, so a synopsis
//! here is a SHA-256 hash, taken to G1 by RFC 9380's suite `BLS12381G1_XMD:SHA-256_SSWU_RO_`.

use ark_bls12_381::{Fq, G1Affine, G1Projective, g1};
use ark_ec::hashing::curve_maps::wb::WBMap;
use ark_ec::hashing::map_to_curve_hasher::MapToCurve;
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::field_hashers::{DefaultFieldHasher, HashToField};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

/// The tag of the standard BLS ciphersuite with signatures in G1, so that other libraries can check ours.
pub const CIPHERSUITE: &[u8] = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_";

/// A message to sign. Each kind has its own prefix, so that a signature on one is never a signature on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Synopsis([u8; 32]);

impl Synopsis {
    /// The synopsis of terms in format 3, which no terms in an earlier format share.
    pub fn of_terms_3(terms: &[u8]) -> Self {
        Self::finish(Sha256::new_with_prefix(b"VeriDL terms 3\0"), [terms])
    }

    /// The synopsis of terms in format 2, which no terms in format 1 share.
    pub fn of_terms_2(terms: &[u8]) -> Self {
        Self::finish(Sha256::new_with_prefix(b"VeriDL terms 2\0"), [terms])
    }

    /// The synopsis of terms in format 1.
    pub fn of_terms(terms: &[u8]) -> Self {
        Self::finish(Sha256::new_with_prefix(b"VeriDL terms\0"), [terms])
    }

    /// `d = H(terms ‖ index ‖ g^x₁ ‖ … ‖ g^xₘ ‖ g^y)`: a row's encoded digests, tied to its job and its place.
    pub fn of_row(terms: &Self, index: usize, digests: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut hash = Sha256::new_with_prefix(b"VeriDL row\0");
        hash.update(terms.0);
        hash.update((index as u64).to_le_bytes());
        Self::finish(hash, digests)
    }

    /// The synopsis of a job's encoded commitments, in order.
    pub fn of_commitments(terms: &Self, commitments: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self::finish(Sha256::new_with_prefix(b"VeriDL commitments\0").chain_update(terms.0), commitments)
    }

    /// The message, as another BLS library would be given it.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    fn finish(mut hash: Sha256, parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        parts.into_iter().for_each(|part| hash.update(part));
        Self(hash.finalize().into())
    }
}

/// RFC 9380's `hash_to_curve` for G1, under the domain separation tag `tag`.
pub fn hash_to_g1(tag: &[u8], message: &[u8]) -> G1Affine {
    map_to_curve(tag, message).into_affine().clear_cofactor()
}

/// The product of the synopses' points. Clearing the cofactor is linear, so it is done once.
pub(crate) fn product(synopses: impl IntoParallelIterator<Item = Synopsis>) -> G1Affine {
    let points = synopses.into_par_iter().map(|synopsis| map_to_curve(CIPHERSUITE, &synopsis.0));
    points.sum::<G1Projective>().into_affine().clear_cofactor()
}

#[allow(clippy::expect_used)]
fn map_to_curve(tag: &[u8], message: &[u8]) -> G1Projective {
    let hasher = <DefaultFieldHasher<Sha256, 128> as HashToField<Fq>>::new(tag);
    let [first, second] = hasher.hash_to_field::<2>(message).map(|element| {
        WBMap::<g1::Config>::map_to_curve(element).expect("the map is defined on the whole field")
    });
    first + second
}
