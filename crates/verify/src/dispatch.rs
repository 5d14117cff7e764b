//! The schemes, and the only place where code chooses among them.

use std::fmt;
use std::str::FromStr;

use ark_bls12_381::G1Affine;
use serde::{Deserialize, Serialize};
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::transcript::Transcript;
use veridl_dnn::{Evaluation, Model, Recipe, Rows};

use crate::aids::Aids;
use crate::certify::CertifyError;
use crate::files::Job;
use crate::needs::ProverNeeds;
use crate::pairing::{self, PairingError};
use crate::progress::Progress;
use crate::statement::Statement;
use crate::terms::{Distinct, ParseError, Terms, TermsError, Warning};
use crate::zk::{self, ZkError};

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
    /// A check of `zk`.
    #[error(transparent)]
    Zk(#[from] ZkError),
}

pub(crate) fn warnings(scheme: Scheme) -> Vec<Warning> {
    match scheme {
        Scheme::Zk => Vec::new(),
        Scheme::Pairing => vec![Warning::RowsNotHidden],
        Scheme::PairingBasic => vec![Warning::RowsNotHidden, Warning::SmallJobsOnly],
    }
}

/// The scheme's own limits on a valid recipe.
pub(crate) fn check_size(scheme: Scheme, recipe: &Recipe, rows: usize) -> Result<(), TermsError> {
    match scheme {
        Scheme::Zk => zk::check_size(recipe, rows),
        Scheme::Pairing | Scheme::PairingBasic => Ok(()),
    }
}

/// What the terms say of the rows' values.
pub(crate) fn distinct(terms: &Terms, rows: &Rows) -> Distinct {
    match terms.scheme {
        Scheme::Zk => Distinct::default(),
        Scheme::Pairing | Scheme::PairingBasic => pairing::distinct(terms, rows),
    }
}

/// Whether [`distinct`] could have given what the terms say.
pub(crate) fn distinct_is_possible(terms: &Terms) -> bool {
    match terms.scheme {
        Scheme::Zk => terms.distinct == Distinct::default(),
        Scheme::Pairing | Scheme::PairingBasic => pairing::distinct_is_possible(terms),
    }
}

/// How many commitments `signature.bin` holds.
pub(crate) fn commitment_count(terms: &Terms) -> usize {
    match terms.scheme {
        Scheme::Zk => zk::plan(terms).signed_commitments(),
        Scheme::Pairing | Scheme::PairingBasic => 0,
    }
}

/// The length of a proof's body, or a bound on it.
pub(crate) fn body_bytes(terms: &Terms) -> u64 {
    match terms.scheme {
        Scheme::Zk => zk::plan(terms).proof_bytes() as u64,
        Scheme::Pairing | Scheme::PairingBasic => pairing::body_bytes(terms),
    }
}

pub(crate) fn prover_needs(terms: &Terms) -> ProverNeeds {
    match terms.scheme {
        Scheme::Zk => zk::prover_needs(terms),
        Scheme::Pairing | Scheme::PairingBasic => pairing::prover_needs(terms),
    }
}

/// The owner's part: the signature γ on the rows, and the commitments that go with it.
pub(crate) fn sign_rows(
    terms: &Terms,
    rows: &Rows,
    blinding: &[u8; 32],
    key: &SecretKey,
    progress: Progress,
) -> (Signature, Vec<G1Affine>) {
    match terms.scheme {
        Scheme::Zk => zk::sign_rows(terms, rows, blinding, key, progress),
        Scheme::Pairing | Scheme::PairingBasic => {
            (pairing::sign_rows(terms, rows, key, progress), Vec::new())
        }
    }
}

/// The server's part: a proof's body. It leaves `transcript` as [`verify`] will.
pub(crate) fn prove(
    job: &Job,
    statement: &Statement,
    evaluation: &Evaluation,
    transcript: &mut Transcript,
    (aids, progress): (Aids, Progress),
) -> Result<Vec<u8>, CertifyError> {
    match job.terms().scheme {
        Scheme::Zk => zk::prove(job, statement, evaluation, transcript, (aids, progress)),
        Scheme::Pairing | Scheme::PairingBasic => {
            Ok(pairing::prove(job, statement.model, evaluation, transcript, progress)?)
        }
    }
}

/// Why the prover's own witness cannot be proved, if the scheme can tell.
pub(crate) fn diagnose(job: &Job, model: &Model, evaluation: &Evaluation) -> Option<String> {
    match job.terms().scheme {
        Scheme::Zk => zk::first_broken(job, model, evaluation),
        Scheme::Pairing | Scheme::PairingBasic => None,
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
        Scheme::Zk => Ok(zk::verify(statement, body, transcript)?),
        Scheme::Pairing | Scheme::PairingBasic => Ok(pairing::verify(statement, body, transcript, progress)?),
    }
}
