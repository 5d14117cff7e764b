//! What an audit finds.

use serde::ser::{Serialize, SerializeMap, Serializer};
use veridl_verify::{TrailHash, Verdict};

use super::sample::Coverage;
use crate::files::trail::TrailError;
use crate::float::FloatCheck;

/// Passed or failed, and what that rests on. It serializes as the object of `audit --json`.
#[derive(Debug)]
#[must_use = "an audit may have failed"]
#[non_exhaustive]
pub struct Audit {
    /// Why the audit failed; `None` if it passed.
    pub fault: Option<Fault>,
    /// What was replayed, if the audit passed.
    pub coverage: Option<Coverage>,
    /// How the other trail compares, if one was given and the audit came so far.
    pub comparison: Option<Comparison>,
    /// The verdict on the proof. A model that was trained as ordered may still miss the terms.
    pub verdict: Verdict,
}

impl Audit {
    /// Whether nothing was found wrong with the model, its proof or its trail.
    pub fn is_passed(&self) -> bool {
        self.fault.is_none()
    }

    pub(super) fn fail(&mut self, fault: Fault) {
        // A wrong record that both trails share is wrong in both.
        if let (Some(comparison), Some(epoch)) = (&mut self.comparison, fault.epoch())
            && !matches!(fault, Fault::OtherModel { .. } | Fault::Unreadable(_))
            && comparison.first_difference.is_none_or(|difference| epoch < difference)
        {
            comparison.other_wrong_at = Some(epoch);
        }
        self.fault = Some(fault);
    }
}

impl Serialize for Audit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (fault, coverage, comparison) = (self.fault.as_ref(), self.coverage.as_ref(), self.comparison);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("audit", if self.is_passed() { "passed" } else { "failed" })?;
        map.serialize_entry("reason", &fault.map(Fault::reason))?;
        map.serialize_entry("epoch", &fault.and_then(Fault::epoch))?;
        map.serialize_entry("detail", &fault.map(Fault::to_string))?;
        map.serialize_entry("epochs", &coverage.map(|coverage| coverage.epochs))?;
        map.serialize_entry("replayed", &coverage.map(|coverage| &coverage.replayed))?;
        map.serialize_entry("sampled", &coverage.map(|coverage| coverage.sampled))?;
        map.serialize_entry("first_difference", &comparison.and_then(|other| other.first_difference))?;
        map.serialize_entry("other_wrong_at", &comparison.and_then(|other| other.other_wrong_at))?;
        map.serialize_entry("verify", &self.verdict)?;
        map.end()
    }
}

/// How another server's trail for the same job compares with the audited one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The first epoch at which they differ, which was replayed. `None` if they agree throughout.
    pub first_difference: Option<usize>,
    /// An epoch at which the other trail was found wrong.
    pub other_wrong_at: Option<usize>,
}

/// The first thing that an audit found wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants")]
pub enum Fault {
    #[error("the proof does not hold for this model and job")]
    Unproved,
    #[error("other software would not run the network that was proved: {}", .0.flaw().unwrap_or_default())]
    Floats(FloatCheck),
    #[error("the proved model cannot be run on every training row: {0}")]
    OutOfRange(veridl_dnn::Error),
    #[error("the model was certified without a trail, so nothing shows how it was trained")]
    NoTrail,
    #[error("the trail cannot be used: {0}")]
    Unreadable(#[from] TrailError),
    #[error("the trail has the hash {given}, and the proof binds {bound}")]
    NotBound { bound: TrailHash, given: TrailHash },
    #[error("the weights at epoch 0 are not the signed first weights")]
    Start,
    #[error("the trail ends at epoch {epoch} in another model than the proved one")]
    OtherModel { epoch: usize },
    #[error("the losses recorded at epoch {epoch} are not those of its weights")]
    Losses { epoch: usize },
    #[error("replaying epoch {epoch} gives another result than the recorded one")]
    Replay { epoch: usize },
    #[error("the trail ends at epoch {epoch}, where the stopping rule says to go on")]
    EarlyStop { epoch: usize },
    #[error("the trail goes on to epoch {epoch}, after the stopping rule has ended the run")]
    LateStop { epoch: usize },
    #[error("training again by the job's terms does not give the proved weights")]
    OtherWeights,
    #[error("the proved score is not the model's on the job's test rows")]
    Score,
}

impl Fault {
    /// The epoch that is wrong, if the fault lies in one. For an early stop it is the first that is missing.
    pub fn epoch(&self) -> Option<usize> {
        match *self {
            Self::Start => Some(0),
            Self::EarlyStop { epoch } => Some(epoch + 1),
            Self::Unreadable(TrailError::Broken { epoch })
            | Self::OtherModel { epoch }
            | Self::Losses { epoch }
            | Self::Replay { epoch }
            | Self::LateStop { epoch } => Some(epoch),
            _ => None,
        }
    }

    /// The name of its kind in `audit --json`.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Unproved => "proof",
            Self::Floats(_) | Self::OutOfRange(_) => "floats",
            Self::NoTrail => "no-trail",
            Self::Unreadable(_) | Self::NotBound { .. } => "trail",
            Self::Start => "start",
            Self::OtherModel { .. } | Self::OtherWeights => "model",
            Self::Losses { .. } => "losses",
            Self::Score => "score",
            Self::Replay { .. } => "replay",
            Self::EarlyStop { .. } | Self::LateStop { .. } => "stop",
        }
    }
}
