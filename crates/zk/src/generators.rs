//! The generators of the Pedersen commitments Σ vᵢ·Gᵢ + blind·H.
//!
//! Each is a hash to the curve, so nobody knows a relation between them. Hashing them all takes seconds, and
//! minutes in a build script that a dependant does not optimise. So they are stored, and a test derives each.

use std::sync::OnceLock;

use ark_bls12_381::{Fr, G1Affine};
use ark_serialize::CanonicalDeserialize;
use veridl_kernels::{Blinding, LANES, commit_integers};

/// The most values that one commitment can hold.
pub const MAX_WIDTH: usize = 1 << 15;

/// A point as Zcash spells it uncompressed: x and then y, big-endian.
const POINT_BYTES: usize = 96;

/// G₀, G₁, .., then H and U.
static STORED: &[u8; (MAX_WIDTH + 2) * POINT_BYTES] = include_bytes!("generators.bin");

#[expect(clippy::expect_used, reason = "the bytes are our own, and a test reads every point")]
fn stored(index: usize) -> G1Affine {
    let bytes = STORED.get(index * POINT_BYTES..).unwrap_or_default();
    G1Affine::deserialize_uncompressed_unchecked(bytes).expect("a stored generator")
}

/// The generators for commitments of one width. Those of a smaller width are the first of a larger one's.
#[derive(Clone)]
pub struct Generators {
    vector: Vec<G1Affine>,
}

impl Generators {
    /// The generators for vectors of up to `width` values.
    ///
    /// # Panics
    ///
    /// Unless `width` is a power of two from 8 to [`MAX_WIDTH`].
    pub fn new(width: usize) -> Self {
        assert!(
            width.is_power_of_two() && (LANES..=MAX_WIDTH).contains(&width),
            "no generators of width {width}"
        );
        Self { vector: (0..width).map(stored).collect() }
    }

    /// How many values one commitment holds.
    pub fn width(&self) -> usize {
        self.vector.len()
    }

    /// Gᵢ, one for each place in the vector.
    pub fn vector(&self) -> &[G1Affine] {
        &self.vector
    }

    /// H, which the blind multiplies.
    pub fn blinding(&self) -> G1Affine {
        stored(MAX_WIDTH)
    }

    /// U, which a value outside the vector multiplies, such as an inner product.
    pub fn value(&self) -> G1Affine {
        stored(MAX_WIDTH + 1)
    }

    /// One commitment for each `width` cells, the last of which may hold fewer.
    ///
    /// # Panics
    ///
    /// Unless there is one blind for each commitment.
    pub fn commit_integers(&self, cells: &[i64], blinds: &[Fr]) -> Vec<G1Affine> {
        // Every width has the same H.
        static BLINDING: OnceLock<Blinding> = OnceLock::new();
        commit_integers(self.vector(), BLINDING.get_or_init(|| Blinding::new(self.blinding())), cells, blinds)
    }
}

#[cfg(test)]
mod tests {
    use ark_serialize::CanonicalSerialize;
    use rayon::prelude::*;
    use veridl_core::synopsis::hash_to_g1;

    use super::*;

    /// With `VERIDL_BLESS=1` it writes the file.
    #[test]
    fn every_generator_is_the_hash_of_its_index() {
        let tag = b"VERIDL-V01-PEDERSEN-with-BLS12381G1_XMD:SHA-256_SSWU_RO_";
        let indices = (0..MAX_WIDTH as u32 + 2).into_par_iter();
        let derived: Vec<_> = indices.map(|index| hash_to_g1(tag, &index.to_be_bytes())).collect();
        let mut bytes = Vec::new();
        derived.iter().for_each(|point| point.serialize_uncompressed(&mut bytes).unwrap());
        if std::env::var_os("VERIDL_BLESS").is_some() {
            std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/generators.bin"), &bytes).unwrap();
        }
        assert!(bytes == STORED);
        let widest = Generators::new(MAX_WIDTH);
        assert!([widest.vector(), &[widest.blinding(), widest.value()]].concat() == derived);
        assert_eq!(Generators::new(8).vector(), &derived[..8]);
    }
}
