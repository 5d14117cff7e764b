//! How well predictions match the labels that a table has.

use std::fmt;

use veridl_dnn::Task;

use crate::report::{count, rounded};

/// The score on the rows that have a label. It prints as one line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Score {
    /// A classifier's. A label that is none of its classes counts as wrong.
    Accuracy {
        /// Rows with a label.
        rows: usize,
        /// Those predicted right.
        correct: usize,
    },
    /// A regression's, in the label's own units.
    Fit {
        /// Rows with a label.
        rows: usize,
        /// R², unless the labels are all equal.
        r2: Option<f64>,
        /// The root of the mean squared error.
        rmse: f64,
    },
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Accuracy { rows, correct } => {
                let accuracy = correct as f64 / rows as f64;
                write!(out, "accuracy {accuracy:.4} ({correct} of {})", count(rows, "labelled row"))
            }
            Self::Fit { rows, r2, rmse } => {
                let r2 = r2.map(|r2| format!("R² {r2:.4}, ")).unwrap_or_default();
                write!(out, "{r2}RMSE {} ({})", rounded(rmse, rmse / 1e3), count(rows, "labelled row"))
            }
        }
    }
}

/// `truths` and `answers` are each row's class or value. `None` if no row has a label.
pub(super) fn score(truths: &[f64], answers: &[f64], task: Task) -> Option<Score> {
    let pairs = truths.iter().copied().zip(answers.iter().copied());
    let pairs: Vec<_> = pairs.filter(|(truth, _)| !truth.is_nan()).collect();
    let (rows, correct) = (pairs.len(), pairs.iter().filter(|(truth, answer)| truth == answer).count());
    match task {
        Task::Regress => fit(&pairs),
        Task::Classify => (rows > 0).then_some(Score::Accuracy { rows, correct }),
    }
}

/// From pairs of a label and its prediction.
fn fit(pairs: &[(f64, f64)]) -> Option<Score> {
    let (rows, first) = (pairs.len(), pairs.first()?.0);
    let mean = pairs.iter().map(|(truth, _)| truth).sum::<f64>() / rows as f64;
    // Lengths by `hypot`, so that no square overflows.
    let error = pairs.iter().map(|(truth, predicted)| truth - predicted).fold(0.0, f64::hypot);
    let spread = pairs.iter().map(|(truth, _)| truth - mean).fold(0.0, f64::hypot);
    let r2 = pairs.iter().any(|&(truth, _)| truth != first).then(|| 1.0 - (error / spread).powi(2));
    Some(Score::Fit { rows, r2, rmse: error / (rows as f64).sqrt() })
}
