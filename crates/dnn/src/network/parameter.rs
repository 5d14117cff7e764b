//! The tensors that training changes.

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
    /// Its rows: one for each unit of a dense layer, or each filter of a convolution.
    pub units: usize,
    /// Its columns: one for each number that a row multiplies. A filter's go by channel, and within that by offset.
    pub columns: usize,
    /// The height and width of a filter, if these are a convolution's weights.
    pub kernel: Option<[usize; 2]>,
    /// The entries of all tensors before it. A model's entries are listed tensor by tensor, and each by rows.
    pub(super) start: usize,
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
        match (self.kind, self.kernel) {
            (ParameterKind::Weight, Some([height, width])) => {
                vec![self.units, self.channels(), height, width]
            }
            (ParameterKind::Weight, None) => vec![self.units, self.columns],
            (ParameterKind::Bias, _) => vec![self.units],
        }
    }

    /// The columns that it has for each channel: the pixels of a filter, or else 1.
    pub fn offsets(self) -> usize {
        self.kernel.map_or(1, |[height, width]| height * width)
    }

    /// The channels that it reads. Each input of a dense layer is one, and so is the constant of a bias.
    pub fn channels(self) -> usize {
        self.columns / self.offsets()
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
