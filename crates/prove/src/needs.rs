//! The room that a job will take, estimated from its terms.

use veridl_verify::{ProofLayout, Terms};
use veridl_zk::Plan;

use crate::files::trail::trail_bytes;
use crate::trajectory::KEPT_BYTES;

/// The room that a server needs, roughly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// The most memory that `certify` takes, in bytes, with the job's rows.
    pub memory_bytes: u64,
    /// The part of that which the rows take.
    pub rows_bytes: u64,
    /// What each epoch adds to the trail, in bytes.
    pub trail_bytes_per_epoch: u64,
}

impl Needs {
    /// Roughly the memory and the disk that a server needs for this job.
    pub fn of(terms: &Terms) -> Self {
        let architecture = &terms.recipe.architecture;
        let rows = terms.rows as u64 + terms.test().map_or(0, |test| test.rows as u64);
        let rows_bytes = 4 * rows * (architecture.inputs as u64 + 1);
        let prover = match terms.layout() {
            ProofLayout::Zk(circuits) => zk_bytes(terms, &circuits.plan),
            ProofLayout::Pairing(_) => pairing_bytes(terms),
        };
        Self {
            // While the job is read, its file is held beside the rows.
            memory_bytes: rows_bytes
                + rows_bytes.max(prover + 150 * architecture.parameters() as u64)
                + (28 << 20),
            rows_bytes,
            trail_bytes_per_epoch: match terms.training {
                Some(_) => 0,
                None => trail_bytes(terms, 1) - trail_bytes(terms, 0),
            },
        }
    }
}

/// What the prover takes beyond the rows and the model: a fit to the peaks of eleven jobs of both claims.
fn zk_bytes(terms: &Terms, plan: &Plan) -> u64 {
    let parameters = terms.recipe.architecture.parameters();
    plan.shard_memory() + plan.kept_memory() + 100 * parameters as u64 + steps_bytes(terms)
}

/// What the prover holds of a proved training: the last two w's at the start of shards, and each weight and
/// remainder of one shard's steps.
fn steps_bytes(terms: &Terms) -> u64 {
    let Some((steps, sizes)) = terms.steps().zip(terms.sizes) else { return 0 };
    let (parameters, shard_steps) = (terms.recipe.architecture.parameters() as u64, sizes.shard_steps);
    let (place, shards) = (8 * parameters, steps.div_ceil(shard_steps.max(1)) as u64);
    // The first place is kept whatever its size.
    let kept = (place * shards).min(place.max(KEPT_BYTES as u64));
    kept + 24 * parameters * shard_steps.min(steps) as u64
}

fn pairing_bytes(terms: &Terms) -> u64 {
    let [cells, digests] = pairing_counts(terms);
    4 * cells + 400 * digests + 5 * terms.proof_bytes() / 2
}

/// The cells of a pairing proof, and its distinct digests, of which one in G2 counts for ten in G1.
pub(crate) fn pairing_counts(terms: &Terms) -> [u64; 2] {
    let architecture = &terms.recipe.architecture;
    let cells = terms.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
    [cells, (terms.distinct.cells + 10 * terms.distinct.labels) as u64]
}
