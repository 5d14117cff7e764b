//! The claim: how the sums over the rows, the update, E1, E2, a training's chain and its score must agree.
//!
//! All of it is one [`Equation`], in which each of these has random coefficients of its own:
//!
//! - each loss sum, and the score's sum, is the claimed one;
//! - each entry of W′ follows from W by the update rule: `gradient·G + current·w + 2^shift·w′ = r`;
//! - each pass read the W′ or the private W that is committed;
//! - a training's chain leads from W0 to W;
//! - a private W is what its commitments hide;
//! - the steps read the signed rows.
//!
//! A job without losses has no loss sum and no W′.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use veridl_dnn::{Model, Network, ParameterKind, Recipe};
use veridl_zk::multilinear::{add_scaled, outer, scaled};
use veridl_zk::{Error, Expr, Factor, Hidden, Run};

use super::chain::Chain;
use super::equation::{Equation, combine_entries};
use super::network::Summands;
use super::parts::Circuits;
use super::update::{combination, power_of_two};
use crate::statement::{ModelView, Statement};

impl Circuits {
    /// Takes each part's sum from `run`, in the order of the plan, and requires the equation to hold.
    pub(super) fn relate(&self, run: &mut Run, statement: &Statement) -> Result<(), Error> {
        let recipe = &statement.terms().recipe;
        let network = recipe.architecture.network();
        let mut equation = Equation::new(&network, statement.terms().is_private());
        let of_initial = self.add_chain(run, recipe, &mut equation)?;
        let on_updates = match &self.summands {
            Some(summands) => Some(self.add_rows(run, &network, summands, statement, &mut equation)?),
            None => {
                // Nothing is asked of bare rows, so their sum is what they hold less what the steps read of them.
                equation.add(run.next_part(Vec::new())?, Fr::ZERO)?;
                None
            }
        };
        if let Some(score) = &self.score {
            let (summand, claimed) = combine_sums(run, "score", [(score, statement.score)]);
            equation.add(run.next_part(vec![summand])?, claimed)?;
        }
        if let Some(on_updates) = &on_updates {
            self.add_current_weights(&network, on_updates, &mut equation);
        }

        // What is left is a sum over the entries of the model: `r − 2^shift·w′` of each update, and W′ as the rows read it.
        let (Equation { sum, mut on_model, on_stepped, .. }, cells) = (equation, &self.update);
        let mut products = Vec::new();
        if let Some(on_updates) = on_updates {
            let rounding =
                combination(&[(&cells.remainder, Fr::ONE), (&cells.weight, -power_of_two(self.step.shift))]);
            products.push([Factor::Listed(on_updates), rounding]);
            products.push([Factor::Listed(on_stepped), combination(&[(&cells.weight, Fr::ONE)])]);
        }
        products.extend(of_initial);
        match statement.model {
            ModelView::Weights(model) => {
                // With no product to sum, the plan has no part of parameters.
                let update =
                    if products.is_empty() { Hidden::default() } else { run.next_part(products)?.sum };
                run.assert_zero(sum - update - combine_entries(model, &on_model));
            }
            // The verifier lacks a private W, so the equation reads its limbs from the circuit. Under fresh
            // coefficients, those limbs must also add up to what the model's commitments hide.
            ModelView::Commitments(commitments) => {
                let committed = run.combine_vector(commitments, on_model.len())?;
                add_scaled(&mut on_model, &committed.coefficients, Fr::ONE);
                products.push([Factor::Listed(on_model), combination(&[(&cells.model, Fr::ONE)])]);
                let update = run.next_part(products)?;
                run.assert_sum(committed, update.sum - sum);
            }
        }
        Ok(())
    }

    /// Adds the chain of the steps, if there are any. It starts at the seed's W0, which the verifier computes, or else
    /// at the owner's signed one. That leaves a product to be summed over the entries, which is returned.
    fn add_chain(
        &self,
        run: &mut Run,
        recipe: &Recipe,
        equation: &mut Equation,
    ) -> Result<Option<[Factor; 2]>, Error> {
        let Some(steps) = &self.steps else { return Ok(None) };
        let Chain { sum, on_initial, on_model } = steps.chain(run, recipe.architecture.format())?;
        (equation.sum, equation.on_model) = (sum, on_model);
        if let Some(initial) = &self.update.initial {
            let signed = Factor::Combination(vec![(initial.clone(), vec![Fr::ONE])]);
            return Ok(Some([Factor::Listed(on_initial), signed]));
        }
        let seeded =
            Model::from_seed(&recipe.architecture, recipe.seed).or(Err(Error::Misfit("the network")))?;
        equation.sum.constant -= combine_entries(&seeded, &on_initial);
        Ok(None)
    }

    /// Adds the sums over the training rows: E1 and E2, and `gradient·G` of each update. Returns the coefficient of
    /// each entry's update, which is `sigma[k]·tau[j]` for the entry (k, j) of a tensor.
    fn add_rows(
        &self,
        run: &mut Run,
        network: &Network,
        summands: &Summands,
        statement: &Statement,
        equation: &mut Equation,
    ) -> Result<Vec<Fr>, Error> {
        let (mut products, mut on_updates) = (Vec::new(), Vec::new());
        for layer in &summands.layers {
            let sigma = run.challenges("gradient units", layer.map.units);
            let taus = layer.map.parameters().map(|parameter| match parameter.kind {
                ParameterKind::Weight => run.challenges("gradient inputs", parameter.columns),
                ParameterKind::Bias => run.challenges("gradient bias", parameter.columns),
            });
            on_updates.extend(taus.iter().flat_map(|tau| outer(&sigma, tau)));
            products.push(layer.product(network.format, scaled(&sigma, self.step.rate.into()), taus));
        }
        let [first, second] = &summands.losses;
        let (losses, claimed) = combine_sums(run, "loss", [(first, statement.e1), (second, statement.e2)]);
        products.push(losses);
        equation.add(run.next_part(products)?, claimed)?;
        Ok(on_updates)
    }

    /// Adds `current·w` of each update, and the `2^(shift−1)` by which its committed remainder is larger than `r`.
    fn add_current_weights(&self, network: &Network, on_updates: &[Fr], equation: &mut Equation) {
        let factors = network.parameters().flat_map(|parameter| {
            std::iter::repeat_n(Fr::from(self.step.equation(parameter).current), parameter.entries().len())
        });
        for ((on_entry, on_update), factor) in equation.on_model.iter_mut().zip(on_updates).zip(factors) {
            *on_entry -= factor * on_update;
        }
        equation.sum.constant += power_of_two(self.step.shift - 1) * on_updates.iter().sum::<Fr>();
    }
}

/// Gives each summand a fresh coefficient. Returns their combination as a product to be summed over the rows, and
/// the same combination of their claimed sums.
fn combine_sums<const N: usize>(
    run: &mut Run,
    label: &'static str,
    sums: [(&Expr, u128); N],
) -> ([Factor; 2], Fr) {
    let coefficients = run.challenges(label, N);
    let claimed =
        sums.iter().zip(&coefficients).map(|((_, sum), coefficient)| Fr::from(*sum) * coefficient).sum();
    let summands = sums
        .into_iter()
        .zip(coefficients)
        .map(|((summand, _), coefficient)| (summand.clone(), vec![coefficient]));
    ([Factor::Combination(summands.collect()), Factor::Combination(vec![(1.into(), vec![Fr::ONE])])], claimed)
}
