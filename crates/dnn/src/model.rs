//! A network's weights.

use ndarray::{ArrayView2, ArrayViewMut2};
use sha2::{Digest, Sha256};
use veridl_core::fixed::{Grid, NumberFormat};

use crate::architecture::Architecture;
use crate::error::{Error, require};
use crate::network::{Activation, Linear, Parameter};
use crate::random::Stream;
use crate::tensors::Tensors;

/// A valid architecture with weights of its shape, all in range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(crate) architecture: Architecture,
    pub(crate) layers: Vec<Tensors<i32>>,
}

impl Model {
    /// The grid of every model's weights and biases.
    pub const GRID: Grid = NumberFormat::WIDE.weight;

    /// Checks the architecture, and the layers' shapes and ranges.
    pub fn new(architecture: &Architecture, mut layers: Vec<Tensors<i32>>) -> Result<Self, Error> {
        architecture.validate()?;
        let network = architecture.network();
        let depth = network.depth();
        require!(layers.len() == depth, "the network has {depth} layers, not {}", layers.len());
        for (layer, map) in layers.iter_mut().zip(network.maps()) {
            let number = map.layer + 1;
            require!(
                layer.fits(map),
                "layer {number} must have {} units of {} inputs",
                map.filters,
                map.weight().columns
            );
            let in_range = entries(layer).all(|value| Self::GRID.check(value.into()).is_some());
            require!(in_range, "layer {number} has a weight or bias outside ±{}", Self::GRID.limit());
            layer.weight = layer.weight.as_standard_layout().into_owned();
            layer.bias = layer.bias.as_standard_layout().into_owned();
        }
        Ok(Self { architecture: architecture.clone(), layers })
    }

    /// The model whose [`parameters`](Self::parameters) are these.
    pub fn from_parameters(architecture: &Architecture, parameters: &[i32]) -> Result<Self, Error> {
        architecture.validate()?;
        let count = architecture.parameters();
        require!(parameters.len() == count, "the network has {count} parameters, not {}", parameters.len());
        let mut layers: Vec<_> = architecture.network().maps().map(Tensors::zeros).collect();
        let slots = layers.iter_mut().flat_map(Tensors::matrices_mut).flatten();
        slots.zip(parameters).for_each(|(slot, &value)| *slot = value);
        Self::new(architecture, layers)
    }

    /// W0: uniform random weights and zero biases, the same for a seed on every machine.
    pub fn from_seed(architecture: &Architecture, seed: u64) -> Result<Self, Error> {
        architecture.validate()?;
        let network = architecture.network();
        let layer = |map: Linear| {
            // Glorot's limit is gain · √(6 / (inputs + units)). A convolution counts each channel once for each offset.
            let gain_squared = u64::from(network.activation_after(map).map_or(1, Activation::gain_squared));
            let scaled = (6 * gain_squared) << (2 * Self::GRID.fraction_bits());
            let limit = (scaled / ((map.channels + map.filters) * map.windows.offsets()) as u64).isqrt();
            let (mut stream, mut layer) =
                (Stream::new("weights", seed, map.layer as u64), Tensors::zeros(map));
            layer
                .weight
                .iter_mut()
                .for_each(|weight| *weight = stream.below(2 * limit + 1) as i32 - limit as i32);
            layer
        };
        Ok(Self { architecture: architecture.clone(), layers: network.maps().map(layer).collect() })
    }

    /// The architecture.
    pub fn architecture(&self) -> &Architecture {
        &self.architecture
    }

    /// The layers in standard layout, input side first. The last is the output layer.
    pub fn layers(&self) -> &[Tensors<i32>] {
        &self.layers
    }

    /// Each tensor as a matrix, in the order of [`Network::parameters`](crate::Network::parameters).
    pub fn matrices(&self) -> impl Iterator<Item = ArrayView2<'_, i32>> {
        self.layers.iter().flat_map(Tensors::matrices)
    }

    pub(crate) fn matrices_mut(&mut self) -> impl Iterator<Item = ArrayViewMut2<'_, i32>> {
        self.layers.iter_mut().flat_map(Tensors::matrices_mut)
    }

    /// One tensor as a matrix.
    ///
    /// # Panics
    /// If the parameter is of a deeper network than this model's.
    #[expect(clippy::indexing_slicing, reason = "a back end is only asked for its own network's parameters")]
    pub fn matrix(&self, parameter: Parameter) -> ArrayView2<'_, i32> {
        self.layers[parameter.layer].matrix(parameter.kind)
    }

    /// Every entry of [`matrices`](Self::matrices), each matrix by rows.
    pub fn parameters(&self) -> impl Iterator<Item = i32> {
        self.layers.iter().flat_map(entries)
    }

    /// SHA-256 of the shape and the weights, however a file spells them.
    ///
    /// It hashes `veridl weights`, the number of layers, then the rows and columns of each layer's weights, those
    /// weights by rows, and its biases. Counts take 8 bytes and parameters 4, little-endian.
    pub fn sha256(&self) -> [u8; 32] {
        let mut hash = Sha256::new_with_prefix("veridl weights");
        hash.update((self.layers.len() as u64).to_le_bytes());
        for layer in &self.layers {
            layer.weight.shape().iter().for_each(|&size| hash.update((size as u64).to_le_bytes()));
            hash.update(entries(layer).flat_map(i32::to_le_bytes).collect::<Vec<u8>>());
        }
        hash.finalize().into()
    }
}

fn entries(layer: &Tensors<i32>) -> impl Iterator<Item = i32> {
    layer.weight.iter().chain(&layer.bias).copied()
}
