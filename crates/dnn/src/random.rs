//! Everything that a seed decides, drawn from the raw ChaCha stream so that no library's sampling has a say.

use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use sha2::{Digest, Sha256};

/// A stream of numbers for one purpose.
pub(crate) struct Stream(ChaCha12Rng);

impl Stream {
    pub(crate) fn new(purpose: &str, seed: u64, index: u64) -> Self {
        let key = Sha256::new()
            .chain_update("veridl ")
            .chain_update(purpose)
            .chain_update(seed.to_le_bytes())
            .chain_update(index.to_le_bytes());
        Self(ChaCha12Rng::from_seed(key.finalize().into()))
    }

    /// A number below `bound`, uniform to within `bound / 2^64`.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// `0..count` after a Fisher–Yates shuffle.
    pub(crate) fn permutation(mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        for last in (1..count).rev() {
            order.swap(last, self.below(last as u64 + 1) as usize);
        }
        order
    }
}

/// The numbers `0..count` in the order that `seed` gives a table's rows, the same on every machine.
pub fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    Stream::new("rows", seed, 0).permutation(count)
}
