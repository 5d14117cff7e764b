//! How long the shards' results are.

use ark_bls12_381::{Fr, G1Affine};
use ark_serialize::CanonicalSerialize;

use crate::layout::{Plan, Shard};

impl Plan {
    /// The length of all that [`Round::accept`](super::Round::accept) takes in, over both steps.
    pub fn results_bytes(&self) -> u64 {
        let (point, scalar) = (G1Affine::default().uncompressed_size(), Fr::default().uncompressed_size());
        let bytes = |shard: &Shard| {
            let counts = size_of::<i64>() * self.circuit(shard).table_entries();
            (point * shard.committed.len() + counts + scalar * (shard.messages.len() + self.width + 1)) as u64
        };
        self.shards.iter().map(bytes).sum()
    }
}
