//! Whether a 32-bit program has room to check a proof. If not, it gives no verdict.
//!
//! Valid terms and a short proof can call for tables longer than such a program can address. So the terms are refused
//! when they are read, before anything of their size is allocated.

use veridl_dnn::CHUNK_ROWS;
use veridl_zk::Plan;

use crate::files::header::FileError;
use crate::pairing::layout::Layout;
use crate::terms::{ProofLayout, Terms};
use crate::zk::sizes::pooled_work;

/// The generators, the lookup tables, the circuits and a model's header.
const FIXED_BYTES: u64 = 64 << 20;

impl Terms {
    /// Refuses valid terms if a verifier on the current pool could take more than `room` bytes.
    pub(crate) fn check_room(&self, room: u64) -> Result<(), FileError> {
        match self.verifier_bytes(rayon::current_num_threads()) {
            bytes if bytes > room => Err(FileError::TooLarge { bytes }),
            _ => Ok(()),
        }
    }

    /// More than the memory that checking a proof under valid terms takes, with the files.
    pub fn verifier_bytes(&self, threads: usize) -> u64 {
        let [shared, of_thread] = match self.layout() {
            ProofLayout::Zk(circuits) => zk_bytes(self, &circuits.plan),
            ProofLayout::Pairing(layout) => pairing_bytes(self, layout),
        };
        FIXED_BYTES + self.proof_bytes() + shared + threads as u64 * of_thread
    }
}

fn total<const N: usize>(items: [(u64, usize); N]) -> u64 {
    items.into_iter().map(|(bytes, count)| bytes * count as u64).sum()
}

/// What all threads share, and what each holds of the shard that it works on.
fn zk_bytes(terms: &Terms, plan: &Plan) -> [u64; 2] {
    let network = terms.recipe.architecture.network();
    let shared = total([
        // About ten lists of coefficients have a scalar for each parameter.
        (500, network.entries()),
        // A point is copied into the last sum, and into the table that adds it up.
        (1200, plan.points()),
        (1200, plan.signed_commitments()),
        (600, plan.scalars()),
        (400, terms.steps().unwrap_or(0)),
    ]);
    // A part's first shard is its largest.
    let of_shard = plan.shards.iter().filter(|shard| shard.rows.start == 0).map(|shard| {
        let circuit = plan.circuit(shard);
        let steps = circuit.batches.map_or(0, |batches| shard.height / batches.size);
        // Each layer has about sixteen sums for each slot of its pool, with a coefficient for each step.
        let per_step = 600 * (network.maps().map(|map| map.slots() as u64).sum::<u64>() + 1);
        total([(1000, circuit.values_per_row()), (64, shard.height), (per_step, steps)])
            + 400 * pooled_work(&network)
    });
    // A shard folds each kernel whole, however few of its entries stand on one row.
    let kernels = network.maps().filter(|map| map.is_convolution).map(|map| map.weight().entries().len());
    [shared, of_shard.max().unwrap_or(0) + total([(200, kernels.sum())])]
}

/// What all threads share, and what each holds of its band of rows.
fn pairing_bytes(terms: &Terms, layout: &Layout) -> [u64; 2] {
    let Layout { rows, cells, distinct, ref first_sums, ref signals, .. } = *layout;
    let network = terms.recipe.architecture.network();
    let per_row = total([(400, 1), (12, cells), (32, first_sums.shape.1), (16, signals.shape.1)]);
    let shared =
        total([(per_row, rows), (200, network.entries()), (1000, distinct.cells), (2000, distinct.labels)]);
    let per_unit = 64 * rows.min(CHUNK_ROWS) as u64;
    [shared, total([(per_unit, network.units()), (64, network.entries()), (32, distinct.cells)])]
}
