//! The steps of setup, in order: read, find the label, split the rows, fit each column, encode.

use std::io::Read;

use rayon::prelude::*;
use veridl_dnn::Rows;

use super::choices::{Choice, choices, find};
use super::copies::Copies;
use super::feature::{Feature, Fitter};
use super::holdout::{self, Holdout};
use super::label::{self, Label};
use super::summary::{self, ColumnSummary};
use super::test_rows::TestRows;
use super::{leak, roles, sentinel, test_share};
use crate::cell::{Edition, is_value, name_key};
use crate::encode;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::schema::{Field, Kind, Schema, Target};
use crate::table::{Container, Expected, Table};
use crate::values::{Conventions, Reader};
use crate::words::{Notes, count, listed, quoted};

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
    pub notes: Vec<String>,
    /// The rows kept from training, if that was asked for.
    pub holdout: Option<Holdout>,
    /// The share that was drawn as test rows, if that was asked for.
    pub test: Option<TestRows>,
    /// Those as a table, if that was asked for too.
    pub test_table: Option<Holdout>,
    pub(super) test_target: Option<Target>,
}

/// Where the labelled rows go, each list in the order of the file.
struct Sides {
    training: Vec<usize>,
    held_out: Vec<usize>,
    tested: Vec<usize>,
    /// Those that are written as tables: the held-out rows, and then the tested ones if they are asked for.
    spelled: Vec<usize>,
}

/// Reads a table once, from start to end, and encodes it. Wrap `input` to show progress.
pub fn prepare(input: impl Read, options: &Options) -> Result<Prepared> {
    let mut notes = Notes::default();
    let lists = [&options.drop, &options.categorical, &options.exact, &options.numeric];
    let named = options.label.iter().chain(lists.into_iter().flatten());
    let names = named.filter(|name| !is_value(name)).map(|name| name_key(name)).collect();
    let mut table =
        Table::read(input, &options.read, &Expected { names, ..Expected::default() }, &mut notes)?;
    table.trim_to(1);
    check_shape(&table, &mut notes)?;

    let target = match &options.label {
        Some(name) => find(&table, "--label", name)?,
        None => {
            let last = table.columns.len() - 1;
            notes.add(format!(
                "the label is the last column, {} (--label names another)",
                quoted(&table.columns[last].name)
            ));
            last
        }
    };
    check_computed(&table, target)?;
    let mut reader = Reader::new(&table, &options.read, Conventions::default(), Edition::Second);
    let choices = choices(&reader, target, options)?;
    label::settle_notation(&mut reader, target, choices[target], options);
    let label = Label::read(&reader, target, choices[target], options, &mut notes)?;
    let labelled: Vec<_> = (0..table.rows()).filter(|&row| label.has(row)).collect();
    let unlabelled = table.rows() - labelled.len();
    let split_and_fit = |copies: &Copies| -> Result<_> {
        let (kept, held_out) = holdout::split(&labelled, &label, copies, options.holdout)?;
        let (training, tested) = test_share::split(kept, labelled.len(), &label, copies, options.test_share)?;
        let spelled = [&held_out[..], if options.spell_test_rows { &tested } else { &[] }].concat();
        let fitter =
            Fitter { reader: &reader, training: &training, held_out: &spelled, scale: options.scale };
        Ok((fit_all(&fitter, &choices, target)?, Sides { training, held_out, tested, spelled }))
    };
    // Only a fit shows which columns are inputs, and so which rows are copies of each other.
    let (mut features, mut sides) = split_and_fit(&Copies::default())?;
    if sides.training.len() < labelled.len() {
        let inputs = features.iter().filter_map(|feature| feature.lookup.as_ref());
        let copies = Copies::find(&labelled, &label, &Vec::from_iter(inputs));
        if copies.count() > 0 {
            (features, sides) = split_and_fit(&copies)?;
            let rows = count(copies.count(), "row");
            notes.add(format!(
                "kept the copies of a row on one side of the split: {rows} that an earlier one equals"
            ));
        }
    }
    let Sides { training, held_out, tested, spelled } = sides;
    let (kind, labels, test_target) = label.fit(&training, options.scale, &mut notes);
    let cells = spelled.iter().map(|&row| label.spelled(row)).collect();
    features[target] =
        Feature { sentinels: label.sentinels(), ..Feature::without_inputs(kind, unlabelled, cells) };
    let inputs =
        table.names().zip(&features).filter_map(|(name, feature)| Some((name, feature.lookup.as_ref()?)));
    leak::note(&Vec::from_iter(inputs), &training, &labels, &mut notes);

    let (mut fields, mut columns, mut lookups, mut cells) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut remarks, mut clipped, mut sentinels) = (Notes::default(), Vec::new(), Vec::new());
    for (name, feature) in table.names().zip(features) {
        let field = Field { name: name.into(), kind: feature.kind };
        columns.push(ColumnSummary::new(&field, feature.missing));
        fields.push(field);
        lookups.extend(feature.lookup);
        cells.push(feature.held_out);
        remarks.0.extend(feature.notes.0);
        sentinels.extend(feature.sentinels);
        if feature.clipped > 0 {
            clipped.push(format!("{} in {}", feature.clipped, quoted(name)));
        }
    }
    if lookups.is_empty() {
        let fates = columns.iter().map(|column| format!("{}: {}", quoted(&column.name), column.role));
        let message = format!(
            "no column is left to learn from ({}); keep one with --numeric or --categorical",
            listed(fates)
        );
        return Err(Error::table(message));
    }
    summary::note_dropped(&fields, &mut notes);
    let mut doubts = Notes::default();
    sentinel::note(sentinels, &mut doubts);
    notes.add_some(doubts);
    notes.add_some(remarks);
    if !clipped.is_empty() {
        notes.add(format!("cut back values far from the rest of their column: {}", listed(clipped)));
    }

    let schema = Schema::new(fields, table.has_header, reader.shown, options)?;
    let [holdout, test_table] = [0..held_out.len(), held_out.len()..spelled.len()].map(|rows| {
        (!rows.is_empty()).then(|| holdout::write(table.has_header.then(|| table.names()), &cells, rows))
    });
    let (holdout, test_table) = (holdout.transpose()?, test_table.transpose()?);
    let rows = Rows::new(encode::matrix(&lookups, &training)?, labels)
        .map_err(|error| Error::table(error.to_string()))?;
    let test = options.test_share.map(|_| {
        let encoded = (encode::matrix(&lookups, &tested)?, label.of_test_rows(&tested, test_target.as_ref()));
        let lines: Vec<_> = tested.iter().map(|&row| table.lines[row]).collect();
        TestRows::new(encoded, &lines, (&schema, &rows), Default::default())
    });
    let test = test.transpose()?;
    Ok(Prepared { schema, rows, columns, notes: notes.0, holdout, test, test_table, test_target })
}

