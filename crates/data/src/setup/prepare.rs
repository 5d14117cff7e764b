//! The steps of setup for a table, in order: find the label, split the rows, fit each column, encode.

use std::io;
use std::ops::Range;

use rayon::prelude::*;
use veridl_dnn::Rows;

use super::choices::{Choice, choices};
use super::copies::Copies;
use super::feature::{Feature, Fitter};
use super::label::{self, Label};
use super::prepared::{Holdout, Prepared};
use super::scale::Tail;
use super::split::Sides;
use super::summary;
use super::test_rows::TestRows;
use super::{leak, questions, roles, spelling};
use crate::cell::{Edition, name_key};
use crate::encode;
use crate::options::Options;
use crate::report::{Error, Notes, Result, quoted, say};
use crate::schema::{Kind, Schema};
use crate::table::{Table, find};
use crate::values::{Conventions, Reader, Reading};

/// The label's place in a table.
pub(super) fn find_label(table: &Table, options: &Options, notes: &mut Notes) -> Result<usize> {
    let last = table.columns.len() - 1;
    if let (None, name) = (&options.label, quoted(&table.columns[last].name)) {
        notes.add(say!("the label is the last column, {} (--label names another)", name));
    }
    options.label.as_ref().map_or(Ok(last), |name| find(table, "label", name))
}

/// The table has at least two rows and two columns.
pub(super) fn prepare_table(table: &Table, options: &Options, mut notes: Notes) -> Result<Prepared> {
    let target = find_label(table, options, &mut notes)?;
    let mut reader = Reader::new(table, &options.read, Conventions::default(), Edition::Second);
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
        if copies.count() > 0 {
            (features, sides) = split_and_fit(&copies)?;
            copies.note(&mut notes);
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
    let columns = summary::report(&mut features, table, &mut notes)?;

    let holdout = write_rows(&features, table.has_header, 0..held_out.len())?;
    let test_table = write_rows(&features, table.has_header, held_out.len()..spelled.len())?;
    let (fields, lookups): (_, Vec<_>) = features.into_iter().map(|it| (it.field, it.lookup)).unzip();
    let lookups = Vec::from_iter(lookups.into_iter().flatten());
    let schema = Schema::new(fields, None, &reader, options.scale)?;
    let rows = Rows::new(encode::matrix(&lookups, &training)?, labels);
    let rows = rows.map_err(|error| Error::table(error.to_string()))?;
    let labelled = tested.iter().map(|&row| (table.lines[row], label.value(row))).unzip();
    let test = || TestRows::new(encode::matrix(&lookups, &tested)?, labelled, &[], &schema, &rows);
    let test = options.test_share.is_some().then(test).transpose()?;
    Ok(Prepared { schema, rows, columns, notes: notes.0, holdout, test, test_table, had_table: true })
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

/// Some of the rows that the features have spelled out, unless `rows` is empty.
fn write_rows(all: &[Feature], has_header: bool, rows: Range<usize>) -> io::Result<Option<Holdout>> {
    let names = all.iter().map(|feature| spelling::text(&feature.field.name));
    Holdout::write(has_header.then_some(names), rows.map(|row| all.iter().map(move |it| &it.held_out[row])))
}
