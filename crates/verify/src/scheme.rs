//! The schemes.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::names::{ParseError, by_name};

/// How the claim is proved. All schemes prove the same E1 and E2.
// The terms hold a variant's position, so a new one goes last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Scheme {
    /// The paper's O-VeriDL: one digest for each distinct value. It does not hide the rows.
    Pairing,
    /// The paper's B-VeriDL: one digest for each cell. It does not hide the rows.
    PairingBasic,
    /// Zero knowledge: the proof hides the rows, and stays small.
    #[default]
    Zk,
}

/// Schemes that share their code. Unlike [`Scheme`], it can be matched in full from any crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `zk`.
    Zk,
    /// `pairing` and `pairing-basic`.
    Pairing,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[Self::Zk, Self::Pairing, Self::PairingBasic];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Zk => "zk",
            Self::Pairing => "pairing",
            Self::PairingBasic => "pairing-basic",
        }
    }

    /// Whether whoever holds a proof can recover the rows from it.
    pub fn reveals_rows(self) -> bool {
        self.family() == Family::Pairing
    }

    #[doc(hidden)]
    pub const fn family(self) -> Family {
        match self {
            Self::Zk => Family::Zk,
            Self::Pairing | Self::PairingBasic => Family::Pairing,
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Scheme {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        by_name(name, ("schemes", Self::ALL), Self::name)
    }
}
