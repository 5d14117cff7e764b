//! The room and the time that a job will take, estimated from its terms and a short timing of this CPU.

use std::sync::OnceLock;

use veridl_kernels::Pace;
use veridl_verify::{ProofLayout, Terms};
use veridl_zk::Plan;

use crate::files::trail::trail_bytes;
use crate::trajectory::KEPT_BYTES;

/// [`Pace::portable`] on the core that the constants below were fitted on.
const REFERENCE_PACE: f64 = 46e-9;
/// `certify` follows a proved training once to its end, and once in each of the prover's two rounds.
const CERTIFY_PASSES: f64 = 3.0;
/// What one of a convolution's multiplications takes the prover, as a share of [`Pace::portable`].
const PACE_OF_KERNELS: f64 = 0.005;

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
fn pairing_counts(terms: &Terms) -> [u64; 2] {
    let architecture = &terms.recipe.architecture;
    let cells = terms.rows as u64 * (architecture.inputs + architecture.outputs) as u64;
    [cells, (terms.distinct.cells + 10 * terms.distinct.labels) as u64]
}

/// Rough times for the server, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Times {
    /// Of `train`, if it runs every epoch.
    pub train: f64,
    /// Of `certify`.
    pub certify: f64,
}

impl Times {
    /// On this CPU and its current kernels, which it times once, with the threads of the current pool.
    pub fn of(terms: &Terms) -> Self {
        static PACE: OnceLock<Pace> = OnceLock::new();
        let pace = *PACE.get_or_init(Pace::measure);
        // How many times as long as on the reference core work without vectors takes.
        let slowness = pace.portable / REFERENCE_PACE;

        let network = terms.recipe.architecture.network();
        let (parameters, units) = (network.entries() as f64, network.units() as f64);
        let multiplications = network.multiplications() as f64;
        // A gradient for the steps, and a gradient and a forward pass for E1 and E2. Steps follow each other, so
        // more threads gain little.
        let checked_epoch = slowness * terms.rows as f64 * (0.35e-9 * multiplications + 25e-9 * units);
        let epoch = match terms.schedule() {
            Some(schedule) => 0.4 * checked_epoch + slowness * 3e-9 * parameters * schedule.batches() as f64,
            None => checked_epoch,
        };
        let training_again = CERTIFY_PASSES * epoch * terms.epochs().unwrap_or(0) as f64;
        let threads = rayon::current_num_threads() as f64;
        let proving = match terms.layout() {
            ProofLayout::Zk(circuits) => zk_seconds(terms, &circuits.plan, pace, threads),
            ProofLayout::Pairing(_) => slowness * pairing_seconds(terms) / threads,
        };
        let losses = if terms.has_losses() { checked_epoch } else { 0.0 };
        Self { train: epoch * terms.recipe.max_epochs as f64, certify: proving + losses + training_again }
    }
}

/// The constants are a fit to the times of eleven jobs of both claims, on each back end.
fn zk_seconds(terms: &Terms, plan: &Plan, pace: Pace, threads: f64) -> f64 {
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
    let shared = product * counts.into_iter().map(|(products, count)| products * count as f64).sum::<f64>();
    let shared = shared + pace.portable * PACE_OF_KERNELS * kernel_products(terms);
    let serial = pace.portable * (22.0 * parameters as f64 + 30.0 * entries as f64);
    shared / threads + serial
}

/// The multiplications of the prover's passes beyond one for each weight, which the fit counts with the lookups. Only a
/// convolution has any.
fn kernel_products(terms: &Terms) -> f64 {
    let network = terms.recipe.architecture.network();
    let further = network.multiplications().saturating_sub(network.entries() as u64) as f64;
    let trained = terms.rows as f64 * terms.epochs().unwrap_or(0) as f64;
    // A step has a pass each way, and each witness is computed twice.
    2.0 * further * (2.0 * trained + terms.test().map_or(0, |test| test.rows) as f64)
}

/// The checks of the rows and of the prover's own proof cost most: each has a hash to the curve for each row.
fn pairing_seconds(terms: &Terms) -> f64 {
    let [cells, digests] = pairing_counts(terms).map(|count| count as f64);
    600e-6 * terms.rows as f64 + 250e-6 * digests + 0.15e-6 * cells
}
