//! What the owner signs about test rows, which are scored and which no step reads.

use std::fmt;

use serde::{Deserialize, Serialize};
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS};
use veridl_dnn::{Architecture, Task};

use crate::limits::TermsError;

/// The terms of a job's test rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TestTerms {
    /// How many there are.
    pub rows: usize,
    /// The least accuracy, or R², that a model must reach on them.
    pub min_score: Option<f64>,
    /// What a regression's label is scored in.
    pub units: Units,
    /// `rows·Σ y² − (Σ y)²` over a regression's test labels, and 0 for classes.
    #[doc(hidden)]
    pub spread: u128,
}

/// How the label that is learnt and scored differs from the table's, beyond a change of scale that leaves R² as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Units {
    /// It spans orders of magnitude, and so was taken through asinh.
    pub logarithmic: bool,
    /// Values far from the rest were cut back.
    pub clipped: bool,
}

/// What a score measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The share of rows whose class is the model's answer.
    Accuracy,
    /// 1 less the squared errors' share of those of the best constant answer.
    R2,
}

impl Metric {
    /// That of a task.
    pub fn of(task: Task) -> Self {
        if task == Task::Regress { Self::R2 } else { Self::Accuracy }
    }

    /// The name in `verify --json`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Accuracy => "accuracy",
            Self::R2 => "r2",
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::R2 { "R²" } else { self.name() })
    }
}

impl TestTerms {
    /// Terms that are not yet checked.
    #[doc(hidden)]
    pub fn new(rows: usize, min_score: Option<f64>, units: Units, spread: u128) -> Self {
        Self { rows, min_score, units, spread }
    }

    /// For a valid architecture.
    pub(crate) fn validate(&self, architecture: &Architecture) -> Result<(), TermsError> {
        let (metric, width) = (Metric::of(architecture.task), architecture.inputs + architecture.outputs);
        if !(1..=MAX_ROWS).contains(&self.rows) || self.rows as u64 * width as u64 > MAX_CELLS {
            return Err(TermsError::TestRows { rows: self.rows });
        }
        let least = if metric == Metric::Accuracy { 0.0 } else { f64::MIN };
        if let Some(min_score) = self.min_score.filter(|score| !(least..=1.0).contains(score)) {
            return Err(TermsError::MinScore { min_score });
        }
        match (metric, self.spread) {
            (Metric::R2, 0) => Err(TermsError::TestLabelsAlike),
            (Metric::Accuracy, spread) if spread > 0 || self.units != Units::default() => {
                Err(TermsError::UnitsOfClasses)
            }
            _ => Ok(()),
        }
    }
}