fn check_shape(table: &Table, notes: &mut Notes) -> Result<()> {
    if table.columns.len() < 2 {
        let way_out = if table.container.is_typed() {
            "add a column"
        } else {
            "if the cells were not split, set --delimiter"
        };
        return Err(Error::table(format!(
            "there is only one column, and training needs a label and something to learn it from; {way_out}"
        )));
    }
    if table.rows() < 2 {
        return Err(Error::at(table.lines[0], "this is the only row, and training needs more than one row"));
    }
    if !table.has_header {
        let columns = table.columns.len();
        notes.add(format!(
            "there is no header, so the columns are called 1 to {columns} (--header if there is one)"
        ));
    }
    Ok(())
}

/// Notes are not shown beside an error, so the one on formulas would be lost when it is needed most.
fn check_computed(table: &Table, target: usize) -> Result<()> {
    let label = &table.columns[target];
    if matches!(table.container, Container::Workbook { has_uncomputed_formulas: true, .. })
        && label.spellings().all(|text| matches!(text, "" | "0"))
    {
        return Err(Error::table(format!(
            "the label {} has no values, and the sheet has formulas that were never computed; open the workbook \
             in a spreadsheet, recalculate it and save it",
            quoted(&label.name)
        )));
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
    if features.iter().all(|feature| feature.lookup.is_none()) {
        let row_number = Kind::Dropped { reason: roles::ROW_NUMBER.into() };
        let counts_rows = |feature: &Feature| feature.kind == row_number;
        let is_named_id = |index: usize| name_key(&fitter.reader.table.columns[index].name) == "id";
        if let Some(index) =
            (0..features.len()).rfind(|&index| counts_rows(&features[index]) && !is_named_id(index))
        {
            features[index] = fitter.fit(index, Choice::Numeric)?;
        }
    }
    Ok(features)
}
