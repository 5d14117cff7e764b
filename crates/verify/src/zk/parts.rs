//! The circuits of a job, and how they are cut into shards.

use serde::Serialize;
use veridl_dnn::{Recipe, Schedule, UpdateRule};
use veridl_zk::{Circuit, Error, Expr, Limbs, Part, Plan};

use super::network::{self, Summands};
use super::score;
use super::steps::{self, Steps};
use super::update::{self, Update};
use crate::terms::{Sizes, Terms};

/// The least height of a shard.
pub(super) const LEAST_ROWS: usize = 8;
// These three are part of format 1, which signs no size.
const SHARD_ROWS: usize = 1 << 12;
const SHARD_PARAMETERS: usize = 1 << 16;
/// A shard's terms and implied limbs times its rows stay below this, which bounds the prover's memory.
const SHARD_CELLS: usize = 20 << 20;
/// Past this many shards of steps, they are made higher if they have room. Each adds about 30 kB to the proof.
const FEW_SHARDS: usize = 256;

/// The circuits of a job. They follow from its terms alone.
#[derive(Clone, Serialize)]
pub struct Circuits {
    /// Its parts are the steps and the rows, then the test rows and the update inside E2. Only a training has the
    /// first or the third.
    pub plan: Plan,
    pub summands: Summands,
    pub update: Update,
    pub step: UpdateRule,
    pub steps: Option<Steps>,
    /// What a test row adds to the score's sum.
    pub score: Option<Expr>,
}

/// What a proof of a training has besides.
#[derive(Clone, Copy)]
struct Proved {
    schedule: Schedule,
    /// Whether W0 is the owner's, and so is committed and signed.
    signed_start: bool,
    test_rows: Option<usize>,
    private: bool,
}

/// What a part's rows are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Steps,
    Rows,
    TestRows,
    Parameters,
}

/// The layout of every proof under valid terms. Others may get an empty one, which sizes things and proves nothing.
pub fn plan(terms: &Terms) -> Plan {
    Circuits::new(terms).map(|circuits| circuits.plan).unwrap_or_default()
}

impl Circuits {
    pub fn new(terms: &Terms) -> Result<Self, Error> {
        let sizes = match (terms.sizes, terms.training) {
            (Some(sizes), _) => sizes,
            (None, None) => return Self::of(&terms.recipe, terms.rows),
            // The circuits of format 1 would prove the weaker claim.
            (None, Some(_)) => return Err(Error::Misfit("a training without sizes")),
        };
        let (parts, circuits) = Self::signed_parts(terms, sizes)?;
        Ok(Self { plan: Plan::with_width(parts, sizes.width)?, ..circuits })
    }

    /// Those of format 1.
    pub(super) fn of(recipe: &Recipe, rows: usize) -> Result<Self, Error> {
        let (parts, circuits) = Self::parts(recipe, rows, Limbs::default(), None)?;
        Ok(Self { plan: Plan::new(parts)?, ..circuits })
    }

    /// The parts of terms of format 2, in these sizes.
    pub(super) fn signed_parts(terms: &Terms, sizes: Sizes) -> Result<(Vec<Part>, Self), Error> {
        let limbs = Limbs { bits: sizes.limb_bits, top_bits: sizes.top_bits, implied: sizes.implied_limbs };
        let (mut parts, circuits) = Self::usual_parts(terms, limbs)?;
        for (part, role) in parts.iter_mut().zip(circuits.roles()) {
            part.shard_rows = match role {
                Role::Steps => {
                    sizes.shard_steps.saturating_mul(part.circuit.batches.map_or(0, |batches| batches.size))
                }
                Role::Rows | Role::TestRows => sizes.shard_rows,
                Role::Parameters => sizes.shard_parameters,
            };
        }
        Ok((parts, circuits))
    }

    /// The same in their usual heights.
    pub(super) fn usual_parts(terms: &Terms, limbs: Limbs) -> Result<(Vec<Part>, Self), Error> {
        let schedule =
            terms.training.map(|_| terms.schedule().ok_or(Error::Misfit("the steps of the terms")));
        let (test_rows, private) = (terms.test().map(|test| test.rows), terms.is_private());
        let signed_start = terms.initial_weights.is_some();
        let proved =
            schedule.transpose()?.map(|schedule| Proved { schedule, signed_start, test_rows, private });
        Self::parts(&terms.recipe, terms.rows, limbs, proved)
    }

    /// The parts in their usual heights, and all the rest with an empty plan.
    fn parts(
        recipe: &Recipe,
        rows: usize,
        limbs: Limbs,
        proved: Option<Proved>,
    ) -> Result<(Vec<Part>, Self), Error> {
        // Valid terms have a step, and the update refuses the default.
        let (architecture, step) = (&recipe.architecture, recipe.step(rows).unwrap_or_default());
        let (signed_start, private) =
            proved.map(|proved| (proved.signed_start, proved.private)).unwrap_or_default();
        let network = &architecture.network();
        let (of_rows, summands) = network::circuit(network, limbs, private);
        let mut parts = vec![part(of_rows, rows, SHARD_ROWS, summands.layers.len() + 1)];
        let score = proved.and_then(|proved| proved.test_rows).map(|rows| {
            let (circuit, score) = score::circuit(network, limbs, private);
            parts.push(part(circuit, rows, SHARD_ROWS, 1));
            score
        });
        let (parameters, update) = update::circuit(network.format, step, limbs, signed_start, private)?;
        let products = 2 + usize::from(signed_start) + usize::from(private);
        parts.push(part(parameters, architecture.parameters(), SHARD_PARAMETERS, products));
        let steps = proved.map(|Proved { schedule, .. }| {
            let (circuit, steps) = steps::circuit(network, rows, schedule, limbs);
            let rows = schedule.steps().saturating_mul(schedule.batch_size());
            let most = SHARD_ROWS.max((rows / FEW_SHARDS).next_power_of_two());
            let first = part(circuit, rows, most, steps.layers.len());
            parts.insert(0, Part { shard_rows: first.shard_rows.max(schedule.batch_size()), ..first });
            steps
        });
        Ok((parts, Self { plan: Plan::default(), summands, update, step, steps, score }))
    }

    /// The role of each part, in their order.
    pub fn roles(&self) -> Vec<Role> {
        let (steps, test) =
            (self.steps.as_ref().map(|_| Role::Steps), self.score.as_ref().map(|_| Role::TestRows));
        [steps, Some(Role::Rows), test, Some(Role::Parameters)].into_iter().flatten().collect()
    }
}

/// A part in shards of `most` rows, halved while they are too large.
fn part(circuit: Circuit, rows: usize, most: usize, products: usize) -> Part {
    let fitting = 1 << (SHARD_CELLS / circuit.values_per_row()).max(1).ilog2();
    Part { shard_rows: most.min(fitting).max(LEAST_ROWS), circuit, rows, products }
}
