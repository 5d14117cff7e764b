//! The steps of setup, in order: read, find the label, split the rows, fit each column, encode.

use std::io;
use std::ops::Range;

use ndarray::Axis;
use rayon::prelude::*;
use veridl_dnn::Rows;

use super::choices::{Choice, choices};
use super::copies::Copies;
use super::feature::{Feature, Fitter};
use super::label::{self, Label};
use super::scale::Tail;
use super::split::Sides;
use super::summary::{self, ColumnSummary};
use super::test_rows::TestRows;
use super::{leak, questions, roles, spelling};
use crate::cell::{Edition, is_value, name_key};
use crate::encode;
use crate::options::{Options, ReadOptions};
use crate::predict::{Matched, UNSEEN};
use crate::report::{Error, Message, Notes, Result, count, quoted, say};
use crate::schema::{Kind, Schema};
use crate::table::{Expected, Source, Table, find};
use crate::thresholds::{FEW_VALUES, MORE_GAPS, ODD_CELLS, exceeds};
use crate::values::{Conventions, Reader, Reading};

/// A table made ready for training.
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
}

/// Reads a table once, from start to end, and encodes it. Wrap `input` to show progress.
pub fn prepare<'a>(input: impl Into<Source<'a>>, options: &Options) -> Result<Prepared> {
    let mut notes = Notes::default();
    let lists = [&options.drop, &options.categorical, &options.exact, &options.numeric];
    let named = options.label.iter().chain(lists.into_iter().flatten());
    let names = named.filter(|name| !is_value(name)).map(|name| name_key(name)).collect();
    let expected = Expected { names, flags: options.read.clone(), ..Expected::default() };
    let mut table = input.into().read(&expected, &mut notes)?;
    table.trim_to(1);
    check_shape(&table, &mut notes)?;

    let last = table.columns.len() - 1;
    let target = options.label.as_ref().map_or(Ok(last), |name| find(&table, "label", name))?;
    if let (None, name) = (&options.label, quoted(&table.columns[last].name)) {
        notes.add(say!("the label is the last column, {} (--label names another)", name));
    }
    let mut reader = Reader::new(&table, &options.read, Conventions::default(), Edition::Second);
    let choices = choices(&reader, target, options)?;
    for (index, &choice) in choices.iter().enumerate().filter(|(_, choice)| **choice != Choice::Drop) {
        table.columns[index].check(index != target)?;
        questions::check_scale(&Reading::new(&reader, index), choice)?;
    }
    label::settle_notation(&mut reader, target, choices[target], options);
    let mut label = Label::read(Reading::new(&reader, target), choices[target], options)?;
    notes.0.append(&mut label.reading.notes.0);
    let split_and_fit = |copies: &Copies| -> Result<_> {
        let sides = Sides::draw(table.rows(), &label, copies, options)?;
        let (reader, label, usual_labels) = (&reader, &label, label.fences(&sides.training));
        let fitter = Fitter { reader, label, usual_labels, sides: &sides, scale: options.scale };
        Ok((fit_all(&fitter, &choices, target)?, sides))
    };
    // Only a fit shows which columns are inputs, and so which rows are copies of each other.
    let (mut features, mut sides) = split_and_fit(&Copies::default())?;
    if sides.known.len() < table.rows() {
        let inputs = Vec::from_iter(features.iter().filter_map(|feature| feature.lookup.as_ref()));
        let copies =
            Copies::find(&Vec::from_iter((0..table.rows()).filter(|&row| label.has(row))), &label, &inputs);
        if let (1.., rows) = (copies.count(), count(copies.count(), "row")) {
            (features, sides) = split_and_fit(&copies)?;
            notes.add(format!(
                "kept the copies of a row on one side of the split: {rows} like an earlier one"
            ));
        }
    }
    let Sides { training, held_out, tested, known, spelled } = sides;
    let tail = features.iter().filter_map(|feature| feature.tail).reduce(Tail::join).map(|tail| tail.labels);
    let (field, labels) = label.fit(&training, options.scale, tail, &mut notes);
    let own = &mut features[target];
    (own.field, own.missing, own.sentinels) = (field, known.len() - training.len(), label.sentinels());
    own.held_out = spelled.iter().map(|&row| label.spelled(row)).collect();
    let inputs = features.iter().filter_map(|feature| Some((&*feature.field.name, feature.lookup.as_ref()?)));
    leak::note(&Vec::from_iter(inputs), &training, &labels, &mut notes);
    let columns = summary::report(&mut features, &table, &mut notes)?;

    let holdout = write_rows(&features, table.has_header, 0..held_out.len())?;
    let test_table = write_rows(&features, table.has_header, held_out.len()..spelled.len())?;
    let (fields, lookups): (_, Vec<_>) = features.into_iter().map(|it| (it.field, it.lookup)).unzip();
    let lookups = Vec::from_iter(lookups.into_iter().flatten());
    let schema = Schema::new(fields, None, &reader, options.scale)?;
    let rows = Rows::new(encode::matrix(&lookups, &training)?, labels);
    let rows = rows.map_err(|error| Error::table(error.to_string()))?;
    let labelled = tested.iter().map(|&row| (table.lines[row], label.value(row))).unzip();
    let test = || TestRows::new(encode::matrix(&lookups, &tested)?, labelled, &schema, &rows);
    let test = options.test_share.is_some().then(test).transpose()?;
    Ok(Prepared { schema, rows, columns, notes: notes.0, holdout, test, test_table })
}

