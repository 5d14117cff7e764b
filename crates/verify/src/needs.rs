//! What a job will take, estimated from its terms. No verdict depends on it.

use std::sync::OnceLock;

use veridl_kernels::Pace;

use crate::scheme::Family;
use crate::terms::Terms;
use crate::zk::parts::plan;

/// The core that the constants below were fitted on, with AVX-512 IFMA.
const REFERENCE: Pace = Pace { scalar: 2.4e-9, coordinate: 5.2e-9, portable: 46e-9 };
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
    pace: Pace,
}

impl Cpu {
    /// How many times as long as on the reference core work without vectors takes.
    fn slowness(self) -> f64 {
        self.pace.portable / REFERENCE.portable
    }
}

/// What a prover takes, beyond the rows and the model.
struct ProverNeeds {
    bytes: u64,
    /// The seconds that threads share, and those that they do not.
    shared: f64,
    serial: f64,
}

impl Terms {
    /// Roughly what a server needs for this job, on one core with AVX-512 IFMA.
    pub fn needs(&self) -> Needs {
        self.needs_on(Cpu { threads: 1, pace: REFERENCE })
    }

    /// The same on this CPU and its current kernels, which it times once, with the threads of the current pool.
    #[doc(hidden)]
    pub fn needs_here(&self) -> Needs {
        static PACE: OnceLock<Pace> = OnceLock::new();
        self.needs_on(Cpu { threads: rayon::current_num_threads(), pace: *PACE.get_or_init(Pace::measure) })
    }

    fn needs_on(&self, cpu: Cpu) -> Needs {
        let architecture = &self.recipe.architecture;
        let (rows, parameters) = (self.rows as u64, architecture.parameters() as u64);
        let units: usize = architecture.widths().iter().skip(1).sum();
        // A gradient for the steps, and a gradient and a forward pass for E1 and E2. Steps follow each other, so
        // more threads gain little.
        let checked_epoch =
            cpu.slowness() * rows as f64 * (0.35e-9 * parameters as f64 + 25e-9 * units as f64);
        let epoch_seconds = match self.course() {
            Some(course) => {
                0.4 * checked_epoch + cpu.slowness() * 3e-9 * parameters as f64 * course.batches() as f64
            }
            None => checked_epoch,
        };
        let training_again = CERTIFY_PASSES * epoch_seconds * self.epochs().unwrap_or(0) as f64;
        let rows_bytes =
            4 * (rows + self.test().map_or(0, |test| test.rows as u64)) * (architecture.inputs as u64 + 1);
        let prover = match self.scheme.family() {
            Family::Zk => zk_needs(self, cpu),
            Family::Pairing => pairing_needs(self, cpu),
        };
        Needs {
            // While the job is read, its file is held beside the rows.
            memory_bytes: rows_bytes + rows_bytes.max(prover.bytes + 150 * parameters) + (28 << 20),
            rows_bytes,
            trail_bytes_per_epoch: match self.training {
                Some(_) => 0,
                // A link of the chain follows each record.
                None => trail_record_bytes(architecture.parameters()) as u64 + 32,
            },
            epoch_seconds,
            certify_seconds: prover.shared / cpu.threads as f64
                + prover.serial
                + checked_epoch
                + training_again,
        }
    }
}

/// Both loss sums and the weights.
pub fn trail_record_bytes(parameters: usize) -> usize {
    2 * 16 + 4 * parameters
}

/// The constants are a fit to the times and peaks of eleven jobs of both claims, on each back end.
fn zk_needs(terms: &Terms, Cpu { pace, .. }: Cpu) -> ProverNeeds {
    let plan = plan(terms);
    let parameters = terms.recipe.architecture.parameters();
    let entries: usize = plan.parts.iter().map(|part| part.circuit.table_entries()).sum();
    // A product of coordinates, and the moving of data that comes with one.
    let product = pace.coordinate + 0.12 * pace.portable;
    // A lookup stands for its cell too. Each generator is folded in the opening, and each point is checked.
    let counts = [
        (13.3, plan.lookups()),
        (11.0, plan.large_lookups()),
        (2700.0, plan.width as u64),
        (13_000.0, plan.points() as u64),
    ];
    ProverNeeds {
        bytes: plan.shard_memory() + plan.kept_memory() + 100 * parameters as u64 + steps_bytes(terms),
        shared: product * counts.into_iter().map(|(products, count)| products * count as f64).sum::<f64>(),
        serial: pace.portable * (22.0 * parameters as f64 + 30.0 * entries as f64),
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
fn pairing_needs(terms: &Terms, cpu: Cpu) -> ProverNeeds {
    let architecture = &terms.recipe.architecture;
    let cells = terms.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
    let digests = (terms.distinct.cells + 10 * terms.distinct.labels) as u64;
    ProverNeeds {
        bytes: 4 * cells + 400 * digests + 5 * terms.proof_bytes() / 2,
        shared: cpu.slowness()
            * (300e-6 * terms.rows as f64 + 250e-6 * digests as f64 + 0.15e-6 * cells as f64),
        serial: 0.0,
    }
}
