//! What the owner signs about test rows, which are scored and which no step reads.

use serde::Serialize;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS};
use veridl_dnn::{Architecture, Task};

use crate::limits::TermsError;

/// The terms of a job's test rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TestTerms {
    /// The number of test rows.
    pub rows: usize,
    /// The least accuracy, or R², that a model must reach on them.
    pub min_score: Option<f64>,
    /// What a regression's label is scored in.
    pub units: Units,
    /// `rows·Σ y² − (Σ y)²` over a regression's test labels, and 0 for classes.
    pub spread: u128,
}

/// How the label that is learnt and scored differs from the table's, beyond a change of scale that leaves R² as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Units {
    /// It spans orders of magnitude, and so was taken through asinh.
    pub logarithmic: bool,
    /// Values far from the rest were cut back.
    pub clipped: bool,
}

/// What a score measures. It displays as a message spells it, and serializes as `verify --json` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// The share of rows whose class is the model's answer.
    Accuracy,
    /// `1 − Σ (o − y)² / Σ (y − mean y)²`, for the model's answers `o` and the labels `y`.
    #[strum(to_string = "R²")]
    R2,
}

impl Metric {
    /// The metric that a task is scored by.
    pub fn of(task: Task) -> Self {
        match task {
            Task::Classify => Self::Accuracy,
            Task::Regress => Self::R2,
        }
    }
}

impl TestTerms {
    /// Checks these terms against an architecture that is valid.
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
