//! Runs a model on a table, writes what it says, and scores that against the table's labels.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, Write};

use ndarray::Array2;
use serde::Serialize;
use veridl_dnn::{Model, Rows, Task, best_class};

use super::matched::Matched;
use crate::cell::inert;
use crate::input::Source;
use crate::options::ReadOptions;
use crate::report::{Error, Message, Notes, Result, count, quoted, rounded, say};
use crate::schema::{ClassType, Classes, Field, Kind, Schema, Target};
use crate::table::find_all;

/// One answer for each row of a table, in order.
#[derive(Debug)]
pub struct Predictions {
    label: Field,
    class_type: ClassType,
    outputs: Array2<i32>,
    /// For each row, its class's place, or a regression's value in the label's units.
    answers: Vec<f64>,
    /// The name and the cells of each column that is copied.
    kept: Vec<(String, Vec<String>)>,
    score: Option<Score>,
    notes: Vec<Message>,
}

/// Reads a table, an array or a folder by a schema, and runs the integer network on every row. The answers for a folder
/// have each picture's path in front, as the column `file`.
pub fn predict<'a>(
    input: impl Into<Source<'a>>,
    options: &ReadOptions,
    schema: &Schema,
    model: &Model,
) -> Result<Predictions> {
    schema.check_model(model)?;
    let Matched { table, inputs, label: truths, files, mut notes, doubts, .. } =
        Matched::read(input.into(), options, schema, true)?;
    let label = schema.label_field().clone();
    let named = if files.is_empty() { &options.keep[..] } else { &[] };
    let mut kept = Vec::from_iter((!files.is_empty()).then(|| ("file".into(), files)));
    for column in find_all(&table, "keep", named)?.into_iter().map(|index| &table.columns[index]) {
        column.check(false)?;
        kept.push((column.name.clone(), (0..table.rows()).map(|row| column.cell(row).into()).collect()));
    }
    let outputs = veridl_dnn::predict(model, inputs.view()).map_err(|error| match error {
        veridl_dnn::Error::Diverged(divergence) => Error::at(
            divergence.row.and_then(|row| table.lines.get(row).copied()).unwrap_or(table.lines[0]),
            "this row drives the network past the range of its numbers; check it for values far from the \
             training rows', or set up again with --scale=standard",
        ),
        other => Error::Model(other.to_string()),
    })?;
    let answers = match &label.kind {
        Kind::Target(target) => values(target, &label, &outputs, options.clip, &mut notes),
        _ => outputs.rows().into_iter().map(|outputs| best_class(outputs) as f64).collect(),
    };
    let class_type = match &label.kind {
        // An answer is to equal its label.
        _ if truths.as_ref().is_some_and(|&(place, _)| table.columns[place].is_text) => ClassType::Text,
        Kind::Classes(Classes { class_type: Some(known), .. }) => *known,
        _ => ClassType::spelled_by(schema.classes()),
    };
    // The predictions stand even if the labels cannot be read.
    let truths = truths
        .and_then(|(_, all)| all.map_err(|error| notes.add(say!("no score: {}", error.message()))).ok());
    let score = truths.and_then(|truths| score(&truths, &answers, schema.task()));
    Ok(Predictions { label, class_type, outputs, answers, kept, score, notes: [notes.0, doubts.0].concat() })
}

/// A regression's answers. A network knows no bounds, so some may lie outside the labels' range unless it is to `clip`.
fn values(target: &Target, label: &Field, outputs: &Array2<i32>, clip: bool, notes: &mut Notes) -> Vec<f64> {
    let [low, high] = label.range();
    if target.notation.converts() && !target.unit.is_empty() {
        notes.add(format!("the label had several units, and the answers are in {}", quoted(&target.unit)));
    }
    let values = outputs.iter().map(|&output| target.undo(Rows::GRID.decode(output)));
    let values: Vec<_> = values.map(|value| if clip { value.max(low).min(high) } else { value }).collect();
    let is_outside = |value: &&f64| !(low - target.step()..=high + target.step()).contains(value);
    if let outside @ 1.. = values.iter().filter(is_outside).count() {
        let (all, verb) = (count(values.len(), "answer"), if outside == 1 { "lies" } else { "lie" });
        let range = format!("the training labels, which ran from {low} to {high}");
        notes.add(say!("{} of {} {} outside {}; --clip holds them there", outside, all, verb, range));
    }
    values
}

