//! The owner's BLS keys: a scalar `s`, and the point `v = h^s` of G2.

use std::fmt;

use ark_bls12_381::{Fr, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{PrimeField, Zero};
use sha2::{Digest, Sha256};
use zeroize::{ZeroizeOnDrop, Zeroizing};

use crate::encoding::Element;
use crate::random::{self, NoRandomness};
use crate::transcript::Transcript;

/// The secret key `s`: never zero, wiped when dropped, and left out of `Debug`.
#[derive(Clone, ZeroizeOnDrop)]
pub struct SecretKey(pub(crate) Fr);

impl SecretKey {
    /// Draws a key from the operating system's randomness.
    pub fn generate() -> Result<Self, NoRandomness> {
        loop {
            // Twice the bytes of a scalar leave a bias below 2^-256.
            let key = Self(Fr::from_le_bytes_mod_order(random::secret::<64>()?.as_ref()));
            if !key.0.is_zero() {
                return Ok(key);
            }
        }
    }

    /// The public key `v = h^s`.
    pub fn public_key(&self) -> PublicKey {
        PublicKey((G2Affine::generator() * self.0).into_affine())
    }

    /// A secret that only this key's holder can make again, and that says nothing about the key.
    pub fn derive(&self, purpose: &'static str, context: impl AsRef<[u8]>) -> [u8; 32] {
        let mut transcript = Transcript::new("VeriDL derived secret");
        transcript.absorb("key", &self.to_bytes());
        transcript.absorb("purpose", purpose.as_bytes());
        transcript.absorb("context", context.as_ref());
        transcript.digest("secret")
    }

    /// The scalar in 32 bytes, little-endian.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(self.0.to_bytes())
    }

    /// Reads a key. Refuses zero, and a scalar that is not reduced.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Fr::from_bytes(bytes).map(Self).filter(|key| !key.0.is_zero())
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretKey(redacted)")
    }
}

/// The public key `v`: a point of G2 other than the identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PublicKey(pub(crate) G2Affine);

impl PublicKey {
    /// The length of the encoding.
    pub const BYTES: usize = G2Affine::BYTES;

    /// The key's name in messages.
    pub fn id(&self) -> KeyId {
        let hash = Sha256::new().chain_update(b"VeriDL key id").chain_update(self.to_bytes()).finalize();
        let mut id = [0; 16];
        id.iter_mut().zip(hash).for_each(|(byte, hashed)| *byte = hashed);
        KeyId(id)
    }

    /// The compressed point.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// Reads a key. Refuses the identity, under which the identity signs every message.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        G2Affine::from_bytes(bytes).filter(|point| !point.is_zero()).map(Self)
    }
}

/// The first 128 bits of a hash of a public key, shown in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyId(pub [u8; 16]);

impl fmt::Display for KeyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}
