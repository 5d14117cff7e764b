//! The verifier's answer.

use serde::ser::{Serialize, SerializeMap, Serializer};
use veridl_core::keys::KeyId;
use veridl_dnn::{ExactLoss, ModelFileError};

use crate::dispatch::SchemeError;
use crate::files::header::FileError;
use crate::names::{JobId, ModelCommitment, ModelHash};
use crate::pairing::error::PairingError;
use crate::scheme::Claim;
use crate::score::TestScore;
use crate::terms::Terms;
use crate::zk::verifier::ZkError;

/// The loss of a model, and its loss after one more step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Losses {
    /// E1.
    pub e1: ExactLoss,
    /// E2.
    pub e2: ExactLoss,
}

impl Losses {
    /// Pairs E1 with E2.
    pub fn new(e1: ExactLoss, e2: ExactLoss) -> Self {
        Self { e1, e2 }
    }

    /// |E1 − E2|.
    pub fn gap(self) -> ExactLoss {
        self.e1.gap(self.e2)
    }
}

/// Accept or reject, and what the answer is about. It serializes as the object of `verify --json`.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "a verdict may be a rejection"]
#[non_exhaustive]
pub struct Verdict {
    /// Why the model is rejected; `None` if it is accepted.
    pub rejection: Option<Rejection>,
    /// Whether the proof holds. The model may still miss the terms.
    pub is_proved: bool,
    /// E1 and E2, if the job has losses and the proof holds, whether or not they meet the terms.
    pub losses: Option<Losses>,
    /// The score on the test rows, if any are signed and the proof holds, whether or not it meets the terms.
    pub test: Option<TestScore>,
    /// The terms. They may not be the owner's if the reason is [`Reason::Signature`].
    pub terms: Terms,
    /// The key that the verifier was given.
    pub key_id: KeyId,
    /// Whether a model file was checked. Only [`VerifyOptions::without_model`](crate::VerifyOptions) makes it false.
    pub has_model: bool,
    /// The model file that the verifier was given, or zeros if there was none.
    pub model_hash: ModelHash,
    /// If the model is private, the commitment that the proof names. It is proved only if the proof holds.
    pub model_commitment: Option<ModelCommitment>,
    /// The bound on E1 that was applied: the signed one, or the verifier's if that is lower. `None` without losses.
    pub max_loss: Option<f64>,
}

impl Verdict {
    /// Whether the proof holds and the model meets the terms.
    pub fn is_accepted(&self) -> bool {
        self.rejection.is_none()
    }

    /// The reason for a rejection.
    pub fn reason(&self) -> Option<Reason> {
        self.rejection.as_ref().map(Rejection::reason)
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("verdict", if self.is_accepted() { "accept" } else { "reject" })?;
        map.serialize_entry("reason", &self.reason().map(Reason::name))?;
        map.serialize_entry("scheme", self.terms.scheme.name())?;
        map.serialize_entry("rows", &self.terms.rows)?;
        map.serialize_entry("e1", &self.losses.map(|losses| losses.e1.to_f64()))?;
        map.serialize_entry("e2", &self.losses.map(|losses| losses.e2.to_f64()))?;
        map.serialize_entry("threshold", &self.terms.threshold())?;
        map.serialize_entry("max_loss", &self.max_loss)?;
        map.serialize_entry("job_id", &self.terms.job_id.to_string())?;
        map.serialize_entry("key_id", &self.key_id.to_string())?;
        map.serialize_entry("model_sha256", &self.has_model.then(|| self.model_hash.to_string()))?;
        map.serialize_entry("detail", &self.rejection.as_ref().map(Rejection::to_string))?;
        map.serialize_entry("claim", self.terms.claim().name())?;
        map.serialize_entry("epochs", &self.terms.epochs())?;
        map.serialize_entry("steps", &self.terms.steps())?;
        map.serialize_entry("test", &self.test)?;
        map.serialize_entry("model_commitment", &self.model_commitment.map(|named| named.to_string()))?;
        map.end()
    }
}

