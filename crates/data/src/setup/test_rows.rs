//! Rows that are signed and scored, and that neither the training nor the schema is made from.

use std::collections::HashSet;

use ndarray::{Array2, Axis};
use rayon::prelude::*;
use veridl_dnn::{Labels, Rows};

use super::scale;
use crate::encode::on_grid;
use crate::options::Scale;
use crate::report::{Error, Message, Notes, Result, count, listed, on_lines, quoted, say, shown};
use crate::schema::{Field, Kind, Schema};
use crate::thresholds::FENCE;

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
    pub notes: Vec<Message>,
    /// What makes their score mean less than it seems to, likewise.
    pub warnings: Vec<Message>,
}

/// Each row's line in its file, and each row's class or its label in the label's own units.
pub(super) type Labelled = (Vec<u64>, Vec<f64>);

impl TestRows {
    /// If the rows are a folder's pictures, line n is the nth of `files`.
    pub(super) fn new(
        inputs: Array2<i32>,
        all: Labelled,
        files: &[String],
        schema: &Schema,
        training: &Rows,
    ) -> Result<Self> {
        let (label, (lines, values), mut warnings) = (schema.label_field(), all, Notes::default());
        let mut labels = Labels::Classes(values.iter().map(|&class| class as u32).collect());
        let (test_rows, mut logarithmic, mut clipped) = (count(lines.len(), "test row"), false, 0);
        if let Kind::Target(target) = &label.kind {
            let (target, largest) = (scale::test_target(target, label.range()), scale::largest());
            logarithmic = target.knee.is_some();
            clipped = values.iter().filter(|&&value| target.clips(value)).count();
            let on_grid = |value| on_grid(target.apply(value).clamp(-largest, largest));
            labels = Labels::Values(values.into_iter().map(on_grid).collect());
            if labels.spread() == 0 {
                let trouble =
                    format!("R² needs labels that differ, and those of the {test_rows} are all alike");
                return Err(Error::table(format!("{trouble}; use more test rows, or others")));
            }
        }
        if let (1.., labels) = (clipped, count(clipped, "test label")) {
            warnings.add(format!("cut back {labels} far from the training rows', before R² is taken"));
        }
        let rows = Rows::new(inputs, labels).map_err(|error| Error::table(error.to_string()))?;
        if let Some(cells) = far_cells(schema, &rows, &lines) {
            warnings.add(say!("a test cell far from the training rows can drive the network out of its range, and the model then has no \
                 score: {}; mend it, or use --scale=standard", cells));
        }
        if let repeats @ [_, ..] = &*repeated(&rows, training) {
            let (all, lines) = (repeats.len(), repeats.iter().map(|&row| lines[row]));
            let lines = if files.is_empty() {
                on_lines(lines)
            } else {
                listed(lines.map(|line| shown(&files[line as usize - 1])))
            };
            let verb = if all == 1 { "repeats" } else { "repeat" };
            warnings.add(format!(
                "{all} of {test_rows} {verb} a training row, which flatters the score: {lines}"
            ));
        }
        Ok(Self { rows, logarithmic, clipped: clipped > 0, notes: Vec::new(), warnings: warnings.0 })
    }
}

/// Lists the test cells that lie far from their column's training values. Every scaling cuts such a cell back, except
/// `none`. There its harm shows only once the training is over.
fn far_cells(schema: &Schema, test: &Rows, lines: &[u64]) -> Option<String> {
    let fields = schema.0.columns.iter().flat_map(|field| std::iter::repeat_n(field, field.kind.inputs()));
    let is_unscaled =
        |field: &Field| schema.0.scale == Scale::None && matches!(field.kind, Kind::Number { .. });
    let (inputs, mut far) = (test.inputs(), Vec::new());
    for (field, cells) in fields.zip(inputs.columns()).filter(|(field, _)| is_unscaled(field)) {
        let ([low, high], name) = (field.range(), quoted(&field.name));
        let reach = FENCE * (high - low).max(1.0);
        let cells = cells.iter().map(|&cell| Rows::GRID.decode(cell)).zip(lines);
        let outside = cells.filter(|(cell, _)| !(low - reach..=high + reach).contains(cell));
        far.extend(outside.map(|(cell, line)| format!("{} in column {name} on line {line}", cell as f32)));
    }
    (!far.is_empty()).then(|| listed(far))
}

/// The test rows whose inputs and label a training row has too. Columns that were left out, such as ids, do not count.
fn repeated(test: &Rows, training: &Rows) -> Vec<usize> {
    let tested: HashSet<_> = (0..test.count()).map(|row| cells(test, row)).collect();
    let trained = (0..training.count()).into_par_iter().map(|row| cells(training, row));
    let shared: HashSet<_> = trained.filter(|row| tested.contains(row)).collect();
    (0..test.count()).filter(|&row| shared.contains(&cells(test, row))).collect()
}

fn cells(rows: &Rows, row: usize) -> (&[i32], i32) {
    (rows.inputs().index_axis_move(Axis(0), row).to_slice().unwrap_or_default(), rows.labels().get(row))
}