impl Predictions {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.outputs.nrows()
    }

    /// The score, if any row has a label.
    pub fn score(&self) -> Option<Score> {
        self.score
    }

    /// What was assumed or repaired in reading the table, a sentence each, safe to print.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// Writes a header and a line for each row: the columns that are kept, `prediction`, and then a classifier's
    /// `probabilities` if asked for.
    ///
    /// A text that a spreadsheet would run gets an apostrophe in front, and control characters are escaped.
    pub fn write_csv(&self, out: impl Write, probabilities: bool) -> io::Result<()> {
        let (mut writer, classes) = (csv::Writer::from_writer(out), self.label.kind.names().0);
        let names: Vec<_> = classes.iter().map(|name| inert(name)).collect();
        let mut write = |cells: Vec<String>| {
            // Unwrapped, so that the caller can tell a closed pipe.
            writer.write_record(cells).map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            })
        };
        write(self.header(probabilities).iter().map(|name| inert(name)).collect())?;
        for (row, outputs) in self.outputs.rows().into_iter().enumerate() {
            let answer = self.spelled(row).unwrap_or_else(|| names[self.answers[row] as usize].clone());
            let shares = outputs.iter().take(if probabilities { names.len() } else { 0 }).map(probability);
            let kept = self.kept.iter().map(|(_, cells)| inert(&cells[row]));
            write(kept.chain([answer]).chain(shares).collect())?;
        }
        writer.flush()
    }

    /// What [`Self::write_csv`] writes, for a program: the header, the kept columns, the answers and the probabilities.
    /// Then come the classes, among which a classifier's answers are places, and their type.
    pub fn values(&self, probabilities: bool) -> impl Serialize + '_ {
        let (classes, number) = (self.label.kind.names().0, |text: String| text.parse().unwrap_or(f64::NAN));
        let answers =
            Vec::from_iter((0..self.rows()).map(|row| self.spelled(row).map_or(self.answers[row], number)));
        let columns = self.outputs.columns().into_iter().take(if probabilities { classes.len() } else { 0 });
        let shares =
            Vec::from_iter(columns.map(|column| Vec::from_iter(column.iter().map(probability).map(number))));
        (self.header(probabilities), &self.kept, answers, shares, classes, self.class_type)
    }

    /// Distinct names. `prediction` has its own, and a class or a kept column whose name is taken gets an underscore.
    fn header(&self, probabilities: bool) -> Vec<String> {
        let classes = if probabilities { self.label.kind.names().0 } else { &[] };
        let own = classes.iter().chain(self.kept.iter().map(|(name, _)| name)).cloned();
        let mut header: Vec<_> = std::iter::once("prediction".to_owned()).chain(own).collect();
        let (given, mut taken): (HashSet<_>, _) = (header.iter().cloned().collect(), HashSet::new());
        for name in &mut header {
            let first = name.clone();
            while (*name != first && given.contains(name)) || !taken.insert(name.clone()) {
                name.push('_');
            }
        }
        header.rotate_right(self.kept.len());
        header
    }

    /// A regression's answer, with the digits that the network can tell apart, or all those of a bound that holds it.
    fn spelled(&self, row: usize) -> Option<String> {
        let Kind::Target(target) = &self.label.kind else { return None };
        let bound = self.label.range().into_iter().find(|&bound| bound == self.answers[row]);
        Some(bound.map_or_else(|| rounded(self.answers[row], target.step()), |bound| bound.to_string()))
    }
}

fn probability(&output: &i32) -> String {
    format!("{:.6}", Rows::GRID.decode(output))
}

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
fn score(truths: &[f64], answers: &[f64], task: Task) -> Option<Score> {
    let pairs = truths.iter().copied().zip(answers.iter().copied());
    let pairs: Vec<_> = pairs.filter(|(truth, _)| !truth.is_nan()).collect();
    let (rows, first) = (pairs.len(), pairs.first()?.0);
    if task == Task::Classify {
        let correct = pairs.iter().filter(|(truth, answer)| truth == answer).count();
        return Some(Score::Accuracy { rows, correct });
    }
    let mean = pairs.iter().map(|(truth, _)| truth).sum::<f64>() / rows as f64;
    // Lengths by `hypot`, so that no square overflows.
    let error = pairs.iter().map(|(truth, predicted)| truth - predicted).fold(0.0, f64::hypot);
    let spread = pairs.iter().map(|(truth, _)| truth - mean).fold(0.0, f64::hypot);
    let r2 = pairs.iter().any(|&(truth, _)| truth != first).then(|| 1.0 - (error / spread).powi(2));
    Some(Score::Fit { rows, r2, rmse: error / (rows as f64).sqrt() })
}
