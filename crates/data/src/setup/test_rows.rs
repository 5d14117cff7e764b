//! Rows that are signed and scored, and that neither the training nor the schema is made from.

use std::collections::HashSet;

use ndarray::Array2;
use rayon::prelude::*;
use veridl_dnn::{Labels, Rows};

use super::{far_cells, scale};
use crate::encode::on_grid;
use crate::error::{Error, Result};
use crate::schema::{Schema, Target};
use crate::words::{Notes, count, on_lines};

/// Test rows, encoded as the training rows are.
#[derive(Clone, Debug)]
pub struct TestRows {
    /// The rows, in the order of their file.
    pub rows: Rows,
    /// Whether a regression's labels were taken through asinh.
    pub logarithmic: bool,
    /// Whether any of them was cut back.
    pub clipped: bool,
    /// What was assumed, left out or repaired in a file of their own, a sentence each, safe to print.
    pub notes: Vec<String>,
    /// What makes their score mean less than it seems to, likewise.
    pub warnings: Vec<String>,
}

/// The label of each test row.
pub(super) enum TestLabels<'a> {
    Classes(Vec<u32>),
    /// In the label's own units, with what [`scale::test_target`] gave.
    Values(&'a Target, Vec<f64>),
}

impl TestRows {
    /// `lines` has each row's line in its file.
    pub(super) fn new(
        (inputs, labels): (Array2<i32>, TestLabels),
        lines: &[u64],
        (schema, training): (&Schema, &Rows),
        [notes, mut warnings]: [Notes; 2],
    ) -> Result<Self> {
        let (labels, logarithmic, clipped) = match labels {
            TestLabels::Classes(classes) => (Labels::Classes(classes), false, 0),
            TestLabels::Values(target, values) => {
                let clipped = values.iter().filter(|&&value| target.clips(value)).count();
                let on_grid = |value| on_grid(target.apply(value).clamp(-scale::largest(), scale::largest()));
                (Labels::Values(values.into_iter().map(on_grid).collect()), target.knee.is_some(), clipped)
            }
        };
        if matches!(labels, Labels::Values(_)) && labels.spread() == 0 {
            return Err(Error::table(format!(
                "R² needs test labels that differ, and those of the {} are all alike; use more test rows, or others",
                count(labels.len(), "test row")
            )));
        }
        if clipped > 0 {
            let labels = count(clipped, "test label");
            warnings
                .add(format!("cut back {labels} far from the training rows', and R² is taken after that"));
        }
        let rows = Rows::new(inputs, labels).map_err(|error| Error::table(error.to_string()))?;
        far_cells::warn(schema, training, (&rows, lines), &mut warnings);
        let repeated = repeated(&rows, training);
        if !repeated.is_empty() {
            warnings.add(format!(
                "{} of {} {} a training row, which flatters the score: {}",
                repeated.len(),
                count(rows.count(), "test row"),
                if repeated.len() == 1 { "repeats" } else { "repeat" },
                on_lines(repeated.iter().map(|&row| lines[row]))
            ));
        }
        Ok(Self { rows, logarithmic, clipped: clipped > 0, notes: notes.0, warnings: warnings.0 })
    }
}

/// The test rows whose inputs and label a training row has too. Columns that were left out, such as ids, do not count.
fn repeated(test: &Rows, training: &Rows) -> Vec<usize> {
    let tested: HashSet<_> = (0..test.count()).map(|row| cells(test, row)).collect();
    let trained = (0..training.count()).into_par_iter().map(|row| cells(training, row));
    let shared: HashSet<_> = trained.filter(|row| tested.contains(row)).collect();
    (0..test.count()).filter(|&row| shared.contains(&cells(test, row))).collect()
}

fn cells(rows: &Rows, row: usize) -> (&[i32], i32) {
    let inputs = rows.inputs().index_axis_move(ndarray::Axis(0), row);
    (inputs.to_slice().unwrap_or_default(), rows.labels().get(row))
}
