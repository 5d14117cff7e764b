//! What a proof shows.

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
    /// Those losses, and every step from the first weights to the model. It needs the `zk` scheme.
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
