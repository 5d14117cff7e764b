//! Runs a model on a table, and writes what it says.

use std::io::{self, Read, Write};

use ndarray::{Array2, ArrayView1};
use serde::ser::{Serialize, SerializeMap, Serializer};
use veridl_core::fixed::Grid;
use veridl_dnn::{Model, best_class};

use super::answer::{rounded, value};
use super::matched::{Matched, Purpose, with_table};
use super::score::{Score, score};
use super::truths::Truths;
use crate::cell::inert;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::schema::{Field, Kind, Schema, Target};
use crate::words::{Notes, quoted};

/// One answer for each row of a table, in order.
#[derive(Debug)]
pub struct Predictions {
    label: Field,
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
    with_table(
        input,
        options,
        schema,
        Purpose::Answers,
        |Matched { reader, inputs, label: place, mut notes }| {
            let (lines, label, mut doubts) =
                (&reader.table.lines, &schema.label_field().kind, Notes::default());
            let outputs = veridl_dnn::predict(model, inputs.view()).map_err(|error| match error {
            veridl_dnn::Error::Diverged(divergence) => Error::at(
                divergence.row.and_then(|row| lines.get(row).copied()).unwrap_or(lines[0]),
                "this row drives the network past the range of its numbers; check it for values far from the \
                 training rows', or set up again with --scale standard",
            ),
            other => Error::Model(other.to_string()),
        })?;
            if let Kind::Target(Target { notation, unit, .. }) = label
                && notation.converts()
                && !unit.is_empty()
            {
                notes.add(format!("the label had several units, and the answers are in {}", quoted(unit)));
            }
            let truths = place.map(|index| Truths::read(label, &reader, index, [&mut notes, &mut doubts]));
            // The predictions stand even if the labels cannot be read.
            let truths = truths
                .and_then(|truths| truths.map_err(|error| notes.add(format!("no score: {error}"))).ok());
            let score = truths.and_then(|truths| score(&truths, outputs.view()));
            Ok(Predictions {
                label: schema.label_field().clone(),
                outputs,
                score,
                notes: [notes.0, doubts.0].concat(),
            })
        },
    )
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
        let names: Vec<_> = match &self.label.kind {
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
            let answer = match &self.label.kind {
                Kind::Target(target) => spelled(target, outputs[0]),
                _ => names[best_class(outputs)].clone(),
            };
            write(answer, &mut outputs.iter().map(|&output| probability(output)))?;
        }
        writer.flush()
    }

    /// What [`Self::write_csv`] writes, for a program: `label` and `classes` as they are, `answers` as numbers or as places
    /// among the classes, and a column of `probabilities` for each class if asked for.
    #[doc(hidden)]
    pub fn values(&self, probabilities: bool) -> impl Serialize + '_ {
        Values(self, probabilities)
    }
}

struct Values<'a>(&'a Predictions, bool);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (Predictions { label, outputs, .. }, mut map) = (self.0, serializer.serialize_map(None)?);
        let numbers = |column: ArrayView1<i32>, spell: &dyn Fn(i32) -> String| -> Vec<f64> {
            column.iter().map(|&output| spell(output).parse().unwrap_or(f64::NAN)).collect()
        };
        map.serialize_entry("label", &label.name)?;
        match &label.kind {
            Kind::Target(target) => {
                map.serialize_entry(
                    "answers",
                    &numbers(outputs.column(0), &|output| spelled(target, output)),
                )?;
            }
            Kind::Classes { classes, .. } => {
                map.serialize_entry("classes", classes)?;
                map.serialize_entry("answers", &Vec::from_iter(outputs.rows().into_iter().map(best_class)))?;
                if self.1 {
                    let columns = outputs.columns().into_iter().map(|column| numbers(column, &probability));
                    map.serialize_entry("probabilities", &Vec::from_iter(columns))?;
                }
            }
            _ => {}
        }
        map.end()
    }
}

fn spelled(target: &Target, output: i32) -> String {
    let step = target.spread * target.knee.unwrap_or(1.0) * Grid::DATA.decode(1);
    rounded(value(target, output), step / 10.0)
}

fn probability(output: i32) -> String {
    format!("{:.6}", Grid::DATA.decode(output))
}
