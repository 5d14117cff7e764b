//! The steps of setup, in order: read, find the label, split the rows, fit each column, encode.

use rayon::prelude::*;
use veridl_dnn::Rows;

use super::choices::{Choice, choices};
use super::copies::Copies;
use super::feature::{Feature, Fitter};
use super::holdout::{self, Holdout};
use super::label::{self, Label};
use super::split::Sides;
use super::summary::{self, ColumnSummary};
use super::tail::Tail;
use super::test_rows::TestRows;
use super::{leak, questions, roles};
use crate::cell::{Edition, is_value, name_key};
use crate::encode;
use crate::options::Options;
use crate::report::{Error, Message, Notes, Result, count, quoted, say};
use crate::schema::{Kind, Schema};
use crate::table::{Expected, Source, Table, find};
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

    let holdout = holdout::write(&features, table.has_header, 0..held_out.len())?;
    let test_table = holdout::write(&features, table.has_header, held_out.len()..spelled.len())?;
    let (fields, lookups): (_, Vec<_>) = features.into_iter().map(|it| (it.field, it.lookup)).unzip();
    let lookups = Vec::from_iter(lookups.into_iter().flatten());
    let schema = Schema::new(fields, &reader, options.scale)?;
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
