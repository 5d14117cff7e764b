//! The one update rule. Both trainers take their steps by it, and the provers and verifiers read its equation.
//!
//! A step of gradient descent with weight decay and momentum is, for a gradient G summed over the batch,
//!
//! `w[t+1] = w[t] − round_shift(rate·G + decay·w[t] − momentum·(w[t] − w[t−1]), shift)`.

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, FoldWhile, Zip};
use rayon::prelude::*;
use serde::Serialize;
use veridl_core::fixed::{NumberFormat, round_shift};

use crate::error::{Divergence, Error, Quantity, Range, require};
use crate::integer::gradient::Gradient;
use crate::integer::product::Sum;
use crate::limits::{MAX_DECAY_PER_STEP, MAX_LEARNING_RATE, MAX_ROWS, MAX_WEIGHT_DECAY};
use crate::model::Model;
use crate::network::{Parameter, ParameterKind};

/// The entries of a tensor that one thread updates at a time.
const THREAD_ENTRIES: usize = 1 << 16;
/// The least `rate` of a step without momentum, unless that would take a shift past the largest.
const LEAST_RATE: i128 = 1 << 20;
/// The largest `rate`: the shifts are 12 apart, and at the one before it was under the least.
const MAX_RATE: i128 = LEAST_RATE << 12;

/// The integers of one step, for the learning rate η, the weight decay λ, the momentum M and a batch of n rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UpdateRule {
    /// η / n · 2^shift, less the fractional bits that a gradient has beyond a weight's.
    pub rate: i128,
    /// η · λ · 2^shift.
    pub decay: i128,
    /// M · 2^shift.
    pub momentum: i128,
    /// The bits that the rounding drops: one of 24, 36, …, 84.
    pub shift: u32,
}

impl UpdateRule {
    /// The step without momentum for η and λ on `rows` rows, if they are within the [limits](crate::limits).
    pub fn new(
        format: NumberFormat,
        learning_rate: f64,
        weight_decay: f64,
        rows: usize,
    ) -> Result<Self, Error> {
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
        let (rate, excess) = (learning_rate / rows as f64, format.gradient_excess_bits());
        let shift = least_shift(rate, excess, LEAST_RATE);
        Ok(Self { rate: scaled(rate, shift - excess), decay: scaled(decay, shift), momentum: 0, shift })
    }

    /// The rule for the entries of one tensor, as an equation.
    pub fn equation(self, parameter: Parameter) -> UpdateEquation {
        let Self { rate, decay, momentum, shift } = self;
        let decay = if parameter.decays() { decay } else { 0 };
        UpdateEquation { gradient: rate, previous: momentum, current: decay - momentum - (1 << shift), shift }
    }

    /// Whether its equation can be worked out in an `i128`, for any weights and any gradient of this format.
    pub fn fits(self, format: NumberFormat) -> bool {
        let Self { rate, decay, momentum, shift } = self;
        let unit = 2i128.saturating_pow(shift);
        let is_ordered = shift > 0
            && (0..=MAX_RATE).contains(&rate)
            && (0..=unit).contains(&decay)
            && (0..unit).contains(&momentum);
        // With those in order, the factors of the three weights add up to 2·(momentum + 2^shift) at most in size.
        let of_weights = momentum.saturating_add(unit).saturating_mul(2 << format.weight.bits());
        let of_gradient = rate.saturating_mul(1 << format.gradient_sum_bits(MAX_ROWS));
        is_ordered && of_weights.saturating_add(of_gradient).saturating_add(unit) < i128::MAX
    }
}

/// The first of 24, 36, …, 84 at which `rate`, less `excess` fractional bits, comes to `least`; or else 84.
pub(crate) fn least_shift(rate: f64, excess: u32, least: i128) -> u32 {
    (24..84).step_by(12).find(|&shift| scaled(rate, shift - excess) >= least).unwrap_or(84)
}

/// round(value · 2^bits).
pub(crate) fn scaled(value: f64, bits: u32) -> i128 {
    (value * (1u128 << bits) as f64).round() as i128
}

/// `gradient·G + previous·w[t−1] + current·w[t] + 2^shift·w[t+1] = r`.
///
/// A step follows its [`UpdateRule`] exactly if this holds for a remainder `r` in `[−2^(shift−1), 2^(shift−1))`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UpdateEquation {
    /// The factor of G.
    pub gradient: i128,
    /// The factor of `w[t−1]`.
    pub previous: i128,
    /// The factor of `w[t]`.
    pub current: i128,
    /// The logarithm of the factor of `w[t+1]`.
    pub shift: u32,
}

