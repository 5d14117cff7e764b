//! What a job will take, estimated from its terms. No verdict depends on it.

use crate::scheme::Family;
use crate::terms::Terms;
use crate::zk::parts::plan;

/// Rough costs for the server. The times are for one core with AVX-512 IFMA, and more cores divide them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Needs {
    /// The most memory that `certify` takes, in bytes, with the job's rows.
    pub memory_bytes: u64,
    /// The part of that which the rows take.
    pub rows_bytes: u64,
    /// What each epoch adds to the trail, in bytes.
    pub trail_bytes_per_epoch: u64,
    /// The seconds that one epoch of `train` takes.
    pub epoch_seconds: f64,
    /// The seconds that `certify` takes.
    pub certify_seconds: f64,
}

/// What a scheme's prover takes, beyond the rows and the model.
struct ProverNeeds {
    bytes: u64,
    seconds: f64,
}

impl Terms {
    /// Roughly what a server needs for this job.
    pub fn needs(&self) -> Needs {
        let architecture = &self.recipe.architecture;
        let (rows, parameters) = (self.rows as u64, architecture.parameters() as u64);
        let units: usize = architecture.widths().iter().skip(1).sum();
        let epoch_seconds = rows as f64 * (0.35e-9 * parameters as f64 + 25e-9 * units as f64);
        let rows_bytes = 4 * rows * (architecture.inputs as u64 + 1);
        let prover = match self.scheme.family() {
            Family::Zk => zk_needs(self),
            Family::Pairing => pairing_needs(self),
        };
        Needs {
            // While the job is read, its file is held beside the rows.
            memory_bytes: rows_bytes + rows_bytes.max(prover.bytes + 150 * parameters) + (20 << 20),
            rows_bytes,
            // A link of the chain follows each record.
            trail_bytes_per_epoch: trail_record_bytes(architecture.parameters()) as u64 + 32,
            epoch_seconds,
            certify_seconds: prover.seconds + epoch_seconds,
        }
    }
}

/// Both loss sums and the weights.
pub fn trail_record_bytes(parameters: usize) -> usize {
    2 * 16 + 4 * parameters
}

fn zk_needs(terms: &Terms) -> ProverNeeds {
    let plan = plan(terms);
    let parameters = terms.recipe.architecture.parameters() as u64;
    ProverNeeds {
        bytes: plan.shard_memory() + plan.kept_memory() + 200 * parameters,
        seconds: 0.1 + 0.3e-6 * plan.cells() as f64,
    }
}

/// The prover's check of its own proof costs most: a hash to the curve for each row, and each distinct digest.
fn pairing_needs(terms: &Terms) -> ProverNeeds {
    let architecture = &terms.recipe.architecture;
    let cells = terms.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
    let digests = (terms.distinct.cells + 10 * terms.distinct.labels) as u64;
    ProverNeeds {
        bytes: 4 * cells + 400 * digests + 5 * terms.proof_bytes() / 2,
        seconds: 300e-6 * terms.rows as f64 + 250e-6 * digests as f64 + 0.15e-6 * cells as f64,
    }
}
