//! A network's weights.

use ndarray::{Array1, Array2};
use sha2::{Digest, Sha256};
use veridl_core::fixed::{Grid, WEIGHT_BITS};

use crate::architecture::{Activation, Architecture};
use crate::error::{Error, require};
use crate::random::Stream;

/// One layer's parameters, on [`Grid::WEIGHT`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer {
    /// [out, in].
    pub weight: Array2<i32>,
    /// One for each unit.
    pub bias: Array1<i32>,
}

/// A valid architecture with weights of its shape, all in range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(crate) architecture: Architecture,
    pub(crate) layers: Vec<Layer>,
}

impl Model {
    /// Checks the architecture, and the layers' shapes and ranges.
    #[doc(hidden)]
    pub fn new(architecture: &Architecture, mut layers: Vec<Layer>) -> Result<Self, Error> {
        architecture.validate()?;
        let shapes = architecture.layer_shapes();
        require!(
            layers.len() == shapes.len(),
            "the network has {} layers, not {}",
            shapes.len(),
            layers.len()
        );
        for (number, (layer, shape)) in (1..).zip(layers.iter_mut().zip(shapes)) {
            let fits = layer.weight.dim() == shape && layer.bias.len() == shape.0;
            require!(fits, "layer {number} must have {} units of {} inputs", shape.0, shape.1);
            let in_range = layer.parameters().all(|value| Grid::WEIGHT.check(value.into()).is_some());
            require!(in_range, "layer {number} has a weight or bias outside ±{}", Grid::WEIGHT.limit());
            layer.weight = layer.weight.as_standard_layout().into_owned();
            layer.bias = layer.bias.as_standard_layout().into_owned();
        }
        Ok(Self { architecture: architecture.clone(), layers })
    }

    /// W0: uniform random weights and zero biases, the same for a seed on every machine.
    #[doc(hidden)]
    pub fn from_seed(architecture: &Architecture, seed: u64) -> Result<Self, Error> {
        architecture.validate()?;
        let layer = |(index, (units, fan_in)): (usize, (usize, usize))| {
            let is_hidden = index < architecture.hidden.len();
            // Glorot's limit is √(6 / (in + out)). A ReLU passes half the variance, and a sigmoid a sixteenth.
            let gain_squared = match architecture.activation {
                Activation::Relu if is_hidden => 2,
                Activation::Sigmoid if is_hidden => 16,
                _ => 1,
            };
            let limit = (((6 * gain_squared) << (2 * WEIGHT_BITS)) / (fan_in + units) as u64).isqrt();
            let mut stream = Stream::new("weights", seed, index as u64);
            let draw = || stream.below(2 * limit + 1) as i32 - limit as i32;
            Layer { weight: Array2::from_shape_simple_fn((units, fan_in), draw), bias: Array1::zeros(units) }
        };
        let layers = architecture.layer_shapes().into_iter().enumerate().map(layer).collect();
        Ok(Self { architecture: architecture.clone(), layers })
    }

    /// The architecture.
    pub fn architecture(&self) -> &Architecture {
        &self.architecture
    }

    /// The layers in standard layout, input side first. The last is the output layer.
    #[doc(hidden)]
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// Layer by layer: each unit's weights, then the layer's biases.
    #[doc(hidden)]
    pub fn parameters(&self) -> impl Iterator<Item = i32> {
        self.layers.iter().flat_map(Layer::parameters)
    }

    /// SHA-256 of the shape and the weights, however a file spells them.
    ///
    /// It hashes `veridl weights`, the number of layers, then each layer's units, inputs, weights by rows and
    /// biases. Counts take 8 bytes and parameters 4, little-endian.
    pub fn sha256(&self) -> [u8; 32] {
        let mut hash = Sha256::new_with_prefix("veridl weights");
        hash.update((self.layers.len() as u64).to_le_bytes());
        for layer in &self.layers {
            layer.weight.shape().iter().for_each(|&size| hash.update((size as u64).to_le_bytes()));
            hash.update(layer.parameters().flat_map(i32::to_le_bytes).collect::<Vec<u8>>());
        }
        hash.finalize().into()
    }
}

impl Layer {
    fn parameters(&self) -> impl Iterator<Item = i32> {
        self.weight.iter().chain(&self.bias).copied()
    }
}
