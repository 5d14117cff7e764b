//! What a job will take, estimated from its terms.

use crate::scheme;
use crate::terms::Terms;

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
pub(crate) struct ProverNeeds {
    pub(crate) bytes: u64,
    pub(crate) seconds: f64,
}

impl Terms {
    /// Roughly what a server needs for this job.
    pub fn needs(&self) -> Needs {
        let architecture = &self.recipe.architecture;
        let (rows, parameters) = (self.rows as u64, architecture.parameters() as u64);
        let units: usize = architecture.widths().iter().skip(1).sum();
        let epoch_seconds = rows as f64 * (0.35e-9 * parameters as f64 + 25e-9 * units as f64);
        let rows_bytes = 4 * rows * (architecture.inputs as u64 + 1);
        let prover = scheme::prover_needs(self);
        Needs {
            // While the job is read, its file is held beside the rows.
            memory_bytes: rows_bytes + rows_bytes.max(prover.bytes + 150 * parameters) + (20 << 20),
            rows_bytes,
            trail_bytes_per_epoch: self.trail_bytes(1) - self.trail_bytes(0),
            epoch_seconds,
            certify_seconds: prover.seconds + epoch_seconds,
        }
    }
}
