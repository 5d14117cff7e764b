//! A model as an exported graph holds it, and what one layer of it can lose to rounding.

use ndarray::{Array2, Axis};
use veridl_dnn::{Activation, Form, Head, Linear, Model, Network, Rows};

/// u: the most that one rounding to float32 changes a number, as a share of it.
pub(super) const ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;
/// The most that rounding to the integer network's grid changes a value.
pub(super) const HALF_STEP: f64 = 0.5 / Rows::GRID.one() as f64;
/// What a runtime's own sigmoid or tanh is taken to be off by.
pub(super) const CURVE_ERROR: f64 = 1e-6;
/// The most that an answer in floats may differ from the integer one.
pub(super) const TOLERANCE: f64 = 0.01;

/// The graph has no grid, and scales a cell that was rounded to float32, which a schema keeps under 1e-5.
pub(super) fn input_error(input: f64) -> f64 {
    HALF_STEP + 1e-5 + 2.0 * ROUNDOFF * input.abs()
}

pub(super) struct FloatNetwork {
    pub network: Network,
    layers: Vec<FloatLayer>,
    /// The error in an output's sum that moves an answer by 1: a whole probability, or the labels' size.
    pub unit: f64,
}

pub(super) struct FloatLayer {
    /// A row for each unit or filter, rounded to float32.
    pub weight: Array2<f64>,
    /// |`weight`|.
    pub size: Array2<f64>,
    /// One column, with a row for each sum, rounded to float32.
    pub bias: Array2<f64>,
}

impl FloatNetwork {
    /// `label_size` counts only in a regression.
    pub fn new(model: &Model, label_size: f64) -> Self {
        let network = model.architecture().network();
        let single =
            |parameter| model.matrix(parameter).mapv(|value| f64::from(Model::GRID.decode(value) as f32));
        let layer = |map: Linear| {
            let weight = single(map.weight());
            let filters = Vec::from_iter((0..map.units).map(|unit| unit / map.windows.positions()));
            FloatLayer { size: weight.abs(), weight, bias: single(map.bias()).select(Axis(0), &filters) }
        };
        let unit = match network.head {
            // If no logit moves by more than e, no probability moves by more than e/2.
            Head::Softmax(_) => 2.0,
            Head::Value => label_size.max(1.0),
        };
        Self { layers: network.maps().map(layer).collect(), network, unit }
    }

    pub fn layer(&self, map: Linear) -> &FloatLayer {
        &self.layers[map.layer]
    }

    /// The size that no weighted sum of a hidden layer reaches, wherever the integer network answers.
    pub fn sum_limit(&self) -> f64 {
        self.network.format.signal.limit().into()
    }
}

/// The function that the integer activation stands for.
pub(super) fn activate(function: Activation, z: f64) -> f64 {
    match function {
        Activation::Relu => z.max(0.0),
        Activation::Sigmoid => 1.0 / (1.0 + (-z).exp()),
        Activation::Tanh => z.tanh(),
    }
}

/// An activation's slope where its value is `a`.
pub(super) fn slope(form: Form, a: f64) -> f64 {
    match form {
        Form::Rectifier => f64::from(a > 0.0),
        Form::Tabulated { floor, .. } => (a - f64::from(floor)) * (1.0 - a),
    }
}

/// An activation's largest slope.
pub(super) fn steepest(form: Form) -> f64 {
    match form {
        Form::Rectifier => 1.0,
        Form::Tabulated { floor, .. } => slope(form, (f64::from(floor) + 1.0) / 2.0),
    }
}

/// The error that an activation adds of its own: `of_curve` if it is tabulated, and none if it is exact.
pub(super) fn own_error(form: Form, of_curve: f64) -> f64 {
    match form {
        Form::Rectifier => 0.0,
        Form::Tabulated { .. } => of_curve,
    }
}

impl FloatLayer {
    /// How many roundings a unit's sum can suffer at the size of its largest partial sum: one for each addition,
    /// and two for all the products together.
    pub fn roundings(&self) -> f64 {
        self.weight.ncols() as f64 + 2.0
    }

    /// γ: the most that those change a sum, as a share of its largest partial sum.
    pub fn gamma(&self) -> f64 {
        let share = self.roundings() * ROUNDOFF;
        share / (1.0 - share)
    }
}
