//! The schemes.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use crate::names::ParseError;

/// How the claim is proved. All schemes prove the same E1 and E2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = ParseError, parse_err_fn = no_such_scheme)]
#[non_exhaustive]
pub enum Scheme {
    /// Zero knowledge: the proof hides the rows, and stays small.
    #[default]
    Zk,
    /// The paper's O-VeriDL: one digest for each distinct value. It does not hide the rows.
    Pairing,
    /// The paper's B-VeriDL: one digest for each cell. It does not hide the rows.
    PairingBasic,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether whoever holds a proof can recover the rows from it.
    pub fn reveals_rows(self) -> bool {
        match self {
            Self::Zk => false,
            Self::Pairing | Self::PairingBasic => true,
        }
    }
}

fn no_such_scheme(_: &str) -> ParseError {
    ParseError::listing("schemes", Scheme::ALL)
}
