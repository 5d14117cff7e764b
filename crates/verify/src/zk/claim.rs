//! The claim: how the sums over the rows, the update, E1 and E2 must agree.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::Array2;
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use veridl_dnn::{Recipe, Step};
use veridl_zk::{Error, Factor, MatrixClaim, Part, Plan, Run};

use super::network::{self, ONE, Summands};
use super::update::{self, Update, power_of_two, weigh};
use crate::limits::{MAX_ZK_UNITS, MAX_ZK_WORK, TermsError};
use crate::terms::Terms;

const SHARD_ROWS: usize = 1 << 12;
const SHARD_PARAMETERS: usize = 1 << 16;

/// The circuits of a job. They follow from its terms alone.
#[derive(Clone, Serialize)]
pub struct Claim {
    pub plan: Plan,
    pub summands: Summands,
    pub update: Update,
    #[serde(serialize_with = "every_field")]
    pub step: Step,
}

/// A [`Step`] may gain fields, and only its derived `Debug` names them all.
fn every_field<S: Serializer>(step: &Step, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{step:?}"))
}

/// The limits of this scheme, which also bound the work of laying out a proof for hostile terms. Terms that
/// pass have a [`Claim`].
pub fn check_size(recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    let architecture = &recipe.architecture;
    let units = architecture.hidden.iter().sum::<usize>() + architecture.outputs;
    match rows as u64 * (units + architecture.inputs) as u64 {
        _ if units > MAX_ZK_UNITS => Err(TermsError::TooManyUnits { units }),
        work if work > MAX_ZK_WORK => Err(TermsError::TooMuchWork { work }),
        _ => match Claim::of(recipe, rows) {
            Ok(_) => Ok(()),
            Err(flaw) => Err(veridl_dnn::Error::Invalid(flaw.to_string()).into()),
        },
    }
}

/// The layout of every proof under valid terms. Others may get an empty one, which sizes things and proves nothing.
pub fn plan(terms: &Terms) -> Plan {
    Claim::new(terms).map(|claim| claim.plan).unwrap_or_default()
}

impl Claim {
    pub fn new(terms: &Terms) -> Result<Self, Error> {
        Self::of(&terms.recipe, terms.rows)
    }

    pub(super) fn of(recipe: &Recipe, rows: usize) -> Result<Self, Error> {
        // Valid terms have a step, and the update refuses the default.
        let (architecture, step) = (&recipe.architecture, recipe.step(rows).unwrap_or_default());
        let ((network, summands), (parameters, update)) =
            (network::circuit(architecture), update::circuit(step)?);
        let plan = Plan::new(vec![
            Part { circuit: network, rows, shard_rows: SHARD_ROWS, products: summands.layers.len() + 1 },
            Part {
                circuit: parameters,
                rows: architecture.parameters(),
                shard_rows: SHARD_PARAMETERS,
                products: 2,
            },
        ])?;
        Ok(Self { plan, summands, update, step })
    }

    /// One equation, with random weights on its parts. It holds only if each loss sum is the claimed one, each
    /// parameter's update equation holds, and the second pass used the committed W′.
    ///
    /// `matrices` are the public ones, and `losses` the claimed sums.
    pub(super) fn relate(
        &self,
        run: &mut Run,
        matrices: &[Array2<i64>],
        losses: [u128; 2],
    ) -> Result<(), Error> {
        // The entry (k, j) of a layer's gradient gets the weight σ_k·τ_j, with one more τ for the biases.
        let (mut products, mut on_gradient) = (Vec::new(), Vec::new());
        for [signals, inputs] in &self.summands.layers {
            let sigma = run.challenges("gradient units", signals.width());
            let (tau, tau_bias) =
                (run.challenges("gradient inputs", inputs.width()), run.challenges("gradient bias", 1));
            on_gradient.extend(outer(&sigma, &tau).chain(outer(&sigma, &tau_bias)));
            products.push([
                Factor::Weighted(vec![(signals.clone(), times(&sigma, self.step.rate.into()))]),
                Factor::Weighted(vec![(inputs.clone(), tau), (ONE.into(), tau_bias)]),
            ]);
        }
        let on_losses = [run.challenges("loss", 1), run.challenges("loss", 1)];
        let claimed: Fr =
            on_losses.iter().flatten().zip(losses).map(|(weight, loss)| Fr::from(loss) * weight).sum();
        let weighed_losses = self.summands.losses.iter().cloned().zip(on_losses).collect();
        products.push([Factor::Weighted(weighed_losses), Factor::Weighted(vec![(1.into(), vec![Fr::ONE])])]);
        let rows = run.next_part(products)?;

        // The second pass left claims on its hidden matrices, which the committed W′ has to meet.
        let mut on_stepped = vec![Fr::ZERO; on_gradient.len()];
        for MatrixClaim { index, left, right } in &rows.matrices {
            let start = matrices.iter().take(*index).map(Array2::len).sum();
            on_stepped
                .iter_mut()
                .skip(start)
                .zip(outer(left, right))
                .for_each(|(sum, weight)| *sum += weight);
        }
        let known = self.known_terms(matrices, &on_gradient);
        let rounding = [
            weigh(&self.update.remainder, Fr::ONE),
            weigh(&self.update.weight, -power_of_two(self.step.shift)),
        ];
        let update = run.next_part(vec![
            [Factor::Listed(on_gradient), Factor::Weighted(rounding.concat())],
            [Factor::Listed(on_stepped), Factor::Weighted(weigh(&self.update.weight, Fr::ONE))],
        ])?;
        run.assert_zero(rows.sum + rows.hidden - update.sum - (known + claimed));
        Ok(())
    }

    /// `Σ weight · ((2^shift − decay)·w − 2^(shift − 1))` over the parameters: the update's public terms.
    fn known_terms(&self, matrices: &[Array2<i64>], weights: &[Fr]) -> Fr {
        let Step { decay, shift, .. } = self.step;
        let parameters = matrices.iter().zip([decay, 0].into_iter().cycle());
        let terms = parameters.flat_map(|(matrix, decay)| {
            matrix.iter().map(move |w| ((1 << shift) - decay) * i128::from(*w) - (1 << (shift - 1)))
        });
        let terms: Vec<i128> = terms.take(weights.len()).collect();
        terms.par_iter().zip(weights).map(|(term, weight)| Fr::from(*term) * weight).sum()
    }
}

fn times(values: &[Fr], factor: Fr) -> Vec<Fr> {
    values.iter().map(|value| factor * value).collect()
}

/// `left_k · right_j`, row by row.
fn outer<'a>(left: &'a [Fr], right: &'a [Fr]) -> impl Iterator<Item = Fr> + 'a {
    left.iter().flat_map(move |left| right.iter().map(move |right| left * right))
}
