//! Another table, read by a schema: where the schema's columns are in it, and its labels.

use std::collections::HashMap;

use ndarray::Array2;
use veridl_dnn::Labels;

use super::{inputs, misfit};
use crate::cell::{BOOLEANS, boolean, key, name_key};
use crate::options::ReadOptions;
use crate::report::{Error, Notes, Result, count, listed, nearest, quoted, say};
use crate::schema::{Field, Kind, Names, Schema, Target};
use crate::table::{Expected, Source, Table};
use crate::values::{Content, Reader, Reading};

pub(crate) struct Matched {
    pub table: Table,
    /// Those of every row.
    pub inputs: Array2<i32>,
    /// The label's place in the table and what [`truths`] makes of it, if it is there.
    pub label: Option<(usize, Result<Vec<f64>>)>,
    pub notes: Notes,
    /// What makes a score on these rows mean less than it seems to.
    pub doubts: Notes,
}

impl Matched {
    /// Each row `is_answered`, or else they are test rows.
    pub fn read(input: Source, options: &ReadOptions, schema: &Schema, is_answered: bool) -> Result<Self> {
        let (expected, mut notes, mut doubts) =
            (expected(schema, options, is_answered), Notes::default(), Notes::default());
        let mut table = input.read(&expected, &mut notes)?;
        let places = places(schema, &mut table, &mut notes)?;
        for (field, place) in schema.0.columns.iter().zip(&places) {
            place.iter().for_each(|&place| table.columns[place].alias = Some(field.name.clone()));
        }
        let mut reader = Reader::new(&table, &expected.flags, schema.0.conventions, schema.edition());
        inputs::follow_notations(&mut reader, schema, &places);
        let inputs = inputs::encode(&reader, schema, &places, &mut notes)?;
        let label = places[schema.label_index()].map(|place| {
            let mut reading = Reading::new(&reader, place);
            let labels = truths(schema.label_field(), &mut reading, &mut doubts);
            notes.0.extend(reading.notes.0);
            (place, labels)
        });
        Ok(Self { table, inputs, label, notes, doubts })
    }
}

/// The place of a label that is none of the classes.
pub(crate) const UNSEEN: f64 = Labels::UNSEEN as f64;

/// Each row's label in its own units, or its class's place; NaN if it has none. `doubts` is told of unseen classes.
fn truths(field: &Field, reading: &mut Reading, doubts: &mut Notes) -> Result<Vec<f64>> {
    let (column, survey, label) = (reading.column, reading.survey, &field.kind);
    column.check(false)?;
    let truths = match label {
        Kind::Target(Target { unit, .. }) => {
            let why = misfit::signs(survey, &field.seen.clone().unwrap_or_default(), unit);
            misfit::ask(why.map(|why| say!("column {} {}", reading.name, why)).as_slice(), reading.reader)?;
            inputs::numbers(reading, unit)?
        }
        Kind::Classes(classes) if !classes.values.is_empty() && survey.content() == Content::Numbers => {
            let place = |number| classes.values.iter().position(|&value| value == number);
            let class = |number: f64| {
                if number.is_nan() { number } else { place(number).map_or(UNSEEN, |it| it as f64) }
            };
            reading.numbers(&survey.unit, false)?.into_iter().map(class).collect()
        }
        _ => {
            let (classes, exact) = label.names();
            let are_numbers = matches!(label, Kind::Classes(classes) if !classes.values.is_empty());
            let are_values = are_numbers || classes.iter().all(|class| boolean(&key(class)).is_some());
            let names = Names::new(classes, exact);
            let class = |(code, text)| match reading.missing.has(text)
                || (are_values && reading.missing.is_no_value(text))
            {
                true => f64::NAN,
                false => names.find_cell(column, code).map_or(UNSEEN, f64::from),
            };
            column.spellings().enumerate().map(class).collect()
        }
    };
    let is_unseen = |code: usize| matches!(label, Kind::Classes(_)) && truths[code] == UNSEEN;
    if let unseen @ 1.. = column.count(is_unseen) {
        let (rows, examples) = (count(unseen, "row"), reading.examples(is_unseen));
        doubts.add(format!(
            "{rows} with a label that is none of the model's classes, counted as wrong: {examples}"
        ));
    }
    Ok(column.codes.iter().map(|&code| truths[code as usize]).collect())
}

