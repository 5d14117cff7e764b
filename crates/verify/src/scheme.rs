//! What a proof shows, and the schemes that prove it.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use crate::names::ParseError;

/// What a proof shows. Only the signed terms select it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case", parse_err_ty = ParseError, parse_err_fn = no_such_claim)]
#[non_exhaustive]
pub enum Claim {
    /// The model's loss E1 on the signed rows, and its loss E2 after one more step.
    /// It does not show how the model was made, so a server may have stopped early or planted a backdoor.
    Convergence,
    /// Every step from the first weights to the model, and those losses unless the job skips them. It needs the `zk` scheme.
    #[default]
    Training,
}

impl Claim {
    /// Every claim.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether a proof of this claim shows all that `other` does.
    pub fn includes(self, other: Self) -> bool {
        self == other || other == Self::Convergence
    }
}

fn no_such_claim(_: &str) -> ParseError {
    ParseError::listing("claims", Claim::ALL)
}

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
