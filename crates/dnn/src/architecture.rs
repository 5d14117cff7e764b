//! What a network is, apart from its weights.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, require};
use crate::limits::{MAX_CLASSES, MAX_HIDDEN_LAYERS, MAX_PARAMETERS, MAX_WIDTH};

/// Defines an enum whose variants have the names that the command line uses.
macro_rules! named {
    ($(#[$doc:meta])* $kind:ident { $($(#[$about:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum $kind {
            $($(#[$about])* #[serde(rename = $name)] $variant,)+
        }

        impl $kind {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $kind {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(Error::Invalid(format!("{name:?} is not one of {}", [$($name),+].join(", ")))),
                }
            }
        }
    };
}

named! {
    /// The function of every hidden unit.
    #[non_exhaustive]
    Activation {
        /// max(z, 0).
        Relu = "relu",
        /// 1 / (1 + e^-z).
        Sigmoid = "sigmoid",
        /// tanh z.
        Tanh = "tanh",
    }
}

named! {
    /// What training minimises.
    #[non_exhaustive]
    Loss {
        /// The mean of ½‖y − o‖².
        Mse = "mse",
        /// The mean of −ln o_y. For classification only.
        CrossEntropy = "cross-entropy",
    }
}

named! {
    /// What the network answers.
    Task {
        /// A softmax over one output per class.
        Classify = "classify",
        /// One linear output.
        Regress = "regress",
    }
}

/// The shape of a network and the functions in it. Call [`validate`](Self::validate) on one read from a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Architecture {
    /// Features per row.
    pub inputs: usize,
    /// Units in each hidden layer. There may be none.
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
        if self.task == Task::Classify {
            require!(
                (2..=MAX_CLASSES).contains(&outputs),
                "a classifier has 2 to {MAX_CLASSES} classes, not {outputs}"
            );
        } else {
            require!(outputs == 1, "a regression has one output, not {outputs}");
            require!(
                [Loss],
                self.loss == Loss::Mse,
                "cross-entropy is a loss for classes: a regression takes mse"
            );
        }
        let count = self.parameters();
        require!(
            [Network],
            count <= MAX_PARAMETERS,
            "{count} weights and biases are past the limit of {MAX_PARAMETERS}"
        );
        Ok(())
    }

    /// The inputs, each hidden width, and the outputs.
    pub fn widths(&self) -> Vec<usize> {
        [&[self.inputs], &self.hidden[..], &[self.outputs]].concat()
    }

    /// The shape (out, in) of each layer's weights, input side first.
    pub fn layer_shapes(&self) -> Vec<(usize, usize)> {
        let widths = self.widths();
        widths.iter().skip(1).zip(&widths).map(|(&units, &fan_in)| (units, fan_in)).collect()
    }

    /// The number of weights and biases.
    pub fn parameters(&self) -> usize {
        let sizes = self
            .layer_shapes()
            .into_iter()
            .map(|(units, fan_in)| units.saturating_mul(fan_in.saturating_add(1)));
        sizes.fold(0, usize::saturating_add)
    }
}
