//! A model's answers for a raw table.

mod columns;
mod inputs;
mod score;

use std::io::{self, Read, Write};

use ndarray::{Array2, ArrayView1};
use veridl_core::fixed::Grid;
use veridl_dnn::Model;

pub use self::score::Score;

use crate::schema::{Kind, Target};
use crate::table::Table;
use crate::values::Reader;
use crate::words::{Notes, inert};
use crate::{Error, ReadOptions, Result, Schema};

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
    let mut options = options.clone();
    options.missing.extend_from_slice(&schema.0.missing);
    let mut notes = Notes::default();
    let mut table = Table::read(input, &options, &columns::expected(schema), &mut notes)?;
    let places = columns::places(schema, &mut table, &mut notes)?;
    let reader = Reader::new(&table, &options, schema.0.conventions);

    let inputs = inputs::encode(&reader, schema, &places, &mut notes)?;
    let outputs = veridl_dnn::predict(model, inputs.view()).map_err(|error| match error {
        veridl_dnn::Error::Diverged(divergence) => Error::at(
            divergence.row.and_then(|row| table.lines.get(row).copied()).unwrap_or(table.lines[0]),
            "this row drives the network past the range of its numbers; check it for values far from the \
             training rows', or set up again with --scale standard",
        ),
        other => Error::Model(other.to_string()),
    })?;
    let mut predictions =
        Predictions { label: schema.label_field().kind.clone(), outputs, score: None, notes: Vec::new() };
    if let Some(index) = places[schema.label_index()] {
        // The predictions stand even if the labels cannot be read.
        match score::score(&predictions, &reader, index, &mut notes) {
            Ok(score) => predictions.score = score,
            Err(error) => notes.add(format!("no score: {error}")),
        }
    }
    predictions.notes = notes.0;
    Ok(predictions)
}

/// The first of the likeliest classes.
fn best_class(outputs: ArrayView1<i32>) -> usize {
    outputs.iter().enumerate().min_by_key(|&(_, &output)| -i64::from(output)).map_or(0, |(class, _)| class)
}

fn value(target: &Target, output: i32) -> f64 {
    target.undo(Grid::DATA.decode(output))
}

/// `value` with the decimals that show a difference of `step`, and no zeros after them.
fn rounded(value: f64, step: f64) -> String {
    let decimals = if step > 0.0 { (-step.log10()).ceil().clamp(0.0, 320.0) as usize } else { 0 };
    let text = format!("{value:.decimals$}");
    match if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text } {
        "-0" => "0".into(),
        text => text.into(),
    }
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
