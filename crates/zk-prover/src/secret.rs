//! Pads, blindings and nonces, all derived from one secret.

use ark_bls12_381::Fr;
use rand_chacha::ChaCha20Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_core::transcript::{Transcript, reduce_wide};
use zeroize::Zeroizing;

/// The source of a party's randomness for one statement.
///
/// The same secret and statement give the same proof, and another statement shares no pad with it, so no pad
/// can answer two challenges. It has no `Debug`, so that it cannot be printed.
pub struct Secret(Zeroizing<[u8; 32]>);

impl Secret {
    /// `entropy` must come from the operating system; `statement` must have absorbed all that fixes the
    /// witness. Entropy that outlives the process may meet another build, so then that includes the plan.
    pub fn new(entropy: &[u8; 32], statement: &Transcript) -> Self {
        let mut hash = statement.clone();
        hash.absorb("entropy", entropy);
        Self(Zeroizing::new(hash.digest("secret")))
    }

    /// Uniform scalars, independent for each purpose and index.
    pub(crate) fn scalars(&self, purpose: &'static str, index: usize, count: usize) -> Vec<Fr> {
        let mut hash = Transcript::new("veridl randomness");
        hash.absorb("secret", self.0.as_slice());
        hash.absorb_count(purpose, index);
        let mut stream = ChaCha20Rng::from_seed(hash.digest("stream"));
        let mut bytes = Zeroizing::new([0; 64]);
        let draw = |_| {
            stream.fill_bytes(bytes.as_mut_slice());
            reduce_wide(&bytes)
        };
        (0..count).map(draw).collect()
    }
}
