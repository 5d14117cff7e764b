//! The chain of a training: its first weights, every update, and the model at its end, as one equation.
//!
//! Step `t` commits to `w[t]` and to a remainder `r` in `[−2^(shift−1), 2^(shift−1))`. Its update is right exactly if
//!
//! `rate_t·G + decay_t·w[t] − momentum·(w[t] − w[t−1]) − 2^shift·(w[t] − w[t+1]) − r = 0`,
//!
//! with `w[−1] = w[0]`, and the model as `w[T]`. The equation of step `t` gets the weight `θ^(t+2)`, and
//! `w[0] − W0 = 0` gets `θ`. Within each, entry `(k, j)` of a matrix gets `scale·σ_k·τ_j`. All but `rate·G` is linear in
//! the cells, so each `w[t]` is committed once, and simply has a weight from each equation that it stands in. It makes
//! no difference where one shard ends and the next begins.

use std::sync::Arc;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_dnn::UpdateRule;
use veridl_zk::multilinear::{eq_start, outer, powers, scaled, variables};
use veridl_zk::{Error, Factor, Hidden, Run, StepSums};

use super::network::ONE;
use super::steps::Steps;
use super::update::power_of_two;

/// The training holds if `sum` is the sum of W0's parameters and of the model's, under these weights.
pub(super) struct Chain {
    pub(super) sum: Hidden,
    pub(super) on_initial: Vec<Fr>,
    pub(super) on_model: Vec<Fr>,
}

impl Steps {
    /// Takes the part of steps.
    pub(super) fn chain(&self, run: &mut Run) -> Result<Chain, Error> {
        let shapes = self.parameters.iter().map(|parameters| parameters.tiles.shape);
        let [units, inputs] =
            shapes.clone().fold([1, 1], |[a, b], [units, inputs]| [units.max(a), inputs.max(b)]);
        let sigma = run.challenges("chain units", variables(units));
        let tau = run.challenges("chain inputs", variables(inputs));
        let scales = run.challenges("chain matrices", self.parameters.len());
        let mut theta = powers(run.challenge("chain steps"));
        let on_start = theta.next().unwrap_or_default();
        let on_steps: Vec<Fr> = theta.take(self.schedule.steps()).collect();

        let weigh = |([units, inputs], scale): ([usize; 2], &Fr)| {
            [eq_start(&sigma, units), scaled(&eq_start(&tau, inputs), *scale)]
        };
        let sides: Vec<[Vec<Fr>; 2]> = shapes.zip(&scales).map(weigh).collect();
        let on_parameters: Vec<Fr> = sides.iter().flat_map(|[left, right]| outer(left, right)).collect();
        let gradients = self.layers.iter().zip(sides.as_chunks().0);
        let products = gradients.map(|([signals, inputs], [[sigma, tau], [_, tau_bias]])| {
            [
                Factor::Weighted(vec![(signals.clone(), sigma.clone())]),
                Factor::Weighted(vec![(inputs.clone(), tau.clone()), (ONE.into(), tau_bias.clone())]),
            ]
        });

        let steps: Vec<UpdateRule> = (0..on_steps.len()).map(|step| self.schedule.step(step)).collect();
        let with_decay = self.on_weights(on_start, &on_steps, steps.iter().map(|step| step.decay));
        let without_decay = self.on_weights(on_start, &on_steps, std::iter::repeat(0));
        let (on_remainders, mut matrices): (Arc<[Fr]>, _) = (on_steps.as_slice().into(), Vec::new());
        for ((parameters, scale), on_weights) in
            self.parameters.iter().zip(scales).zip([with_decay, without_decay].iter().cycle())
        {
            matrices.push((parameters.matrix(&parameters.weight), scale, on_weights.clone()));
            matrices.push((parameters.matrix(&parameters.remainder), -scale, on_remainders.clone()));
        }
        let weights =
            steps.iter().zip(&on_steps).map(|(step, weight)| Fr::from(step.rate) * weight).collect();
        let products = products.collect();
        let sum = run.next_steps(StepSums { weights, products, points: [sigma, tau], matrices })?;

        let on_end = -power_of_two(self.schedule.shift()) * on_steps.last().unwrap_or(&Fr::ZERO);
        Ok(Chain {
            sum,
            on_initial: scaled(&on_parameters, on_start),
            on_model: scaled(&on_parameters, on_end),
        })
    }

    /// The weight on each `w[t]`: from its own equation, from the one before and from the one after.
    fn on_weights(&self, on_start: Fr, on_steps: &[Fr], decays: impl Iterator<Item = i128>) -> Arc<[Fr]> {
        let (momentum, unit) = (Fr::from(self.schedule.momentum()), power_of_two(self.schedule.shift()));
        // `w[0]` has no equation before it. It is tied to W0, and stands for `w[−1]` as well.
        let first = on_start + momentum * on_steps.first().unwrap_or(&Fr::ZERO);
        let before = std::iter::once(first).chain(on_steps.iter().map(|weight| unit * weight));
        let after = on_steps.iter().skip(1).map(|weight| momentum * weight).chain([Fr::ZERO]);
        let own =
            on_steps.iter().zip(decays).map(|(weight, decay)| (Fr::from(decay) - momentum - unit) * weight);
        own.zip(before).zip(after).map(|((own, before), after)| own + before + after).collect()
    }
}
