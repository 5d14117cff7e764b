//! What setup gives, and the test rows that are then read by its schema.

use std::collections::HashSet;
use std::io;

use itertools::Itertools;
use ndarray::Axis;
use veridl_dnn::Rows;

use super::summary::ColumnSummary;
use super::test_rows::TestRows;
use crate::input::Source;
use crate::options::ReadOptions;
use crate::picture::class_of;
use crate::predict::{Matched, UNSEEN};
use crate::report::{Error, Message, Notes, Result, listed, quoted, say, shown};
use crate::schema::Schema;
use crate::thresholds::{FEW_VALUES, MORE_GAPS, ODD_CELLS, exceeds};

/// Rows made ready for training.
#[derive(Debug)]
pub struct Prepared {
    /// How the rows were made. Its salt, network and job id are for the caller to set.
    pub schema: Schema,
    /// The training rows, in the order of the file.
    pub rows: Rows,
    /// What each column was taken for.
    pub columns: Vec<ColumnSummary>,
    /// What was assumed, left out or repaired, a sentence each, safe to print.
    pub notes: Vec<Message>,
    /// The rows kept from training, if that was asked for.
    pub holdout: Option<Holdout>,
    /// The share that was drawn as test rows, if that was asked for.
    pub test: Option<TestRows>,
    /// Those as a table, if that was asked for too.
    pub test_table: Option<Holdout>,
    /// Whether a table was read, for which the options on spelling may have been meant.
    pub(super) had_table: bool,
}

/// The rows that were kept from training.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Holdout {
    /// How many there are.
    pub rows: usize,
    /// All their columns as comma-separated UTF-8 that [`predict`](crate::predict) scores, with a header if
    /// the table had one.
    pub csv: Vec<u8>,
}

impl Holdout {
    /// `None` if there are no rows.
    pub(super) fn write(
        header: Option<impl Iterator<Item = String>>,
        rows: impl ExactSizeIterator<Item: Iterator<Item: AsRef<[u8]>>>,
    ) -> io::Result<Option<Self>> {
        let (mut writer, count) = (csv::Writer::from_writer(Vec::new()), rows.len());
        header.into_iter().try_for_each(|names| writer.write_record(names))?;
        rows.into_iter().try_for_each(|cells| writer.write_record(cells))?;
        let csv = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
        Ok((count > 0).then_some(Self { rows: count, csv }))
    }
}

impl Prepared {
    /// Encodes the labelled rows of another table, array or folder by this one's schema, as `predict` would read them.
    pub fn test_rows<'a>(&self, input: impl Into<Source<'a>>, options: &ReadOptions) -> Result<TestRows> {
        let (schema, name) = (&self.schema, quoted(self.schema.label()));
        let options = &ReadOptions { is_shared: options.is_shared && self.had_table, ..options.clone() };
        let Matched { table, inputs, label, files, is_array, mut notes, mut doubts } =
            Matched::read(input.into(), options, schema, false)?;
        if schema.0.has_header && !table.has_header {
            if let Some(skipped @ 1..) = options.skip_rows {
                let skipping = Message::setting("skip-rows", skipped);
                let trouble = say!("{} holds for the test rows too, and leaves them no header", skipping);
                return Err(Error::table(trouble.then("; start both files with as many lines")));
            }
            notes.add("there is no header, so the columns are taken in the order of the training table's");
        }
        let lacks = |what: String| Error::table(format!("{what}, since test rows are scored by it"));
        let no_label = || match is_array {
            true => Error::ask(
                "the array has no labels, by which test rows are scored",
                "give them with --label-file",
            ),
            false => lacks(format!("the label column {name} is missing; add it")),
        };
        let truths = label.ok_or_else(no_label)?.1?;
        if !files.is_empty() && !schema.classes().is_empty() {
            compare_classes(schema, &files, &truths, options.anyway, &mut doubts)?;
        }
        let (rows, others): (Vec<_>, Vec<_>) = (0..table.rows()).partition(|&row| !truths[row].is_nan());
        let unseen = truths.iter().filter(|&&label| label == UNSEEN).count();
        let are_many = unseen >= ODD_CELLS && exceeds(unseen, MORE_GAPS, rows.len());
        if rows.is_empty() {
            return Err(lacks(format!("no row has a label in column {name}; add them")));
        } else if are_many && schema.outputs() <= FEW_VALUES && !options.anyway {
            let trouble = format!("column {name} has {unseen} labels that are none of the model's classes");
            return Err(Error::ask(trouble, "respell them, or say --anyway"));
        }
        notes.add_unlabelled(others.iter().map(|&row| table.lines[row]).collect());
        let inputs = if others.is_empty() { inputs } else { inputs.select(Axis(0), &rows) };
        let labelled = rows.iter().map(|&row| (table.lines[row], truths[row])).unzip();
        let test = TestRows::new(inputs, labelled, &files, schema, &self.rows)?;
        Ok(TestRows { notes: notes.0, warnings: [doubts.0, test.warnings].concat(), ..test })
    }
}

/// Asks about a subfolder of test pictures that is no class, and warns of a class that has none.
fn compare_classes(
    schema: &Schema,
    files: &[String],
    truths: &[f64],
    anyway: bool,
    doubts: &mut Notes,
) -> Result<()> {
    let others = files.iter().zip(truths).filter(|(_, truth)| **truth == UNSEEN);
    let others = listed(others.filter_map(|(path, _)| class_of(path)).dedup().map(shown));
    if !others.is_empty() && !anyway {
        let trouble = format!("the training rows have no class {others}");
        return Err(Error::ask(
            trouble,
            "rename or remove each such subfolder, or say --anyway to count its pictures as wrong",
        ));
    }
    let tested: HashSet<_> =
        truths.iter().filter(|truth| !truth.is_nan()).map(|&class| class as usize).collect();
    let absent = schema.classes().iter().enumerate().filter(|(class, _)| !tested.contains(class));
    match listed(absent.map(|(_, name)| quoted(name))) {
        absent if absent.is_empty() => {}
        absent => {
            doubts.add(format!("no test picture has the class {absent}, so the score says nothing about it"))
        }
    }
    Ok(())
}
