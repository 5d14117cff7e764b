//! The tensors that training changes, and the linear map that a layer makes of them.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

/// What a tensor does in its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum ParameterKind {
    /// It multiplies the layer's inputs.
    Weight,
    /// It is one column, which multiplies the constant 1.
    Bias,
}

/// The name and the shape of one tensor, as a matrix. It is displayed as a model file names it: `layers.0.weight`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Parameter {
    /// Its layer, counted from 0 on the input side.
    pub layer: usize,
    /// What it does there.
    pub kind: ParameterKind,
    /// Its rows: one for each unit of the layer.
    pub units: usize,
    /// Its columns: one for each number that it multiplies.
    pub columns: usize,
    /// The entries of all tensors before it. A model's entries are listed tensor by tensor, and each by rows.
    start: usize,
}

impl Parameter {
    /// Whether weight decay applies to it. Biases do not decay.
    pub fn decays(self) -> bool {
        match self.kind {
            ParameterKind::Weight => true,
            ParameterKind::Bias => false,
        }
    }

    /// The shape of its tensor in PyTorch, in a model file and in ONNX.
    pub fn shape(self) -> Vec<usize> {
        match self.kind {
            ParameterKind::Weight => vec![self.units, self.columns],
            ParameterKind::Bias => vec![self.units],
        }
    }

    /// The places of its entries among a model's. They saturate, since an architecture's size is checked with them.
    pub fn entries(self) -> Range<usize> {
        self.start..self.start.saturating_add(self.units.saturating_mul(self.columns))
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "layers.{}.{}", self.layer, self.kind)
    }
}

/// `sums = weight · inputs + bias`, with which every layer starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Linear {
    /// Its layer, counted from 0 on the input side.
    pub layer: usize,
    /// The numbers that it takes from each row.
    pub inputs: usize,
    /// The sums that it gives for each row.
    pub units: usize,
    /// The entries of all earlier layers' tensors.
    start: usize,
}

impl Linear {
    /// The map of the first layer.
    pub(super) fn first(inputs: usize, units: usize) -> Self {
        Self { layer: 0, inputs, units, start: 0 }
    }

    /// The map of the next layer.
    pub(super) fn next(self, units: usize) -> Self {
        Self { layer: self.layer + 1, inputs: self.units, units, start: self.bias().entries().end }
    }

    /// Its weights, units × inputs.
    pub fn weight(self) -> Parameter {
        let Self { layer, inputs, units, start } = self;
        Parameter { layer, kind: ParameterKind::Weight, units, columns: inputs, start }
    }

    /// Its biases, as one column.
    pub fn bias(self) -> Parameter {
        let weight = self.weight();
        Parameter { kind: ParameterKind::Bias, columns: 1, start: weight.entries().end, ..weight }
    }

    /// Its tensors, in the order in which a model lists them.
    pub fn parameters(self) -> [Parameter; 2] {
        [self.weight(), self.bias()]
    }
}
