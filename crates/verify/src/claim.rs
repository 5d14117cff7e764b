//! What a proof shows.

use std::fmt;
use std::str::FromStr;

use crate::names::{ParseError, by_name};

/// What a proof shows. Only the signed terms select it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The model's loss E1 on the signed rows, and its loss E2 after one more step.
    /// It does not show how the model was made, so a server may have stopped early or planted a backdoor.
    Convergence,
    /// That, and every step from the first weights to the model. It needs the `zk` scheme.
    #[default]
    Training,
}

impl Claim {
    /// Every claim.
    pub const ALL: &[Self] = &[Self::Convergence, Self::Training];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Convergence => "convergence",
            Self::Training => "training",
        }
    }

    /// Whether a proof of this claim shows all that `other` does.
    pub fn includes(self, other: Self) -> bool {
        self == other || other == Self::Convergence
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Claim {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        by_name(name, ("claims", Self::ALL), Self::name)
    }
}