fn check_shape(table: &Table, notes: &mut Notes) -> Result<()> {
    let columns = table.columns.len();
    if columns < 2 {
        let way_out =
            table.delimiter.map_or("add a column", |_| "if the cells were not split, set --delimiter");
        let trouble = "there is only one column, and training needs a label and something to learn it from";
        return Err(Error::ask(trouble, way_out));
    } else if table.rows() < 2 {
        return Err(Error::at(table.lines[0], "this is the only row, and training needs more than one row"));
    } else if !table.has_header {
        let finding = format!("there is no header, so the columns are called 1 to {columns}");
        notes.add(Message::from(finding).then(" (--header if there is one)"));
    }
    Ok(())
}

/// Every column's feature, with a placeholder for the label.
fn fit_all<'a>(fitter: &Fitter<'a, '_>, choices: &[Choice], target: usize) -> Result<Vec<Feature<'a>>> {
    let fit = |(index, &choice)| fitter.fit(index, if index == target { Choice::Drop } else { choice });
    // Through a Vec, so that the error is the first column's whichever thread finds one.
    let fitted: Vec<_> = choices.par_iter().enumerate().map(fit).collect();
    let mut features = fitted.into_iter().collect::<Result<Vec<_>>>()?;
    // With nothing else to learn from, 1, 2, 3, … is the x of a curve.
    let row_number = Kind::Dropped { reason: roles::ROW_NUMBER.into() };
    let x = features.iter().rposition(|it| it.field.kind == row_number && name_key(&it.field.name) != "id");
    if let Some(index) = x.filter(|_| features.iter().all(|feature| feature.lookup.is_none())) {
        features[index] = fitter.fit(index, Choice::Numeric)?;
    }
    Ok(features)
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

/// Some of the rows that the features have spelled out, unless `rows` is empty.
fn write_rows(all: &[Feature], has_header: bool, rows: Range<usize>) -> io::Result<Option<Holdout>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if has_header {
        writer.write_record(all.iter().map(|feature| spelling::text(&feature.field.name)))?;
    }
    rows.clone().try_for_each(|row| writer.write_record(all.iter().map(|it| &it.held_out[row])))?;
    let csv = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    Ok((!rows.is_empty()).then_some(Holdout { rows: rows.len(), csv }))
}

impl Prepared {
    /// Encodes the labelled rows of another table by this one's schema, as `predict` would read them.
    pub fn test_rows<'a>(&self, input: impl Into<Source<'a>>, options: &ReadOptions) -> Result<TestRows> {
        let (schema, name) = (&self.schema, quoted(self.schema.label()));
        let Matched { table, inputs, label, mut notes, doubts } =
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
        let truths = label.ok_or_else(|| lacks(format!("the label column {name} is missing; add it")))?.1?;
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
        let test = TestRows::new(inputs, labelled, schema, &self.rows)?;
        Ok(TestRows { notes: notes.0, warnings: [doubts.0, test.warnings].concat(), ..test })
    }
}