impl UpdateEquation {
    /// The factor of `w[t+1]`.
    pub fn next(self) -> i128 {
        1 << self.shift
    }

    /// The equation's left side, which is `r`.
    #[inline(always)]
    pub fn remainder(self, gradient: i128, previous: i32, current: i32, next: i128) -> i128 {
        let of_weights = self.previous * i128::from(previous) + self.current * i128::from(current);
        self.gradient * gradient + of_weights + (next << self.shift)
    }

    /// The one `w[t+1]` that leaves `r` in its range.
    #[inline(always)]
    fn solve(self, gradient: i128, previous: i32, current: i32) -> i128 {
        -round_shift(self.remainder(gradient, previous, current, 0), self.shift)
    }

    /// The remainder of each entry of a tensor.
    pub(crate) fn remainders<S: Sum>(
        self,
        gradient: ArrayView2<S>,
        previous: ArrayView2<i32>,
        current: ArrayView2<i32>,
    ) -> Array2<i128> {
        let entries = Zip::from(gradient).and(previous).and(current);
        entries.map_collect(|sum, &previous, &current| {
            self.remainder(sum.get(), previous, current, self.solve(sum.get(), previous, current))
        })
    }

    /// Overwrites `w[t−1]` of a tensor with `w[t+1]`. After an error it is partly overwritten.
    pub(crate) fn apply<S: Sum>(
        self,
        parameter: Parameter,
        gradient: ArrayView2<S>,
        mut previous: ArrayViewMut2<i32>,
        current: ArrayView2<i32>,
    ) -> Result<(), Divergence> {
        let failure = if current.len() < 2 * THREAD_ENTRIES {
            self.apply_here(gradient, previous, current)
        } else {
            let units = THREAD_ENTRIES.div_ceil(parameter.columns);
            let bands = previous.axis_chunks_iter_mut(Axis(0), units).into_par_iter();
            let bands = bands
                .zip(gradient.axis_chunks_iter(Axis(0), units))
                .zip(current.axis_chunks_iter(Axis(0), units));
            bands.enumerate().find_map_first(|(band, ((previous, gradient), current))| {
                let (entry, value) = self.apply_here(gradient, previous, current)?;
                Some((band * units * parameter.columns + entry, value))
            })
        };
        let quantity = match parameter.kind {
            ParameterKind::Weight => Quantity::Weight,
            ParameterKind::Bias => Quantity::Bias,
        };
        let range = Range { quantity, layer: parameter.layer, grid: Model::GRID };
        failure.map_or(Ok(()), |(entry, value)| Err(range.left(None, entry / parameter.columns, value)))
    }

    /// [`apply`](Self::apply) on this thread. Gives the place and the value of the first result that is out of range.
    fn apply_here<S: Sum>(
        self,
        gradient: ArrayView2<S>,
        previous: ArrayViewMut2<i32>,
        current: ArrayView2<i32>,
    ) -> Option<(usize, i128)> {
        let narrow = |factor: i128| i128::from(factor as i64);
        let usual = Self {
            gradient: narrow(self.gradient),
            previous: narrow(self.previous),
            current: narrow(self.current),
            shift: self.shift % 64,
        };
        // The loop is compiled for each arm. In the first two, each product is one 64-bit multiplication.
        macro_rules! each {
            ($equation:expr) => {
                Zip::from(previous).and(gradient).and(current).fold_while(
                    (0, 0),
                    |(entry, _), slot, sum, &current| {
                        let next = $equation.solve(sum.get(), *slot, current);
                        *slot = next as i32;
                        match Model::GRID.check(next) {
                            Some(_) => FoldWhile::Continue((entry + 1, 0)),
                            None => FoldWhile::Done((entry, next)),
                        }
                    },
                )
            };
        }
        let outcome = match (usual == self, self.previous) {
            (true, 0) => each!(Self { previous: 0, ..usual }),
            (true, _) => each!(usual),
            (false, _) => each!(self),
        };
        outcome.is_done().then(|| outcome.into_inner())
    }
}

impl Model {
    /// The model after one step along `gradient`, from rest.
    pub fn stepped(&self, gradient: &Gradient, rule: UpdateRule) -> Result<Self, Error> {
        gradient.check_fit(&self.architecture)?;
        let (network, mut next) = (self.architecture.network(), self.clone());
        for ((parameter, sums), next) in
            network.parameters().zip(gradient.matrices()).zip(next.matrices_mut())
        {
            rule.equation(parameter).apply(parameter, sums, next, self.matrix(parameter))?;
        }
        Ok(next)
    }
}
