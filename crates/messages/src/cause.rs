//! Which advice a user is given. The commands and the page each have their own words for it.

use veridl_verify::{Claim, FileError, Reason, Rejection, Verdict, VerifyOptions};

/// What to do about a rejection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WayOut {
    /// A score was asked for, which takes a job with test rows.
    SignTestRows,
    /// A loss or convergence was asked for, which takes a job with losses.
    AskForNoLoss,
    /// Settle for the cheaper claim, or have a proved training signed.
    AllowConvergence,
    /// The key and the signature do not go together, or are not of the expected job.
    AskOwner,
    /// The weights are the proved ones, in other bytes than the training wrote.
    GetWrittenModel,
    /// Get the private model that was proved, or check the proof without one.
    GetPrivateModel,
    /// Get the model that was proved.
    GetModel,
    /// The signature on the rows fails, for which either file may be to blame.
    GetSignatureOrProof,
    /// Get a proof of this job.
    GetProof,
    /// A proved training missed its terms, which leave the server no choice.
    SignOtherTerms,
    /// A model missed the terms of the cheaper claim.
    TrainFurther,
}

impl WayOut {
    /// There is one for every verdict but an acceptance.
    pub fn of(verdict: &Verdict) -> Option<Self> {
        let rejection = verdict.rejection.as_ref()?;
        Some(match rejection.reason() {
            Reason::Claim if matches!(rejection, Rejection::NoTestRows) => Self::SignTestRows,
            Reason::Claim if matches!(rejection, Rejection::NoLosses) => Self::AskForNoLoss,
            Reason::Claim => Self::AllowConvergence,
            Reason::Signature => Self::AskOwner,
            Reason::Model if matches!(rejection, Rejection::OtherBytes) => Self::GetWrittenModel,
            Reason::Model if verdict.terms.is_private() => Self::GetPrivateModel,
            Reason::Model => Self::GetModel,
            Reason::Proof if rejection.is_about_signed_rows() => Self::GetSignatureOrProof,
            Reason::Proof => Self::GetProof,
            Reason::LossTooHigh | Reason::ScoreTooLow | Reason::NotConverged => match verdict.terms.claim() {
                Claim::Training => Self::SignOtherTerms,
                _ => Self::TrainFurther,
            },
        })
    }
}

/// What to do about a file that cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// It is some other file.
    RightFile,
    /// It is of a later format.
    NewerVerifier,
    /// A 32-bit program has no room for its job.
    LargerMachine,
    /// It is damaged.
    FreshCopy,
}

impl Remedy {
    /// The one for this error.
    pub fn of(error: &FileError) -> Self {
        match error {
            FileError::Foreign | FileError::OtherFormat(_) | FileError::WrongKind { .. } => Self::RightFile,
            FileError::NewerVersion { .. } => Self::NewerVerifier,
            FileError::TooLarge { .. } => Self::LargerMachine,
            _ => Self::FreshCopy,
        }
    }
}

/// An option that had no effect, since the signed terms ask for more.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the field is the signed bound")]
pub enum Note {
    /// The max loss is above the signed one.
    LooserLoss { signed: f64 },
    /// The least score is under the signed one.
    LowerScore { signed: f64 },
}

impl Note {
    pub(crate) fn all(verdict: &Verdict, options: &VerifyOptions) -> Vec<Self> {
        let mut notes = Vec::new();
        if let Some((_, signed)) =
            options.max_loss.zip(verdict.max_loss).filter(|(given, applied)| given > applied)
        {
            notes.push(Self::LooserLoss { signed });
        }
        let applied = verdict.test.and_then(|test| test.min_score);
        if let Some((_, signed)) = options.min_score.zip(applied).filter(|(given, applied)| given < applied) {
            notes.push(Self::LowerScore { signed });
        }
        notes
    }
}
