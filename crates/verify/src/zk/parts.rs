//! The circuits of a job, and how they are cut into shards.

use serde::Serialize;
use veridl_dnn::{Schedule, UpdateRule};
use veridl_zk::layout::Shard;
use veridl_zk::{Circuit, Expr, Limbs, Part, Plan};

use super::network::{self, Summands};
use super::steps::{self, Steps};
use super::update::{self, Update};
use super::{bare_rows, score};
use crate::limits::{TermsError, ZkLimits};
use crate::term_fields::TermFields;

/// The least height of a shard.
pub(super) const LEAST_ROWS: usize = 8;
// These two are part of format 1, which signs no size.
const SHARD_ROWS: usize = 1 << 12;
const SHARD_PARAMETERS: usize = 1 << 16;
/// Rows on which nothing is computed cost little, so they go in high shards.
const SHARD_BARE_ROWS: usize = 1 << 16;
/// Past this many shards of steps, they are made higher if they have room. Each adds about 30 kB to the proof.
const FEW_SHARDS: usize = 256;

/// What a part's circuit is repeated over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Role {
    /// Each row of each batch of a proved training.
    Steps,
    /// Each training row, for the steps to read and for E1, the gradient and E2.
    Rows,
    /// Each test row, for the score.
    TestRows,
    /// Each parameter, for the update inside E2, a signed W0 and a private model.
    Parameters,
}

/// One value for each part of a proof.
#[allow(missing_docs, reason = "each is the value for the `Role` of that name")]
pub struct ByRole<T> {
    pub steps: Option<T>,
    pub rows: T,
    pub test_rows: Option<T>,
    pub parameters: Option<T>,
}

impl<T> ByRole<T> {
    /// The values with their roles, in the order in which the parts are proved.
    pub fn in_order(self) -> impl Iterator<Item = (Role, T)> {
        let steps = self.steps.map(|steps| (Role::Steps, steps));
        let test_rows = self.test_rows.map(|rows| (Role::TestRows, rows));
        let parameters = self.parameters.map(|parameters| (Role::Parameters, parameters));
        [steps, Some((Role::Rows, self.rows)), test_rows, parameters].into_iter().flatten()
    }

    /// The values alone, in that order.
    pub fn into_vec(self) -> Vec<T> {
        self.in_order().map(|(_, value)| value).collect()
    }
}

/// The circuits of a job, which follow from its terms alone. They are serialised only for the prover's hash of its plan.
#[derive(Clone, Serialize)]
pub struct Circuits {
    /// The parts, their shards, and every place in a proof.
    pub plan: Plan,
    /// The role of each of the plan's parts.
    pub roles: Vec<Role>,
    /// What a training row adds to the losses and to the gradient, if the job has losses.
    pub summands: Option<Summands>,
    /// The cells of one parameter, which are none if the job has no such part.
    pub update: Update,
    /// The rule of the update inside E2.
    pub step: UpdateRule,
    /// The cells of a step, if a training is proved.
    pub steps: Option<Steps>,
    /// What a test row adds to the score's sum.
    pub score: Option<Expr>,
}

impl Circuits {
    /// The role of the part that one of the plan's shards is cut from.
    #[expect(clippy::indexing_slicing, reason = "each of the plan's parts has a role")]
    pub fn role_of(&self, shard: &Shard) -> Role {
        self.roles[shard.part]
    }

    /// The index in the plan of the part with this role, if the job has one.
    pub fn part(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&own| own == role)
    }
}

/// [`Circuits`] that are not yet laid out, so that their shards can still be resized and held to the limits.
pub(super) struct Parts {
    pub(super) list: Vec<(Role, Part)>,
    summands: Option<Summands>,
    update: Update,
    step: UpdateRule,
    steps: Option<Steps>,
    score: Option<Expr>,
}

impl Parts {
    /// Builds each circuit, with shards of the usual height. A proved training has a `schedule`.
    /// The test rows have `test_limbs`, and all other parts `limbs`.
    pub(super) fn new(
        fields: &TermFields,
        schedule: Option<Schedule>,
        limbs: Limbs,
        test_limbs: Limbs,
        limits: ZkLimits,
    ) -> Result<Self, TermsError> {
        let (architecture, private) = (&fields.recipe.architecture, fields.is_private());
        let network = &architecture.network();
        let part = |circuit, rows, most, products| part(circuit, rows, most, products, limits);
        let (rows, summands) = if fields.has_losses() {
            let (circuit, summands) = network::circuit(network, limbs, private);
            (part(circuit, fields.rows, SHARD_ROWS, summands.layers.len() + 1), Some(summands))
        } else {
            (part(bare_rows::circuit(network, limbs), fields.rows, SHARD_BARE_ROWS, 0), None)
        };

        let test = fields.test().map(|test| {
            let (circuit, score) = score::circuit(network, test_limbs, private);
            (part(circuit, test.rows, SHARD_ROWS, 1), score)
        });

        // The proof of a training starts from W0, so a W0 that the owner gives is committed and signed.
        let signed_start = schedule.is_some() && fields.initial_weights.is_some();
        let step = fields.recipe.step(fields.rows)?;
        let rule = fields.has_losses().then_some(step);
        let (circuit, update) = update::circuit(network.format, rule, limbs, signed_start, private)?;
        let products = 2 * usize::from(rule.is_some()) + usize::from(signed_start) + usize::from(private);
        let parameters =
            (products > 0).then(|| part(circuit, architecture.parameters(), SHARD_PARAMETERS, products));

        let training = schedule.map(|schedule| {
            let (circuit, steps) = steps::circuit(network, fields.rows, schedule, limbs);
            let rows = schedule.steps().saturating_mul(schedule.batch_size());
            let most = SHARD_ROWS.max((rows / FEW_SHARDS).next_power_of_two());
            let part = part(circuit, rows, most, steps.products());
            (Part { shard_rows: part.shard_rows.max(schedule.batch_size()), ..part }, steps)
        });

        let ((test_rows, score), (of_steps, steps)) = (test.unzip(), training.unzip());
        let list = ByRole { steps: of_steps, rows, test_rows, parameters }.in_order().collect();
        Ok(Self { list, summands, update, step, steps, score })
    }

    /// Lays the proof out, with `width` cells under each commitment or else with as many as suit the parts.
    pub(super) fn lay_out(self, width: Option<usize>) -> Result<Circuits, TermsError> {
        let Self { list, summands, update, step, steps, score } = self;
        let (roles, parts) = list.into_iter().unzip();
        let plan = match width {
            Some(width) => Plan::with_width(parts, width)?,
            None => Plan::new(parts)?,
        };
        Ok(Circuits { plan, roles, summands, update, step, steps, score })
    }
}

/// A part in shards of `most` rows, halved while they are too large.
fn part(circuit: Circuit, rows: usize, most: usize, products: usize, limits: ZkLimits) -> Part {
    let fitting = 1 << (limits.usual_shard_cells / circuit.values_per_row()).max(1).ilog2();
    Part { shard_rows: most.min(fitting).max(LEAST_ROWS), circuit, rows, products }
}
