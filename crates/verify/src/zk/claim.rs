//! The claim: how the sums over the rows, the update, E1, E2 and a training's chain must agree.

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, Field};
use ndarray::Array2;
use rayon::prelude::*;
use veridl_dnn::{Model, Recipe, Step};
use veridl_zk::multilinear::outer;
use veridl_zk::{Error, Factor, Hidden, MatrixClaim, Run};

use super::chain::{Chain, weigh_parameters};
use super::network::{self, ONE};
use super::parts::Circuits;
use super::update::{power_of_two, weigh};

/// What a training adds to the equation: `sum`, less the sums of these products over the parameters.
#[derive(Default)]
struct Trained {
    sum: Hidden,
    products: Vec<[Factor; 2]>,
}

impl Circuits {
    /// One equation, with random weights on its parts. It holds only if each loss sum is the claimed one, each
    /// parameter's update equation holds, the second pass used the committed W′, and a training's chain holds.
    ///
    /// `matrices` are the public ones, and `losses` the claimed sums.
    pub(super) fn relate(
        &self,
        run: &mut Run,
        (recipe, matrices): (&Recipe, &[Array2<i64>]),
        losses: [u128; 2],
    ) -> Result<(), Error> {
        let trained = self.training(run, recipe, matrices)?;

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
        let mut products = vec![
            [Factor::Listed(on_gradient), Factor::Weighted(rounding.concat())],
            [Factor::Listed(on_stepped), Factor::Weighted(weigh(&self.update.weight, Fr::ONE))],
        ];
        products.extend(trained.products);
        let update = run.next_part(products)?;
        run.assert_zero(trained.sum + rows.sum + rows.hidden - update.sum - (known + claimed));
        Ok(())
    }

    /// The chain starts at the owner's signed W0 if there is one, and otherwise at the seed's.
    fn training(&self, run: &mut Run, recipe: &Recipe, model: &[Array2<i64>]) -> Result<Trained, Error> {
        let Some(steps) = &self.steps else { return Ok(Trained::default()) };
        let Chain { sum, on_initial } = steps.chain(run, model)?;
        if let Some(initial) = &self.update.initial {
            let signed = Factor::Weighted(vec![(initial.clone(), vec![Fr::ONE])]);
            return Ok(Trained { sum, products: vec![[Factor::Listed(on_initial), signed]] });
        }
        let seeded =
            Model::from_seed(&recipe.architecture, recipe.seed).or(Err(Error::Misfit("the network")))?;
        Ok(Trained {
            sum: sum - weigh_parameters(&network::matrices(&seeded), &on_initial),
            products: Vec::new(),
        })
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
