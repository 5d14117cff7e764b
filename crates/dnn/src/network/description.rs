//! A network as a list of layers, and the order of its two passes.

use veridl_core::fixed::NumberFormat;

use super::activation::Activation;
use super::backend::{Activated, Backend, Backward};
use super::convolution::Convolutions;
use super::head::Head;
use super::hidden::Hidden;
use super::linear::Linear;
use super::parameter::Parameter;

/// The layers of a network, without the values of their weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// The grids that it computes on.
    pub format: NumberFormat,
    hidden: Vec<Hidden>,
    /// The last layer, which has no activation.
    pub output: Linear,
    /// What becomes of the last layer's sums.
    pub head: Head,
}

/// What a forward pass gives.
pub struct Pass<B: Backend> {
    /// What each hidden layer gave, input side first.
    pub hidden: Vec<Activated<B::Values, B::Saved>>,
    /// The last layer's sums, not yet rounded.
    pub sums: B::Sums,
}

impl Network {
    /// Any convolutions, then dense layers of these widths, all with this activation, and then the output layer.
    pub(crate) fn new(
        format: NumberFormat,
        inputs: usize,
        convolutions: Option<&Convolutions>,
        widths: &[usize],
        activation: Activation,
        outputs: usize,
        head: Head,
    ) -> Self {
        let mut hidden: Vec<Hidden> = Vec::new();
        let placed = |hidden: &[Hidden], map: Linear| hidden.last().map_or(map, |below| map.after(below.map));
        let dense = |hidden: &[Hidden], units| {
            placed(hidden, Linear::dense(hidden.last().map_or(inputs, |below| below.map.outputs()), units))
        };
        for (layer, input) in convolutions.into_iter().flat_map(Convolutions::with_inputs) {
            hidden.push(Hidden { map: placed(&hidden, Linear::convolution(layer, input)), activation });
        }
        for &units in widths {
            hidden.push(Hidden { map: dense(&hidden, units), activation });
        }
        Self { format, output: dense(&hidden, outputs), hidden, head }
    }

    /// Each layer's linear map, input side first. The last is [`output`](Self::output).
    pub fn maps(&self) -> impl DoubleEndedIterator<Item = Linear> + Clone {
        self.hidden.iter().map(|layer| layer.map).chain([self.output])
    }

    /// The map that reads the network's inputs.
    pub fn first_map(&self) -> Linear {
        self.maps().next().unwrap_or(self.output)
    }

    /// The activation that follows a map. The output layer has none.
    pub fn activation_after(&self, map: Linear) -> Option<Activation> {
        self.hidden.get(map.layer).map(|layer| layer.activation)
    }

    /// Every tensor, in the order in which a model lists them.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + Clone {
        self.maps().flat_map(Linear::parameters)
    }

    /// The number of weights and biases.
    pub fn entries(&self) -> usize {
        self.output.bias().entries().end
    }

    /// The number of layers, with the output layer.
    pub fn depth(&self) -> usize {
        self.hidden.len() + 1
    }

    /// The sums that a forward pass rounds for each row. The estimates of time and memory count these.
    pub fn units(&self) -> usize {
        self.maps().map(|map| map.units).fold(0, usize::saturating_add)
    }

    /// The multiplications of one row's forward pass. Without a convolution, that is one for each weight and bias.
    pub fn multiplications(&self) -> u64 {
        self.maps().map(Linear::multiplications).fold(0, u64::saturating_add)
    }

    /// The forward pass, up to the head.
    pub fn forward<B: Backend>(&self, backend: &mut B, inputs: &B::Values) -> Result<Pass<B>, B::Error> {
        let sums = backend.linear(self.first_map(), inputs);
        self.forward_from(backend, sums)
    }

    /// The forward pass from the sums of the first map.
    pub fn forward_from<B: Backend>(&self, backend: &mut B, mut sums: B::Sums) -> Result<Pass<B>, B::Error> {
        let mut hidden = Vec::with_capacity(self.hidden.len());
        for (layer, above) in self.hidden.iter().zip(self.maps().skip(1)) {
            let activated = layer.forward(backend, sums)?;
            sums = backend.linear(above, &activated.values);
            hidden.push(activated);
        }
        Ok(Pass { hidden, sums })
    }

    /// Backpropagation from the output layer's error signals. Gives every layer's, input side first.
    ///
    /// The gradient of a map is `δ ⊗ inputs`, summed over the rows and the positions. That sum is left to the caller.
    pub fn backward<B: Backward>(
        &self,
        backend: &mut B,
        forward: &[Activated<B::Values, B::Saved>],
        output_signals: B::Signals,
    ) -> Result<Vec<B::Signals>, B::Error> {
        let mut signals = Vec::new();
        if !self.hidden.is_empty() {
            let sums = backend.linear_backward(self.output, &output_signals);
            signals = self.backward_from(backend, forward, sums)?;
        }
        signals.push(output_signals);
        Ok(signals)
    }

    /// Backpropagation from the sums that the output layer passes back. Gives each hidden layer's error signals.
    pub fn backward_from<B: Backward>(
        &self,
        backend: &mut B,
        forward: &[Activated<B::Values, B::Saved>],
        mut sums: B::Sums,
    ) -> Result<Vec<B::Signals>, B::Error> {
        let mut signals = Vec::with_capacity(self.depth());
        let mut layers = self.hidden.iter().zip(forward);
        // Nothing is passed back to the inputs, so the first layer stands apart.
        let Some((first, first_forward)) = layers.next() else { return Ok(signals) };
        for (layer, forward) in layers.rev() {
            let own = layer.backward(backend, sums, forward)?;
            sums = backend.linear_backward(layer.map, &own);
            signals.push(own);
        }
        signals.push(first.backward(backend, sums, first_forward)?);
        signals.reverse();
        Ok(signals)
    }
}
