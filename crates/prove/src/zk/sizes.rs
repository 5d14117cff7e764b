//! How large a checkpoint grows.

use veridl_verify::Terms;
use veridl_verify::zk::parts::plan;

/// What a full checkpoint holds, but for each entry's frame. The scheme must be `zk`.
pub fn zk_checkpoint_bytes(terms: &Terms) -> u64 {
    veridl_zk_prover::results_bytes(&plan(terms))
}
