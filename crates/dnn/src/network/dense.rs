//! A hidden layer in which every unit reads every input: PyTorch's `nn.Linear`, followed by an activation.

use super::activation::Activation;
use super::backend::{Activated, Activating, Backend, Backward};
use super::parameter::Linear;

/// `a = activation(weight · inputs + bias)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dense {
    pub(super) map: Linear,
    pub(super) activation: Activation,
}

impl Dense {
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
    ) -> Result<B::Values, B::Error> {
        backend.activate_backward(self.map, sums, self.activation, &forward.saved)
    }
}
