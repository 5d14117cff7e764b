//! The schemes, and the only place where code chooses among them.

use std::fmt;
use std::str::FromStr;

use ark_bls12_381::G1Affine;
use serde::{Deserialize, Serialize};
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Evaluation, Model, Rows};

use crate::certify::CertifyError;
use crate::files::Job;
use crate::pairing::{self, PairingError};
use crate::progress::Progress;
use crate::statement::Statement;
use crate::terms::{Distinct, ParseError, Terms, Warning};

/// How the claim is proved. All schemes prove the same E1 and E2.
// The terms hold a variant's position, so a new one goes last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scheme {
    /// The paper's O-VeriDL: one digest for each distinct value. It does not hide the rows.
    #[default]
    Pairing,
    /// The paper's B-VeriDL: one digest for each cell. It does not hide the rows.
    PairingBasic,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[Self::Pairing, Self::PairingBasic];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pairing => "pairing",
            Self::PairingBasic => "pairing-basic",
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
        Self::ALL.iter().copied().find(|scheme| scheme.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|scheme| scheme.name()).collect();
            ParseError(format!("the schemes are {}", names.join(", ")))
        })
    }
}

/// Which of a scheme's checks a proof fails.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SchemeError {
    /// A check of `pairing` or `pairing-basic`.
    #[error(transparent)]
    Pairing(#[from] PairingError),
}

pub(crate) fn warnings(scheme: Scheme) -> Vec<Warning> {
    match scheme {
        Scheme::Pairing => vec![Warning::RowsNotHidden],
        Scheme::PairingBasic => vec![Warning::RowsNotHidden, Warning::SmallJobsOnly],
    }
}

/// What the terms say of the rows' values.
pub(crate) fn distinct(terms: &Terms, rows: &Rows) -> Distinct {
    match terms.scheme {
        Scheme::Pairing | Scheme::PairingBasic => pairing::distinct(terms, rows),
    }
}

/// Whether [`distinct`] could have given what the terms say.
pub(crate) fn distinct_is_possible(terms: &Terms) -> bool {
    match terms.scheme {
        Scheme::Pairing | Scheme::PairingBasic => pairing::distinct_is_possible(terms),
    }
}

/// How many commitments `signature.bin` holds.
pub(crate) fn commitment_count(terms: &Terms) -> usize {
    match terms.scheme {
        Scheme::Pairing | Scheme::PairingBasic => 0,
    }
}

/// The length of a proof's body, or a bound on it.
pub(crate) fn body_bytes(terms: &Terms) -> u64 {
    match terms.scheme {
        Scheme::Pairing | Scheme::PairingBasic => pairing::body_bytes(terms),
    }
}

/// The owner's part: the signature γ on the rows, and the commitments that go with it.
pub(crate) fn sign_rows(
    terms: &Terms,
    rows: &Rows,
    _blinding: &[u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    match terms.scheme {
        Scheme::Pairing | Scheme::PairingBasic => {
            (pairing::sign_rows(terms, rows, key, progress), Vec::new())
        }
    }
}

/// The server's part: a proof's body. It leaves `transcript` as [`verify`] will.
pub(crate) fn prove(
    job: &Job,
    model: &Model,
    evaluation: &Evaluation,
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<Vec<u8>, CertifyError> {
    match job.terms().scheme {
        Scheme::Pairing | Scheme::PairingBasic => {
            Ok(pairing::prove(job, model, evaluation, transcript, progress)?)
        }
    }
}

/// The verifier's part: that `body` has the right length, that γ holds, and that E1 and E2 are true of what γ signs.
pub(crate) fn verify(
    statement: &Statement,
    body: &[u8],
    transcript: &mut Transcript,
    progress: Progress,
) -> Result<(), SchemeError> {
    match statement.terms().scheme {
        Scheme::Pairing | Scheme::PairingBasic => Ok(pairing::verify(statement, body, transcript, progress)?),
    }
}
