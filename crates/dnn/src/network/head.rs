//! What follows the last layer: how its sums become an answer, and how that answer is judged.

use strum::{Display, EnumString, VariantArray};
use veridl_core::fixed::{Grid, NumberFormat};

use super::names::unknown;
use crate::error::Error;

/// What training minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown::<Loss>)]
pub enum Loss {
    /// The mean of ½‖y − o‖².
    Mse,
    /// The mean of −ln o_y. For classification only.
    CrossEntropy,
}

impl Loss {
    /// Every loss.
    pub const ALL: &[Self] = Self::VARIANTS;
}

/// What the network answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown::<Task>)]
pub enum Task {
    /// A softmax over one output per class.
    Classify,
    /// One linear output.
    Regress,
}

impl Task {
    /// Every task.
    pub const ALL: &[Self] = Self::VARIANTS;
}

/// A task with a loss that suits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// The one rounded sum is the answer, and its loss is the squared error.
    Value,
    /// The rounded sums are logits, and the answer is their softmax.
    Softmax(Loss),
}

impl Head {
    /// The grid that the last layer's sums are rounded to.
    pub fn grid(self, format: NumberFormat) -> Grid {
        match self {
            Self::Value => format.data,
            Self::Softmax(_) => format.signal,
        }
    }
}