/// The kinds of rejection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Reason {
    /// The terms are not signed by the given key, or are not those of the expected job.
    Signature,
    /// The terms cannot meet a demand: their claim is weaker than the required one, or they have no test rows or losses.
    Claim,
    /// The model file is not the job's network on the grid, or not the one that was proved.
    Model,
    /// The proof is another job's, or does not hold.
    Proof,
    /// The proof holds, and E1 is above the max loss.
    LossTooHigh,
    /// The proof holds, and the score is under the least.
    ScoreTooLow,
    /// The proof holds, and |E1 − E2| is above the threshold.
    NotConverged,
}

impl Reason {
    /// The name in `verify --json`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The first check that failed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum Rejection {
    #[error("the terms name key {signer} as their signer, and the public key given is {given}")]
    OtherKey { signer: KeyId, given: KeyId },
    #[error("the signature on the terms does not hold, so they are not the ones that this key signed")]
    TermsForged,
    #[error("the signed terms are those of job {signed}, not of the expected job {expected}")]
    UnexpectedJob { expected: JobId, signed: JobId },
    #[error(
        "the job is signed for a proof of {signed}, which shows less than the required proof of {required}"
    )]
    WeakerClaim { required: Claim, signed: Claim },
    #[error("the job has no signed test rows, so no score can be proved")]
    NoTestRows,
    #[error("the job is signed without losses, so neither a loss nor convergence can be proved")]
    NoLosses,
    #[error("the model is not the signed network: {0}")]
    ModelFile(#[from] ModelFileError),
    #[error("the model file has SHA-256 {given}, and the proof is for {proved}")]
    OtherModel { proved: ModelHash, given: ModelHash },
    #[error(
        "the model file has no salt in its metadata, so it cannot open the commitment to a private model"
    )]
    NoSalt,
    #[error("the model file opens the commitment {given}, and the proof is for {proved}")]
    OtherPrivateModel { proved: ModelCommitment, given: ModelCommitment },
    #[error(
        "the model file has the proved weights, but is not the file that the training writes: it was saved again, or carries something else"
    )]
    OtherBytes,
    #[error("the proof cannot be read: {0}")]
    ProofFile(#[from] FileError),
    #[error("the proof is for another job, {proved}, and the signed terms are those of job {signed}")]
    OtherJob { proved: JobId, signed: JobId },
    #[error("the proof is not in the format and the scheme of the signed terms")]
    OtherFormat,
    #[error("the proof is not about the commitment that it names")]
    OtherCommitments,
    #[error(
        "the proof names a model file, a loss, a score or a trail that the signed terms have no place for"
    )]
    UnusedField,
    #[error("the proof does not hold: {0}")]
    Scheme(#[from] SchemeError),
    #[error("the proof does not end in the hash of its transcript")]
    ClosingHash,
    #[error("the loss of {e1:.6} is above the max loss of {max_loss}")]
    LossTooHigh { e1: f64, max_loss: f64 },
    #[error("{}", .0.shortfall().unwrap_or_default())]
    ScoreTooLow(TestScore),
    #[error("the model has not converged: |E1 − E2| = {gap:.3e} is above the threshold of {threshold:e}")]
    NotConverged { gap: f64, threshold: f64 },
}

impl Rejection {
    /// Whether the signature on the rows fails, for which `signature.bin` may be to blame as well as the proof.
    pub fn is_about_signed_rows(&self) -> bool {
        use SchemeError::{Pairing, Zk};
        matches!(self, Self::Scheme(Pairing(PairingError::RowsSignature) | Zk(ZkError::Commitments)))
    }

    /// The kind of this rejection.
    pub fn reason(&self) -> Reason {
        match self {
            Self::OtherKey { .. } | Self::TermsForged | Self::UnexpectedJob { .. } => Reason::Signature,
            Self::WeakerClaim { .. } | Self::NoTestRows | Self::NoLosses => Reason::Claim,
            Self::ModelFile(_)
            | Self::OtherModel { .. }
            | Self::NoSalt
            | Self::OtherPrivateModel { .. }
            | Self::OtherBytes => Reason::Model,
            Self::ProofFile(_)
            | Self::OtherJob { .. }
            | Self::OtherFormat
            | Self::OtherCommitments
            | Self::UnusedField
            | Self::Scheme(_)
            | Self::ClosingHash => Reason::Proof,
            Self::LossTooHigh { .. } => Reason::LossTooHigh,
            Self::ScoreTooLow(_) => Reason::ScoreTooLow,
            Self::NotConverged { .. } => Reason::NotConverged,
        }
    }
}
