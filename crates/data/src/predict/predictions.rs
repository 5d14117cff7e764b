//! Runs a model on a table, and writes what it says.

use std::io::{self, Read, Write};

use ndarray::Array2;
use veridl_core::fixed::Grid;
use veridl_dnn::{Model, best_class};

use super::answer::{rounded, value};
use super::matched::{Matched, with_table};
use super::score::{Score, score};
use super::truths::Truths;
use crate::cell::inert;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::schema::{Kind, Schema};
use crate::words::Notes;

/// One answer for each row of a table, in order.
#[derive(Debug)]
pub struct Predictions {
    label: Kind,
    outputs: Array2<i32>,
    score: Option<Score>,
    notes: Vec<String>,
}

/// Reads a table by a schema, and runs the integer network on every row.
pub fn predict(
    input: impl Read,
    options: &ReadOptions,
    schema: &Schema,
    model: &Model,
) -> Result<Predictions> {
    schema.check_model(model)?;
    let options = &ReadOptions { is_for_answers: true, ..options.clone() };
    with_table(input, options, schema, |Matched { reader, inputs, label: place, mut notes }| {
        let (lines, label, mut doubts) = (&reader.table.lines, &schema.label_field().kind, Notes::default());
        let outputs = veridl_dnn::predict(model, inputs.view()).map_err(|error| match error {
            veridl_dnn::Error::Diverged(divergence) => Error::at(
                divergence.row.and_then(|row| lines.get(row).copied()).unwrap_or(lines[0]),
                "this row drives the network past the range of its numbers; check it for values far from the \
                 training rows', or set up again with --scale standard",
            ),
            other => Error::Model(other.to_string()),
        })?;
        let truths = place.map(|index| Truths::read(label, &reader, index, [&mut notes, &mut doubts]));
        // The predictions stand even if the labels cannot be read.
        let truths =
            truths.and_then(|truths| truths.map_err(|error| notes.add(format!("no score: {error}"))).ok());
        let score = truths.and_then(|truths| score(&truths, outputs.view()));
        Ok(Predictions { label: label.clone(), outputs, score, notes: [notes.0, doubts.0].concat() })
    })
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
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes a header and a line for each row: `prediction`, then a classifier's `probabilities` if asked
    /// for.
    ///
    /// A class that a spreadsheet would run gets an apostrophe in front, and control characters are escaped.
    pub fn write_csv(&self, out: impl Write, probabilities: bool) -> io::Result<()> {
        let names: Vec<_> = match &self.label {
            Kind::Classes { classes, .. } => classes.iter().map(|name| inert(name)).collect(),
            _ => Vec::new(),
        };
        let shown = if probabilities { names.len() } else { 0 };
        let mut writer = csv::Writer::from_writer(out);
        let mut write = |first: String, rest: &mut dyn Iterator<Item = String>| {
            // Unwrapped, so that the caller can tell a closed pipe.
            writer.write_record(std::iter::once(first).chain(rest.take(shown))).map_err(|error| {
                match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                }
            })
        };
        write("prediction".into(), &mut names.iter().cloned())?;
        for outputs in self.outputs.rows() {
            let answer = match &self.label {
                Kind::Target(target) => {
                    let step = target.spread * target.knee.unwrap_or(1.0) * Grid::DATA.decode(1);
                    rounded(value(target, outputs[0]), step / 10.0)
                }
                _ => names[best_class(outputs)].clone(),
            };
            write(answer, &mut outputs.iter().map(|&output| format!("{:.6}", Grid::DATA.decode(output))))?;
        }
        writer.flush()
    }
}
