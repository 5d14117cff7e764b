//! What a job will take, estimated from its terms. No verdict depends on it.

use crate::scheme::Family;
use crate::terms::Terms;
use crate::zk::parts::plan;

/// How many times as long the `zk` prover takes without AVX-512 IFMA.
const PORTABLE_SLOWDOWN: f64 = 4.0;
/// `certify` follows a proved training once to its end, and once in each of the prover's two rounds.
const CERTIFY_PASSES: f64 = 3.0;

/// Rough costs for the server.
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

impl Needs {
    /// The most memory in which `certify` keeps places of a proved training to start from.
    #[doc(hidden)]
    pub const KEPT_BYTES: usize = 4 << 20;
}

/// What the times are for.
#[derive(Clone, Copy)]
struct Cpu {
    threads: usize,
    has_ifma: bool,
}

/// What a prover takes, beyond the rows and the model.
struct ProverNeeds {
    bytes: u64,
    seconds: f64,
}

impl Terms {
    /// Roughly what a server needs for this job, on one core with AVX-512 IFMA.
    pub fn needs(&self) -> Needs {
        self.needs_on(Cpu { threads: 1, has_ifma: true })
    }

    /// The same on this CPU, with the threads of the current pool.
    #[doc(hidden)]
    pub fn needs_here(&self) -> Needs {
        #[cfg(target_arch = "x86_64")]
        let has_ifma = is_x86_feature_detected!("avx512ifma");
        #[cfg(not(target_arch = "x86_64"))]
        let has_ifma = false;
        self.needs_on(Cpu { threads: rayon::current_num_threads(), has_ifma })
    }

    fn needs_on(&self, cpu: Cpu) -> Needs {
        let architecture = &self.recipe.architecture;
        let (rows, parameters) = (self.rows as u64, architecture.parameters() as u64);
        let units: usize = architecture.widths().iter().skip(1).sum();
        // A gradient for the steps, and a gradient and a forward pass for E1 and E2. Steps follow each other, so
        // more threads gain little.
        let checked_epoch = rows as f64 * (0.35e-9 * parameters as f64 + 25e-9 * units as f64);
        let epoch_seconds = match self.course() {
            Some(course) => 0.4 * checked_epoch + 3e-9 * parameters as f64 * course.batches() as f64,
            None => checked_epoch,
        };
        let training_again = CERTIFY_PASSES * epoch_seconds * self.epochs().unwrap_or(0) as f64;
        let rows_bytes =
            4 * (rows + self.test().map_or(0, |test| test.rows as u64)) * (architecture.inputs as u64 + 1);
        let prover = match self.scheme.family() {
            Family::Zk => zk_needs(self, cpu),
            Family::Pairing => pairing_needs(self),
        };
        Needs {
            // While the job is read, its file is held beside the rows.
            memory_bytes: rows_bytes + rows_bytes.max(prover.bytes + 150 * parameters) + (20 << 20),
            rows_bytes,
            trail_bytes_per_epoch: match self.training {
                Some(_) => 0,
                // A link of the chain follows each record.
                None => trail_record_bytes(architecture.parameters()) as u64 + 32,
            },
            epoch_seconds,
            certify_seconds: prover.seconds / cpu.threads as f64 + checked_epoch + training_again,
        }
    }
}

/// Both loss sums and the weights.
pub fn trail_record_bytes(parameters: usize) -> usize {
    2 * 16 + 4 * parameters
}

fn zk_needs(terms: &Terms, cpu: Cpu) -> ProverNeeds {
    let plan = plan(terms);
    let parameters = terms.recipe.architecture.parameters() as u64;
    let slowdown = if cpu.has_ifma { 1.0 } else { PORTABLE_SLOWDOWN };
    ProverNeeds {
        bytes: plan.shard_memory() + plan.kept_memory() + 200 * parameters + steps_bytes(terms),
        seconds: slowdown * (0.1 + 0.3e-6 * plan.cells() as f64),
    }
}

/// What the prover holds of a proved training: the last two w's at the start of shards, and each weight and
/// remainder of one shard's steps.
fn steps_bytes(terms: &Terms) -> u64 {
    let Some((steps, sizes)) = terms.steps().zip(terms.sizes) else { return 0 };
    let (parameters, shard_steps) = (terms.recipe.architecture.parameters() as u64, sizes.shard_steps);
    let (place, shards) = (8 * parameters, steps.div_ceil(shard_steps.max(1)) as u64);
    // The first place is kept whatever its size.
    let kept = (place * shards).min(place.max(Needs::KEPT_BYTES as u64));
    kept + 24 * parameters * shard_steps.min(steps) as u64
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
