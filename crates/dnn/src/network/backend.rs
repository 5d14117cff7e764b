//! The operations that layers are made of. Each way to run a network implements them once.

use super::activation::Activation;
use super::parameter::Linear;

/// What a hidden layer gives in a forward pass.
pub struct Activated<Values, Saved> {
    /// The activations a, which are the next layer's inputs.
    pub values: Values,
    /// What the backward pass needs to find the activation's slope.
    pub saved: Saved,
}

/// The result of a hidden layer's forward pass on a back end.
pub type Activating<B> =
    Result<Activated<<B as Backend>::Values, <B as Backend>::Saved>, <B as Backend>::Error>;

/// The operations of a forward pass.
pub trait Backend {
    /// A layer's inputs, activations or error signals.
    type Values;
    /// The result of a linear map, before it is rounded.
    type Sums;
    /// See [`Activated::saved`].
    type Saved;
    /// Why a pass stops. In integers, that is a value that left its range.
    type Error;

    /// `weight · inputs + bias`.
    fn linear(&mut self, map: Linear, inputs: &Self::Values) -> Self::Sums;

    /// Rounds the sums of `map`, and applies `function`. The two are one operation because a circuit gets a ReLU's
    /// sign from the rounding.
    fn activate(&mut self, map: Linear, sums: Self::Sums, function: Activation) -> Activating<Self>;
}

/// The operations that backpropagation adds.
pub trait Backward: Backend {
    /// `weightᵀ · signals`, for the error signals δ of the layer of `map`.
    fn linear_backward(&mut self, map: Linear, signals: &Self::Values) -> Self::Sums;

    /// The error signals δ of the layer of `map`: rounds the sums from the layer above, and multiplies them by the
    /// slope that `function` had in the forward pass.
    fn activate_backward(
        &mut self,
        map: Linear,
        sums: Self::Sums,
        function: Activation,
        saved: &Self::Saved,
    ) -> Result<Self::Values, Self::Error>;
}
