//! Test rows from a file of their own, which is read as `predict` would read it.

use std::io::Read;

use ndarray::Axis;

use super::prepare::Prepared;
use super::test_rows::{TestLabels, TestRows};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::predict::{Matched, Purpose, Truths, with_table};
use crate::words::{Notes, quoted};

impl Prepared {
    /// Encodes the labelled rows of another table by this one's schema.
    pub fn test_rows(&self, input: impl Read, options: &ReadOptions) -> Result<TestRows> {
        let (label, mut warnings) = (self.schema.label_field(), Notes::default());
        let name = quoted(&label.name);
        with_table(
            input,
            options,
            &self.schema,
            Purpose::Test,
            |Matched { reader, inputs, label: place, mut notes }| {
                if self.schema.0.has_header && !reader.table.has_header {
                    if let Some(skipped @ 1..) = options.skip_rows {
                        return Err(Error::table(format!(
                            "--skip-rows {skipped} holds for the test rows too, and leaves them no header; start both files \
                         with as many lines"
                        )));
                    }
                    notes.add(
                        "there is no header, so the columns are taken in the order of the training table's",
                    );
                }
                let place = place.ok_or_else(|| {
                    Error::table(format!(
                        "the label column {name} is missing; add it, since test rows are scored by it"
                    ))
                })?;
                let truths = Truths::read(&label.kind, &reader, place, [&mut notes, &mut warnings])?;
                let lines = &reader.table.lines;
                let (labelled, others): (Vec<_>, Vec<_>) = (0..lines.len()).partition(|&row| truths.has(row));
                if labelled.is_empty() {
                    let message = format!(
                        "no row has a label in column {name}; add them, since test rows are scored by it"
                    );
                    return Err(Error::table(message));
                }
                notes.add_unlabelled(others.iter().map(|&row| lines[row]));
                let labels = match truths {
                    Truths::Classes(classes) => TestLabels::Classes(classes.into_iter().flatten().collect()),
                    Truths::Values(target, values) => TestLabels::Values(
                        self.test_target.as_ref().unwrap_or(target),
                        labelled.iter().map(|&row| values[row]).collect(),
                    ),
                };
                let inputs = if others.is_empty() { inputs } else { inputs.select(Axis(0), &labelled) };
                let lines: Vec<_> = labelled.iter().map(|&row| lines[row]).collect();
                TestRows::new((inputs, labels), &lines, (&self.schema, &self.rows), [notes, warnings])
            },
        )
    }
}