/// What tells this schema's header from its rows.
fn expected(schema: &Schema, options: &ReadOptions, is_answered: bool) -> Expected {
    let (fields, mut flags) = (&schema.0.columns, options.clone());
    flags.missing.extend_from_slice(&schema.0.missing);
    flags.not_missing.extend_from_slice(&schema.0.not_missing);
    let has_answers = fields.iter().any(|field| matches!(field.kind, Kind::YesNo { .. }));
    let answers = BOOLEANS.as_flattened().iter().copied().filter(|_| has_answers);
    let known = fields.iter().flat_map(|field| field.kind.names().0).map(String::as_str);
    let names = fields.iter().filter(|_| schema.0.has_header).map(|field| name_key(&field.name)).collect();
    let (categories, edition) = (known.chain(answers).map(key).collect(), schema.edition());
    Expected { flags, names, is_of_schema: true, categories, is_answered, edition }
}

/// For each column of the schema, its place in the table. Only the label and dropped columns may have none.
fn places(schema: &Schema, table: &mut Table, notes: &mut Notes) -> Result<Vec<Option<usize>>> {
    let fields = &schema.0.columns;
    if !table.has_header {
        table.trim_to(fields.len());
        return by_position(fields, table);
    }
    let places = by_name(fields, table);
    let absent = fields.iter().zip(&places).filter(|(it, place)| it.kind.inputs() > 0 && place.is_none());
    let absent: Vec<_> = absent.collect();
    let Some((first, _)) = absent.first() else { return Ok(places) };
    if !schema.0.has_header && places.iter().all(Option::is_none) {
        notes.add("the model was set up on a table without a header, so the columns are taken by position");
        return by_position(fields, table);
    }
    let spare =
        table.names().enumerate().filter(|(index, _)| !places.contains(&Some(*index))).map(|(_, name)| name);
    let hint = match nearest(&first.name, spare) {
        _ if places.iter().all(Option::is_none) => {
            "check that this is the right table; --no-header takes columns by position".into()
        }
        Some(near) => say!("add it, or rename {} if that is meant", quoted(near)),
        None => "add it; with empty cells it needs --anyway".into(),
    };
    let names = listed(absent.iter().map(|(field, _)| quoted(&field.name)));
    let what =
        if absent.len() == 1 { format!("the column {names} is") } else { format!("the columns {names} are") };
    Err(Error::table(say!("{} missing; {}", what, hint)))
}

/// Exact names first, so that `a` and `A` each find their own.
fn by_name(fields: &[Field], table: &Table) -> Vec<Option<usize>> {
    let mut places = vec![None; fields.len()];
    let mut is_taken = vec![false; table.columns.len()];
    let without_gaps = |name: &str| name_key(name).replace([' ', '_', '-', '.'], "");
    for form in [str::to_owned, name_key, without_gaps] {
        let mut free = HashMap::new();
        for (index, name) in table.names().enumerate().filter(|&(index, _)| !is_taken[index]) {
            free.entry(form(name)).or_insert(index);
        }
        for (field, place) in fields.iter().zip(&mut places).filter(|(_, place)| place.is_none()) {
            *place = free.remove(&form(&field.name));
            place.iter().for_each(|&index| is_taken[index] = true);
        }
    }
    places
}

/// All columns, all but the label, or only those that the model uses.
fn by_position(fields: &[Field], table: &Table) -> Result<Vec<Option<usize>>> {
    let layouts: [fn(&Kind) -> bool; 3] = [|_| true, |kind| kind.outputs() == 0, |kind| kind.inputs() > 0];
    let width = table.columns.len();
    let fits =
        |is_there: &fn(&Kind) -> bool| fields.iter().filter(|field| is_there(&field.kind)).count() == width;
    let Some(is_there) = layouts.into_iter().find(fits) else {
        let (found, all, inputs) = (count(width, "column"), fields.len(), fields.len() - 1);
        let then = format!("the model was set up on {all} ({inputs} without the label)");
        let trouble = format!("there are {found} and no names to match them by, but {then}");
        return Err(Error::at(table.lines[0], format!("{trouble}; keep that order, or add a header")));
    };
    let mut indices = 0..;
    Ok(fields.iter().map(|field| if is_there(&field.kind) { indices.next() } else { None }).collect())
}
