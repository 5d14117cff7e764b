//! A hidden layer: a dense map or a convolution, the pooling if it has any, and an activation.

use super::activation::Activation;
use super::backend::{Activated, Activating, Backend, Backward};
use super::linear::Linear;

/// `a = activation(the largest of each pooling window of (weight · inputs + bias))`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Hidden {
    pub(super) map: Linear,
    pub(super) activation: Activation,
}

impl Hidden {
    /// From the sums of its map to its activations.
    pub(super) fn forward<B: Backend>(self, backend: &mut B, sums: B::Sums) -> Activating<B> {
        backend.activate(self.map, sums, self.activation)
    }

    /// From the sums that the layer above passes back, to the error signals on the sums of its own map.
    pub(super) fn backward<B: Backward>(
        self,
        backend: &mut B,
        sums: B::Sums,
        forward: &Activated<B::Values, B::Saved>,
    ) -> Result<B::Signals, B::Error> {
        backend.activate_backward(self.map, sums, self.activation, &forward.saved)
    }
}
