//! The claim: how the sums over the rows, the update, E1, E2, a training's chain and its score must agree.

use ark_bls12_381::Fr;
use ark_ff::Field;
use veridl_dnn::{Architecture, Model, Recipe, UpdateRule};
use veridl_zk::multilinear::{add_scaled, outer, scaled};
use veridl_zk::{Error, Expr, Factor, Run};

use super::chain::Chain;
use super::equation::{Equation, weigh_parameters};
use super::network::ONE;
use super::parts::Circuits;
use super::update::{power_of_two, weigh};
use crate::statement::{Statement, Subject};

impl Circuits {
    /// One equation, with random weights on its parts. It holds only if each loss sum and the score's are the claimed
    /// ones, each parameter's update equation holds, each pass used the committed W′ or W that it should, a
    /// training's chain holds, and a private W is what its commitments hide.
    pub(super) fn relate(&self, run: &mut Run, statement: &Statement) -> Result<(), Error> {
        let recipe = &statement.terms().recipe;
        let mut equation = Equation::new(&recipe.architecture);
        let initial = self.training(run, recipe, &mut equation)?;
        let on_gradient = self.rows(run, [statement.e1, statement.e2], &mut equation)?;
        if let Some(score) = &self.score {
            let (summand, claimed) = weigh_sums(run, "score", [(score, statement.score)]);
            equation.add(run.next_part(vec![summand])?, claimed)?;
        }
        self.add_old_weights(&recipe.architecture, &on_gradient, &mut equation);

        let Equation { sum, mut on_model, on_stepped, .. } = equation;
        let rounding = [
            weigh(&self.update.remainder, Fr::ONE),
            weigh(&self.update.weight, -power_of_two(self.step.shift)),
        ];
        let mut products = vec![
            [Factor::Listed(on_gradient), Factor::Weighted(rounding.concat())],
            [Factor::Listed(on_stepped), Factor::Weighted(weigh(&self.update.weight, Fr::ONE))],
        ];
        products.extend(initial);
        match statement.model {
            Subject::Weights(model) => {
                let update = run.next_part(products)?;
                run.assert_zero(sum - update.sum - weigh_parameters(model, &on_model));
            }
            // The limbs of W stand in for it. Under fresh weights, they must add up to what the commitments do.
            Subject::Commitments(commitments) => {
                let committed = run.weigh_vector(commitments, on_model.len())?;
                add_scaled(&mut on_model, &committed.weights, Fr::ONE);
                products
                    .push([Factor::Listed(on_model), Factor::Weighted(weigh(&self.update.model, Fr::ONE))]);
                let update = run.next_part(products)?;
                run.assert_sum(committed, update.sum - sum);
            }
        }
        Ok(())
    }

    /// Takes the steps, if there are any. Their chain starts at the seed's W0, or else at the owner's signed one,
    /// which leaves a product to be summed over the parameters.
    fn training(
        &self,
        run: &mut Run,
        recipe: &Recipe,
        equation: &mut Equation,
    ) -> Result<Option<[Factor; 2]>, Error> {
        let Some(steps) = &self.steps else { return Ok(None) };
        let Chain { sum, on_initial, on_model } = steps.chain(run)?;
        (equation.sum, equation.on_model) = (sum, on_model);
        if let Some(initial) = &self.update.initial {
            let signed = Factor::Weighted(vec![(initial.clone(), vec![Fr::ONE])]);
            return Ok(Some([Factor::Listed(on_initial), signed]));
        }
        let seeded =
            Model::from_seed(&recipe.architecture, recipe.seed).or(Err(Error::Misfit("the network")))?;
        equation.sum.constant -= weigh_parameters(&seeded, &on_initial);
        Ok(None)
    }

    /// Takes the rows, with the claimed loss sums. Gives the weight of each parameter's update equation.
    fn rows(&self, run: &mut Run, [e1, e2]: [u128; 2], equation: &mut Equation) -> Result<Vec<Fr>, Error> {
        // The entry (k, j) of a layer's gradient gets the weight σ_k·τ_j, with one more τ for the biases.
        let (mut products, mut on_gradient) = (Vec::new(), Vec::new());
        for [signals, inputs] in &self.summands.layers {
            let sigma = run.challenges("gradient units", signals.width());
            let (tau, tau_bias) =
                (run.challenges("gradient inputs", inputs.width()), run.challenges("gradient bias", 1));
            on_gradient.extend(outer(&sigma, &tau).chain(outer(&sigma, &tau_bias)));
            products.push([
                Factor::Weighted(vec![(signals.clone(), scaled(&sigma, self.step.rate.into()))]),
                Factor::Weighted(vec![(inputs.clone(), tau), (ONE.into(), tau_bias)]),
            ]);
        }
        let [first, second] = &self.summands.losses;
        let (losses, claimed) = weigh_sums(run, "loss", [(first, e1), (second, e2)]);
        products.push(losses);
        equation.add(run.next_part(products)?, claimed)?;
        Ok(on_gradient)
    }

    /// Each parameter's update equation also has `(2^shift − decay)·w − 2^(shift − 1)`, with no decay on a bias.
    fn add_old_weights(&self, architecture: &Architecture, on_gradient: &[Fr], equation: &mut Equation) {
        let UpdateRule { decay, shift, .. } = self.step;
        let [weight, bias] = [decay, 0].map(|decay| power_of_two(shift) - Fr::from(decay));
        let factors = architecture.layer_shapes().into_iter().flat_map(|(units, inputs)| {
            std::iter::repeat_n(weight, units * inputs).chain(std::iter::repeat_n(bias, units))
        });
        for ((sum, on_equation), factor) in equation.on_model.iter_mut().zip(on_gradient).zip(factors) {
            *sum += factor * on_equation;
        }
        equation.sum.constant += power_of_two(shift - 1) * on_gradient.iter().sum::<Fr>();
    }
}

/// A product whose sum over the rows has each summand under a fresh weight, and what the claimed sums make of it.
fn weigh_sums<const N: usize>(
    run: &mut Run,
    label: &'static str,
    sums: [(&Expr, u128); N],
) -> ([Factor; 2], Fr) {
    let weights = run.challenges(label, N);
    let claimed = sums.iter().zip(&weights).map(|((_, sum), weight)| Fr::from(*sum) * weight).sum();
    let summands =
        sums.into_iter().zip(weights).map(|((summand, _), weight)| (summand.clone(), vec![weight]));
    ([Factor::Weighted(summands.collect()), Factor::Weighted(vec![(1.into(), vec![Fr::ONE])])], claimed)
}
