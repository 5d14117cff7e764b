//! How well predictions match the labels that a table has.

use std::fmt;

use ndarray::ArrayView2;

use super::answer::{best_class, rounded, value};
use super::inputs;
use crate::cell::{boolean, is_no_value, key};
use crate::error::Result;
use crate::schema::{Kind, Names};
use crate::values::{Content, Reader};
use crate::words::{Notes, count, listed, quoted};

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
                write!(
                    out,
                    "accuracy {:.4} ({correct} of {})",
                    correct as f64 / rows as f64,
                    count(rows, "labelled row")
                )
            }
            Self::Fit { rows, r2, rmse } => {
                let r2 = r2.map(|r2| format!("R² {r2:.4}, ")).unwrap_or_default();
                write!(out, "{r2}RMSE {} ({})", rounded(rmse, rmse / 1e3), count(rows, "labelled row"))
            }
        }
    }
}

/// `index` is the label's place in the table.
pub(super) fn score(
    label: &Kind,
    outputs: ArrayView2<i32>,
    reader: &Reader,
    index: usize,
    notes: &mut Notes,
) -> Result<Option<Score>> {
    let (column, survey) = (&reader.table.columns[index], &reader.surveys[index]);
    let rows = || outputs.rows().into_iter().zip(column.codes.iter().map(|&code| code as usize));
    let (classes, values) = match label {
        Kind::Classes { classes, values } => (classes, values),
        Kind::Target(target) => {
            let truths = inputs::numbers(reader, index, &target.unit, notes)?;
            let pairs = rows().map(|(outputs, code)| (truths[code], value(target, outputs[0])));
            return Ok(fit(&pairs.filter(|(truth, _)| !truth.is_nan()).collect::<Vec<_>>()));
        }
        _ => return Ok(None),
    };
    let names = Names::new(classes);
    let is_numeric = !values.is_empty() && survey.content() == Content::Numbers;
    let numbers = if is_numeric { reader.numbers(index, &survey.unit, false, notes)? } else { Vec::new() };
    let is_answer = classes.iter().all(|class| boolean(&key(class)).is_some());
    // For each spelling: no label, or the class if it is one.
    let truths = column.spellings().enumerate().map(|(code, text)| match numbers.get(code) {
        Some(number) => (!number.is_nan()).then(|| values.iter().position(|value| value == number)),
        None if reader.is_missing(text) || (is_no_value(text) && (is_answer || !values.is_empty())) => None,
        None => Some(names.find(text).map(|class| class as usize)),
    });
    let truths: Vec<_> = truths.collect();
    let labelled = rows().filter(|&(_, code)| truths[code].is_some()).count();
    let correct = rows().filter(|&(outputs, code)| truths[code] == Some(Some(best_class(outputs)))).count();
    if let foreign @ 1.. = rows().filter(|&(_, code)| truths[code] == Some(None)).count() {
        let texts = column
            .spellings()
            .zip(&truths)
            .filter(|(_, truth)| **truth == Some(None))
            .map(|(text, _)| quoted(text));
        notes.add(format!(
            "{} with a label that is none of the model's classes, counted as wrong: {}",
            count(foreign, "row"),
            listed(texts)
        ));
    }
    Ok((labelled > 0).then_some(Score::Accuracy { rows: labelled, correct }))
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
