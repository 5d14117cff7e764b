//! The chain of a training: its first weights, every update, and the model at its end, as one equation.
//!
//! Step `t` commits to `w[t]` and to a remainder `r` in `[−2^(shift−1), 2^(shift−1))`. Its update is right exactly if
//! its [`UpdateEquation`] holds:
//!
//! `gradient·G + previous·w[t−1] + current·w[t] + 2^shift·w[t+1] − r = 0`,
//!
//! with `w[−1] = w[0]`, and the model as `w[T]`. The equation of step `t` gets the coefficient `θ^(t+2)`, and
//! `w[0] − W0 = 0` gets `θ`. Within each, entry `(k, j)` of a tensor gets `scale·σ[k]·τ[j]`. All but `gradient·G` is
//! linear in the cells, so each `w[t]` is committed once, and has a coefficient from each equation that it stands in.
//! It makes no difference where one shard ends and the next begins.

use std::collections::HashMap;
use std::sync::Arc;

use ark_bls12_381::Fr;
use ark_ff::AdditiveGroup;
use veridl_core::fixed::NumberFormat;
use veridl_dnn::{UpdateEquation, UpdateRule};
use veridl_zk::multilinear::{eq_start, outer, powers, scaled, variables};
use veridl_zk::{Error, Hidden, Run, StepSums};

use super::steps::Steps;
use super::update::power_of_two;

/// The training holds if `sum = Σ on_initial·W0 + Σ on_model·W`, where each Σ runs over the entries of a model.
pub(super) struct Chain {
    pub(super) sum: Hidden,
    pub(super) on_initial: Vec<Fr>,
    pub(super) on_model: Vec<Fr>,
}

impl Steps {
    /// Draws the chain's coefficients, and takes its sum over the part of steps from `run`.
    pub(super) fn chain(&self, run: &mut Run, format: NumberFormat) -> Result<Chain, Error> {
        let shapes = self.parameters.iter().map(|tensor| tensor.tiles.shape);
        let [rows, columns] = shapes.fold([1, 1], |[rows, columns], [k, j]| [rows.max(k), columns.max(j)]);
        let sigma = run.challenges("chain units", variables(rows));
        let tau = run.challenges("chain inputs", variables(columns));
        let scales = run.challenges("chain matrices", self.parameters.len());
        let mut theta = powers(run.challenge("chain steps"));
        let on_start = theta.next().unwrap_or_default();
        let on_steps: Vec<Fr> = theta.take(self.schedule.steps()).collect();
        let rules: Vec<UpdateRule> = (0..on_steps.len()).map(|step| self.schedule.step(step)).collect();

        // `Σ gradient·G`, as products for each layer and a coefficient for each step.
        let (mut products, mut on_entries) = (Vec::new(), Vec::new());
        let tensors = self.parameters.as_chunks().0.iter().zip(scales.as_chunks().0);
        for (layer, ([weight, bias], [on_weight, on_bias])) in self.layers.iter().zip(tensors) {
            let on_units = eq_start(&sigma, layer.map.filters);
            let on_columns = [(weight, on_weight), (bias, on_bias)].map(|(tensor, scale)| {
                let [on_channels, on_offsets] = tensor.tiles.columns.coefficients(&tau);
                let on_channels = scaled(&on_channels, *scale);
                on_entries.extend(outer(&on_units, &Vec::from_iter(outer(&on_channels, &on_offsets))));
                [on_channels, on_offsets]
            });
            products.extend(layer.patches(format, &on_units, &on_columns));
        }
        let coefficients =
            rules.iter().zip(&on_steps).map(|(rule, on_step)| Fr::from(rule.rate) * on_step).collect();

        // The linear terms. Tensors whose equations are alike share one list, which has an entry for every step.
        let (on_remainders, mut lists, mut matrices) =
            (Arc::<[Fr]>::from(on_steps.as_slice()), HashMap::new(), Vec::new());
        for (tensor, scale) in self.parameters.iter().zip(scales) {
            let equations = rules.iter().map(|rule| rule.equation(tensor.parameter));
            let on_weights = lists
                .entry(tensor.parameter.decays())
                .or_insert_with(|| on_weights(on_start, &on_steps, equations));
            matrices.push((tensor.matrix(&tensor.weight), scale, on_weights.clone()));
            matrices.push((tensor.matrix(&tensor.remainder), -scale, on_remainders.clone()));
        }
        let sum = run.next_steps(StepSums { coefficients, products, points: [sigma, tau], matrices })?;

        let on_end = -power_of_two(self.schedule.shift()) * on_steps.last().unwrap_or(&Fr::ZERO);
        Ok(Chain { sum, on_initial: scaled(&on_entries, on_start), on_model: scaled(&on_entries, on_end) })
    }
}

/// The coefficient of each `w[t]` below `T`: from its own step's equation, from the one before and from the one after.
fn on_weights(on_start: Fr, on_steps: &[Fr], equations: impl Iterator<Item = UpdateEquation>) -> Arc<[Fr]> {
    let mut sums: Vec<Fr> = Vec::with_capacity(on_steps.len());
    // `w[0]` has no step before it, and is tied to W0 instead.
    let mut from_before = on_start;
    for (equation, on_step) in equations.zip(on_steps) {
        let [previous, mut current, next] =
            [equation.previous, equation.current, equation.next()].map(|factor| Fr::from(factor) * on_step);
        // In the first step, `w[0]` stands for `w[−1]` as well.
        *sums.last_mut().unwrap_or(&mut current) += previous;
        sums.push(from_before + current);
        from_before = next;
    }
    sums.into()
}
