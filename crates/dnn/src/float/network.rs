//! A model as an exported graph holds it, and what one layer of it can lose to rounding.

use ndarray::{Array1, Array2};
use veridl_core::fixed::Grid;

use crate::architecture::{Activation, Architecture, Task};
use crate::model::{Layer, Model};

/// u: the most that one rounding to float32 changes a number, as a share of it.
pub(super) const ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;
/// The most that rounding to the 16-bit grid changes a value.
pub(super) const HALF_STEP: f64 = 0.5 / (1u32 << veridl_core::fixed::VALUE_BITS) as f64;
/// What a runtime's own sigmoid or tanh is taken to be off by.
pub(super) const CURVE_ERROR: f64 = 1e-6;
/// The most that an answer in floats may differ from the integer one.
pub(super) const TOLERANCE: f64 = 0.01;

/// The graph has no grid, and scales a cell that was rounded to float32, which a schema keeps under 1e-5.
pub(super) fn input_error(input: f64) -> f64 {
    HALF_STEP + 1e-5 + 2.0 * ROUNDOFF * input.abs()
}

pub(super) struct FloatNetwork<'a> {
    pub architecture: &'a Architecture,
    pub layers: Vec<FloatLayer>,
    /// The error in an output's sum that moves an answer by 1: a whole probability, or the labels' size.
    pub unit: f64,
}

pub(super) struct FloatLayer {
    /// [in, out], rounded to float32.
    pub weight: Array2<f64>,
    /// |`weight`|.
    pub size: Array2<f64>,
    /// Rounded to float32.
    pub bias: Array1<f64>,
}

impl<'a> FloatNetwork<'a> {
    /// `label_size` counts only in a regression.
    pub fn new(model: &'a Model, label_size: f64) -> Self {
        let single = |value| f64::from(Grid::WEIGHT.decode(value) as f32);
        let layer = |layer: &Layer| {
            let weight = layer.weight.t().mapv(single);
            FloatLayer { size: weight.abs(), weight, bias: layer.bias.mapv(single) }
        };
        // If no logit moves by more than e, no probability moves by more than e/2.
        let unit = if model.architecture.task == Task::Classify { 2.0 } else { label_size.max(1.0) };
        Self { architecture: &model.architecture, layers: model.layers.iter().map(layer).collect(), unit }
    }

    pub fn activate(&self, z: f64) -> f64 {
        match self.architecture.activation {
            Activation::Relu => z.max(0.0),
            Activation::Sigmoid => 1.0 / (1.0 + (-z).exp()),
            Activation::Tanh => z.tanh(),
        }
    }

    /// The activation's slope where its value is `a`.
    pub fn slope(&self, a: f64) -> f64 {
        match self.architecture.activation {
            Activation::Relu => f64::from(a > 0.0),
            Activation::Sigmoid => a * (1.0 - a),
            Activation::Tanh => 1.0 - a * a,
        }
    }

    pub fn steepest(&self) -> f64 {
        if self.architecture.activation == Activation::Sigmoid { 0.25 } else { 1.0 }
    }

    pub fn is_relu(&self) -> bool {
        self.architecture.activation == Activation::Relu
    }
}

impl FloatLayer {
    /// How many roundings a unit's sum can suffer at the size of its largest partial sum: one for each addition,
    /// and two for all the products together.
    pub fn roundings(&self) -> f64 {
        self.weight.nrows() as f64 + 2.0
    }

    /// γ: the most that those change a sum, as a share of its largest partial sum.
    pub fn gamma(&self) -> f64 {
        let share = self.roundings() * ROUNDOFF;
        share / (1.0 - share)
    }
}
