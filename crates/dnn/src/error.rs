//! What can go wrong in a computation.

use std::fmt;

use veridl_core::fixed::Grid;

/// Why a computation has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The arguments do not fit each other. The text says which, and how.
    #[error("{0}")]
    Invalid(String),
    /// A term is past its limit.
    #[error("{reason}")]
    BadTerm {
        /// The terms that can be changed to mend it.
        at_fault: &'static [Term],
        /// The limit, and the value that is past it.
        reason: String,
    },
    /// A value left its range.
    #[error(transparent)]
    Diverged(#[from] Divergence),
    /// A value left its range in a training of fixed steps, which has no way round it.
    #[error("step {} of {steps} diverged: {cause}", step + 1)]
    StepDiverged {
        /// The step, counted from 0.
        step: usize,
        /// The steps in all.
        steps: usize,
        /// The value.
        cause: Divergence,
    },
}

/// A term that the owner chooses. An error names it, and each front end spells it as its own flag or keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "each is the field of that name in the terms")]
pub enum Term {
    Epochs,
    BatchSize,
    Network,
    LearningRate,
    WeightDecay,
    MinScore,
    Momentum,
    Loss,
    Threshold,
    MaxLoss,
}

impl Error {
    /// The terms that can be changed to mend this.
    pub fn at_fault(&self) -> &'static [Term] {
        match self {
            Self::BadTerm { at_fault, .. } => at_fault,
            Self::Invalid(_) | Self::Diverged(_) | Self::StepDiverged { .. } => &[],
        }
    }
}

/// Returns an error with a formatted message unless the condition holds: [`Error::BadTerm`] if a list of
/// [`Term`]s comes first, and otherwise [`Error::Invalid`].
macro_rules! require {
    ([$($term:ident),+], $condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            let at_fault = &[$($crate::error::Term::$term),+];
            return Err($crate::error::Error::BadTerm { at_fault, reason: format!($($message)+) });
        }
    };
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;

/// A kind of value that has a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// z of a hidden layer, or a classifier's logit.
    WeightedSum,
    /// A regression's output.
    Output,
    /// g = Σ δ·w of a hidden layer.
    ErrorSignal,
    /// A weight after a step.
    Weight,
    /// A bias after a step.
    Bias,
}

/// The range that one kind of value must keep to in one layer.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) quantity: Quantity,
    pub(crate) layer: usize,
    pub(crate) grid: Grid,
}

impl Range {
    /// The error for a `value` that is outside it.
    #[cold]
    pub(crate) fn left(self, row: Option<usize>, unit: usize, value: i128) -> Divergence {
        let Self { quantity, layer, grid } = self;
        let value = value as f64 / f64::from(grid.one());
        Divergence { quantity, layer, row, unit, value, limit: grid.limit() }
    }
}

/// A value past its range. Positions count from 0, though the message counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub struct Divergence {
    /// What kind of value it is.
    pub quantity: Quantity,
    /// The layer that it belongs to.
    pub layer: usize,
    /// The row among those passed in; `None` for a weight or bias.
    pub row: Option<usize>,
    /// The unit of that layer.
    pub unit: usize,
    /// The value, as a real number.
    pub value: f64,
    /// The size that it had to stay below.
    pub limit: u32,
}

impl Divergence {
    /// This divergence, with its row renumbered from a chunk's to the table's.
    pub(crate) fn renumbered(self, table_row: impl FnOnce(usize) -> usize) -> Self {
        Self { row: self.row.map(table_row), ..self }
    }
}

impl fmt::Display for Divergence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.quantity {
            Quantity::WeightedSum => "the weighted sum",
            Quantity::Output => "the output",
            Quantity::ErrorSignal => "the error signal",
            Quantity::Weight => "a weight",
            Quantity::Bias => "the bias",
        };
        write!(f, "{name} of unit {} in layer {}", self.unit + 1, self.layer + 1)?;
        if let Some(row) = self.row {
            write!(f, " on row {}", row + 1)?;
        }
        write!(f, " reached {:.1}, outside ±{}", self.value, self.limit)
    }
}
