//! The operations that layers are made of. Each way to run a network implements them once.

use super::activation::Activation;
use super::linear::Linear;

/// What a hidden layer gives in a forward pass.
pub struct Activated<Values, Saved> {
    /// The activations a, which are the next layer's inputs.
    pub values: Values,
    /// What the backward pass needs to find the activation's slope, and the sums that pooling kept.
    pub saved: Saved,
}

/// The result of a hidden layer's forward pass on a back end.
pub type Activating<B> =
    Result<Activated<<B as Backend>::Values, <B as Backend>::Saved>, <B as Backend>::Error>;

/// The operations of a forward pass.
pub trait Backend {
    /// A layer's inputs or activations.
    type Values;
    /// The result of a linear map, before it is rounded.
    type Sums;
    /// See [`Activated::saved`].
    type Saved;
    /// Why a pass stops. In integers, that is a value that left its range.
    type Error;

    /// `weight · inputs + bias`.
    fn linear(&mut self, map: Linear, inputs: &Self::Values) -> Self::Sums;

    /// Rounds the sums of `map`, keeps the first of the largest in each pooling window, and applies `function`. These
    /// are one operation because a circuit gets a ReLU's sign and a window's order from the rounding.
    fn activate(&mut self, map: Linear, sums: Self::Sums, function: Activation) -> Activating<Self>;
}

/// The operations that backpropagation adds.
pub trait Backward: Backend {
    /// The error signals δ of a layer: one for each sum of its map.
    type Signals;

    /// `weightᵀ · signals`, for the error signals of the layer of `map`: one sum for each of its inputs.
    fn linear_backward(&mut self, map: Linear, signals: &Self::Signals) -> Self::Sums;

    /// The error signals δ of the layer of `map`: rounds the sums from the layer above, and multiplies them by the
    /// slope that `function` had in the forward pass. Within a pooling window, only the sum that was kept gets one.
    fn activate_backward(
        &mut self,
        map: Linear,
        sums: Self::Sums,
        function: Activation,
        saved: &Self::Saved,
    ) -> Result<Self::Signals, Self::Error>;
}
