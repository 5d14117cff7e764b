//! The functions of hidden units.

use strum::{Display, EnumString, VariantArray};

use super::names::unknown;
use crate::curve::Curve;
use crate::error::Error;

/// The function of every hidden unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown::<Activation>)]
pub enum Activation {
    /// max(z, 0).
    Relu,
    /// 1 / (1 + e^-z).
    Sigmoid,
    /// tanh z.
    Tanh,
}

/// How an activation and its slope are computed in integers.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// `a = max(z, 0)`. The slope is 1 where `a > 0`, and 0 elsewhere.
    Rectifier,
    /// `a = curve(z)`, which rises from `floor` to 1. The slope is `(a − floor)·(1 − a)`.
    Tabulated {
        /// The table of the function.
        curve: &'static Curve,
        /// The whole number that the function nears for large negative `z`.
        floor: i32,
    },
}

impl Activation {
    /// Every activation.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// How it is computed in integers.
    pub fn form(self) -> Form {
        match self {
            Self::Relu => Form::Rectifier,
            Self::Sigmoid => Form::Tabulated { curve: Curve::sigmoid(), floor: 0 },
            Self::Tanh => Form::Tabulated { curve: Curve::tanh(), floor: -1 },
        }
    }

    /// The factor by which it divides the variance of small sums. The first weights make up for that.
    pub fn gain_squared(self) -> u32 {
        match self {
            Self::Relu => 2,
            Self::Sigmoid => 16,
            Self::Tanh => 1,
        }
    }
}
