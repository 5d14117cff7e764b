//! How long a job will take on this CPU, estimated from its terms and a short timing.

use std::sync::OnceLock;

use veridl_kernels::Pace;
use veridl_verify::{ProofLayout, Terms};
use veridl_zk::Plan;

use crate::needs::pairing_counts;

/// [`Pace::portable`] on the core that the constants below were fitted on.
const REFERENCE_PACE: f64 = 46e-9;
/// `certify` follows a proved training once to its end, and once in each of the prover's two rounds.
const CERTIFY_PASSES: f64 = 3.0;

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
        // A gradient for the steps, and a gradient and a forward pass for E1 and E2. Steps follow each other, so
        // more threads gain little.
        let checked_epoch = slowness * terms.rows as f64 * (0.35e-9 * parameters + 25e-9 * units);
        let epoch = match terms.schedule() {
            Some(schedule) => 0.4 * checked_epoch + slowness * 3e-9 * parameters * schedule.batches() as f64,
            None => checked_epoch,
        };
        let training_again = CERTIFY_PASSES * epoch * terms.epochs().unwrap_or(0) as f64;
        let Proving { shared, serial } = match terms.layout() {
            ProofLayout::Zk(circuits) => zk_proving(terms, &circuits.plan, pace),
            ProofLayout::Pairing(_) => pairing_proving(terms, slowness),
        };
        Self {
            train: epoch * terms.recipe.max_epochs as f64,
            certify: shared / rayon::current_num_threads() as f64 + serial + checked_epoch + training_again,
        }
    }
}

/// The seconds of a prover that threads share, and those that they do not.
struct Proving {
    shared: f64,
    serial: f64,
}

/// The constants are a fit to the times of eleven jobs of both claims, on each back end.
fn zk_proving(terms: &Terms, plan: &Plan, pace: Pace) -> Proving {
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
    Proving {
        shared: product * counts.into_iter().map(|(products, count)| products * count as f64).sum::<f64>(),
        serial: pace.portable * (22.0 * parameters as f64 + 30.0 * entries as f64),
    }
}

/// The checks of the rows and of the prover's own proof cost most: each has a hash to the curve for each row.
fn pairing_proving(terms: &Terms, slowness: f64) -> Proving {
    let [cells, digests] = pairing_counts(terms).map(|count| count as f64);
    Proving {
        shared: slowness * (600e-6 * terms.rows as f64 + 250e-6 * digests + 0.15e-6 * cells),
        serial: 0.0,
    }
}
