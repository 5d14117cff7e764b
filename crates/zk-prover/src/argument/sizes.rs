//! How long the shards' results are.

use ark_bls12_381::{Fr, G1Affine};
use ark_serialize::CanonicalSerialize;
use veridl_zk::Plan;
use veridl_zk::layout::Shard;

/// The length of all that [`Round::accept`](crate::Round::accept) takes in, over both steps.
pub fn results_bytes(plan: &Plan) -> u64 {
    let (point, scalar) = (G1Affine::default().uncompressed_size(), Fr::default().uncompressed_size());
    let bytes = |shard: &Shard| {
        let counts = size_of::<i64>() * plan.circuit(shard).table_entries();
        (point * shard.committed.len() + counts + scalar * (shard.messages.len() + plan.width + 1)) as u64
    };
    plan.shards.iter().map(bytes).sum()
}
