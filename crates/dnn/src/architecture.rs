//! A network as its owner orders it: the sizes of its layers, and its functions.

use veridl_core::fixed::NumberFormat;

use crate::error::{Error, require};
use crate::limits::{
    MAX_CLASSES, MAX_HIDDEN_LAYERS, MAX_MULTIPLICATIONS, MAX_PARAMETERS, MAX_ROWS, MAX_WIDTH,
};
use crate::network::{Activation, Convolutions, Head, Layers, Loss, Network, Task};

/// The shape of a network and the functions in it. Call [`validate`](Self::validate) on one read from a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Architecture {
    /// Features per row.
    pub inputs: usize,
    /// The first layers of a convolutional network, and the picture that the inputs are.
    pub convolutions: Option<Convolutions>,
    /// Units in each dense hidden layer. There may be none.
    pub hidden: Vec<usize>,
    /// The number of classes, or 1 for a regression.
    pub outputs: usize,
    /// The function of the hidden units.
    pub activation: Activation,
    /// Classification or regression.
    pub task: Task,
    /// The loss.
    pub loss: Loss,
}

impl Architecture {
    /// Checks that the parts agree and are within the [limits](crate::limits).
    pub fn validate(&self) -> Result<(), Error> {
        let Self { inputs, outputs, .. } = *self;
        let depth = self.hidden.len();
        require!((1..=MAX_WIDTH).contains(&inputs), "a network takes 1 to {MAX_WIDTH} inputs, not {inputs}");
        self.convolutions.as_ref().map_or(Ok(()), |convolutions| convolutions.validate(inputs))?;
        require!(
            [Network],
            depth <= MAX_HIDDEN_LAYERS,
            "{depth} hidden layers are past the limit of {MAX_HIDDEN_LAYERS}"
        );
        for width in &self.hidden {
            require!(
                [Network],
                (1..=MAX_WIDTH).contains(width),
                "a hidden layer has 1 to {MAX_WIDTH} units, not {width}"
            );
        }
        match self.task {
            Task::Classify => {
                require!(
                    (2..=MAX_CLASSES).contains(&outputs),
                    "a classifier has 2 to {MAX_CLASSES} classes, not {outputs}"
                );
            }
            Task::Regress => {
                require!(outputs == 1, "a regression has one output, not {outputs}");
                require!(
                    [Loss],
                    self.loss == Loss::Mse,
                    "{} is a loss for classes: a regression takes mse",
                    self.loss
                );
            }
        }
        let count = self.parameters();
        require!(
            [Network],
            count <= MAX_PARAMETERS,
            "{count} weights and biases are past the limit of {MAX_PARAMETERS}"
        );
        let work = self.network().multiplications();
        require!(
            [Network],
            work <= MAX_MULTIPLICATIONS,
            "{work} multiplications for each picture are past the limit of {MAX_MULTIPLICATIONS}"
        );
        Ok(())
    }

    /// The most rows in one step. A gradient sum has a term for each row and position, and at most [`MAX_ROWS`] terms.
    pub fn max_batch_size(&self) -> usize {
        MAX_ROWS / self.network().maps().map(|map| map.windows.positions()).fold(1, usize::max)
    }

    /// Checks that one step can take so many rows.
    pub(crate) fn check_batch(&self, rows: usize) -> Result<(), Error> {
        let most = self.max_batch_size();
        let reason = if most < MAX_ROWS { " with convolutions of this size" } else { "" };
        require!(
            [BatchSize],
            (1..=most).contains(&rows),
            "the batch size must be from 1 to {most}{reason}, not {rows}"
        );
        Ok(())
    }

    /// The hidden layers, as the owner spells them.
    pub fn layers(&self) -> Layers {
        let convolutions = self.convolutions.as_ref().map(|own| own.layers.clone()).unwrap_or_default();
        Layers { convolutions, dense: self.hidden.clone() }
    }

    /// The inputs, each dense hidden layer's units, and the outputs.
    pub fn widths(&self) -> Vec<usize> {
        [&[self.inputs], &self.hidden[..], &[self.outputs]].concat()
    }

    /// The number format that it computes in.
    pub fn format(&self) -> NumberFormat {
        NumberFormat::WIDE
    }

    /// Its layers and their tensors.
    pub fn network(&self) -> Network {
        let head = match self.task {
            Task::Classify => Head::Softmax(self.loss),
            Task::Regress => Head::Value,
        };
        let Self { inputs, ref convolutions, ref hidden, activation, outputs, .. } = *self;
        Network::new(self.format(), inputs, convolutions.as_ref(), hidden, activation, outputs, head)
    }

    /// The number of weights and biases.
    pub fn parameters(&self) -> usize {
        self.network().entries()
    }
}
