//! One step of gradient descent, in integers.

use ndarray::{ArrayView1, ArrayView2, ArrayViewMut1, Axis};
use rayon::prelude::*;
use veridl_core::fixed::round_shift;

use crate::error::{Divergence, Error, Quantity, require};
use crate::gradient::Gradient;
use crate::limits::{MAX_DECAY_PER_STEP, MAX_LEARNING_RATE, MAX_ROWS, MAX_WEIGHT_DECAY};
use crate::model::{Layer, Model};
use crate::product::Sum;

/// Weights in a layer from which its update is shared among threads.
const THREAD_WEIGHTS: usize = 1 << 17;

/// W′ = W − η(∇E + λW) as `w′ = w − round_shift(rate · G + decay · w, shift)`, with G summed over n rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UpdateRule {
    /// round(η / n · 2^(shift − 8)): at most 2^32.
    pub rate: i128,
    /// round(η · λ · 2^shift): at most 2^84. Biases are spared it.
    pub decay: i128,
    /// The first of 24, 36, …, 84 that brings `rate` to 2^20, or else 84.
    pub shift: u32,
}

impl UpdateRule {
    /// The step for η and λ on `rows` rows, if they are within the [limits](crate::limits).
    pub fn new(learning_rate: f64, weight_decay: f64, rows: usize) -> Result<Self, Error> {
        require!(
            [LearningRate],
            learning_rate > 0.0 && learning_rate <= MAX_LEARNING_RATE,
            "the learning rate must be above 0 and at most {MAX_LEARNING_RATE}, not {learning_rate:?}"
        );
        require!(
            [WeightDecay],
            (0.0..=MAX_WEIGHT_DECAY).contains(&weight_decay),
            "the weight decay must be from 0 to {MAX_WEIGHT_DECAY}, not {weight_decay:?}"
        );
        let decay = learning_rate * weight_decay;
        require!(
            [LearningRate, WeightDecay],
            decay <= MAX_DECAY_PER_STEP,
            "the learning rate times the weight decay must be at most {MAX_DECAY_PER_STEP}, not {decay:?}"
        );
        require!((1..=MAX_ROWS).contains(&rows), "a step takes 1 to {MAX_ROWS} rows, not {rows}");
        let shift = least_shift(learning_rate, rows, 1 << 20);
        Ok(Self { rate: multiplier(learning_rate, rows, shift), decay: scaled(decay, shift), shift })
    }

    /// Moves one layer in place. After an error it is partly moved.
    pub(crate) fn apply<S: Sum>(
        self,
        index: usize,
        layer: &mut Layer,
        weight_sums: ArrayView2<S>,
        bias_sums: ArrayView1<i128>,
    ) -> Result<(), Divergence> {
        let threaded = layer.weight.len() >= THREAD_WEIGHTS;
        let unit = |(unit, weights)| {
            let (_, value) = self.descend(weights, weight_sums.row(unit)).err()?;
            Some(Divergence::new(Quantity::Weight, index, None, unit, value))
        };
        let units = layer.weight.axis_iter_mut(Axis(0));
        let failure = if threaded {
            units.into_par_iter().enumerate().find_map_first(unit)
        } else {
            units.enumerate().find_map(unit)
        };
        failure.map_or(Ok(()), Err)?;
        let biases = Self { decay: 0, ..self }.descend(layer.bias.view_mut(), bias_sums);
        biases.map_err(|(unit, value)| Divergence::new(Quantity::Bias, index, None, unit, value))
    }

    /// Fails with the position and value of the first result that is out of range.
    fn descend<S: Sum>(
        self,
        mut values: ArrayViewMut1<i32>,
        sums: ArrayView1<S>,
    ) -> Result<(), (usize, i128)> {
        let Self { rate, decay, shift } = self;
        match (values.as_slice_mut(), sums.as_slice(), i64::try_from(decay)) {
            // The usual case, in which the compiler can see that each product is one 64-bit multiplication.
            (Some(values), Some(sums), Ok(decay)) if shift < 64 => {
                descend_each(values.iter_mut().zip(sums), (rate as i64).into(), decay.into(), shift)
            }
            _ => descend_each(values.iter_mut().zip(sums), rate, decay, shift),
        }
    }
}

/// round(η / rows · 2^(shift − 8)), since a gradient sum has 8 more fractional bits than a weight.
pub(crate) fn multiplier(learning_rate: f64, rows: usize, shift: u32) -> i128 {
    scaled(learning_rate / rows as f64, shift - 8)
}

/// The first of 24, 36, …, 84 that brings the multiplier to `least`, or else 84.
pub(crate) fn least_shift(learning_rate: f64, rows: usize, least: i128) -> u32 {
    (24..84).step_by(12).find(|&shift| multiplier(learning_rate, rows, shift) >= least).unwrap_or(84)
}

/// round(value · 2^bits).
pub(crate) fn scaled(value: f64, bits: u32) -> i128 {
    (value * (1u128 << bits) as f64).round() as i128
}

#[inline(always)]
fn descend_each<'a, S: Sum + 'a>(
    pairs: impl Iterator<Item = (&'a mut i32, &'a S)>,
    rate: i128,
    decay: i128,
    shift: u32,
) -> Result<(), (usize, i128)> {
    for (position, (value, sum)) in pairs.enumerate() {
        let old = i128::from(*value);
        let new = old - round_shift(rate * sum.get() + decay * old, shift);
        *value = Quantity::Weight.grid().check(new).ok_or((position, new))?;
    }
    Ok(())
}

impl Model {
    /// The model after `step` along `gradient`.
    #[doc(hidden)]
    pub fn stepped(&self, gradient: &Gradient, step: UpdateRule) -> Result<Self, Error> {
        gradient.check_fit(&self.architecture)?;
        let mut model = self.clone();
        model.descend(gradient, step)?;
        Ok(model)
    }

    pub(crate) fn descend(&mut self, gradient: &Gradient, step: UpdateRule) -> Result<(), Divergence> {
        let mut layers = self.layers.iter_mut().zip(&gradient.layers).enumerate();
        layers.try_for_each(|(index, (layer, sums))| {
            step.apply(index, layer, sums.weight.view(), sums.bias.view())
        })
    }
}
