//! A table's cells as the inputs that a schema describes.

use ndarray::Array2;
use rayon::prelude::*;

use super::misfit;
use crate::cell::{Edition, Notation, date};
use crate::encode::{self, Lookup};
use crate::options::Scale;
use crate::report::{Message, Notes, Result, quoted, say};
use crate::schema::{Field, Kind, Schema, Target};
use crate::values::{Content, Reader, Reading, Values};

/// Has each column read in the notation of the training table's. Where that was plain, the column may have one of its
/// own that converts to no other unit.
pub(super) fn follow_notations(reader: &mut Reader, fields: &[Field], places: &[Option<usize>]) {
    for (field, &place) in fields.iter().zip(places) {
        let Some(index) = place else { continue };
        let notation = match &field.kind {
            Kind::Number { notation, unit, .. } | Kind::Target(Target { notation, unit, .. }) => {
                match (*notation, reader.surveys[index].notation) {
                    (Notation::Plain, own @ (Notation::Marked | Notation::Shares | Notation::Points)) => own,
                    (Notation::Plain, own @ Notation::Multiples) if unit.is_empty() => own,
                    (learnt, _) => learnt,
                }
            }
            _ => Notation::Plain,
        };
        reader.insist(index, notation);
    }
}

/// `places` gives each of the schema's columns its place in the table. It asks about columns that the model cannot use,
/// unless it is to go on anyway.
pub(super) fn encode(
    reader: &Reader,
    schema: &Schema,
    places: &[Option<usize>],
    notes: &mut Notes,
) -> Result<Array2<i32>> {
    let used = schema.0.columns.par_iter().zip(places).filter(|(field, _)| field.kind.inputs() > 0);
    let used = used.filter_map(|(field, &place)| Some((field, Reading::new(reader, place?))));
    let read: Vec<_> =
        used.map(|(field, mut reading)| (read(&mut reading, schema, field), reading)).collect();
    let (mut lookups, mut remarks, mut misfits) = (Vec::new(), Notes::default(), Vec::new());
    for (outcome, Reading { name, notes, .. }) in read {
        let (lookup, misfit) = outcome?;
        lookups.push(lookup);
        remarks.0.extend(notes.0);
        misfits.extend(misfit.map(|misfit| say!("column {} {}", name, misfit)));
    }
    misfit::ask(&misfits, reader.options)?;
    misfits.into_iter().for_each(|misfit| notes.add(misfit));
    notes.add_some(remarks);
    encode::matrix(&lookups, &Vec::from_iter(0..reader.table.rows()))
}

/// One column's inputs, and why the model cannot use it, if so.
type Read<'a> = (Lookup<'a>, Option<Message>);

fn read<'a>(reading: &mut Reading<'a>, schema: &Schema, field: &Field) -> Result<Read<'a>> {
    let Reading { column, survey, missing, .. } = *reading;
    let seen = &field.seen.clone().unwrap_or_default();
    column.check(false)?;
    // A schema of version 1 or 2 does not say how many cells were empty.
    let is_judged = |code| field.seen.is_some() || !missing.has(column.spelling(code));
    let Some((scaling, periods)) = field.kind.scaling() else {
        let (categories, exact) = field.kind.names();
        let lookup = Lookup::categories(column, categories, exact, missing);
        let is_unseen = |code| lookup.is_unknown(code) && !missing.has(column.spelling(code));
        let is_garbled = |code| is_unseen(code) && !column.spelling(code).is_ascii();
        let is_garbled = reading.reader.table.is_encoding_guessed && column.count(is_garbled) > 0;
        let garbled =
            is_garbled.then(|| say!("may need --encoding, as it has {}", reading.examples(is_unseen)));
        let misfit = misfit::gaps(reading, seen, |code| lookup.is_unknown(code) && is_judged(code));
        reading.note_cells("cell", "with an unseen or rare category, taken as missing", is_unseen);
        return Ok((lookup, garbled.or(misfit)));
    };
    let (values, misfit) = match &field.kind {
        Kind::Number { unit, percent, .. } => {
            let mut values = numbers(reading, unit)?;
            if *percent != survey.has_percent {
                let spread = if schema.0.scale == Scale::None { 0.0 } else { scaling.spread };
                match_percent(reading, &mut values, *percent, scaling.fill.hypot(spread));
            }
            let misfit =
                misfit::signs(survey, seen, unit).or_else(|| misfit::sizes(reading, seen, &values, &scaling));
            (values, misfit)
        }
        Kind::Date { first_year, .. } => {
            // Two digits mean the years around the training dates, unless those had two digits themselves.
            let around = match schema.edition() {
                Edition::First => date::FIRST_YEAR,
                Edition::Second => date::year_of(scaling.fill.clamp(-5e5, 2e6) as i64) - 50,
            };
            let has_times = scaling.low.abs().max(scaling.high.abs()) < 1000.0;
            let (values, _) = reading.dates(Some(first_year.map_or(around, i64::from)), Some(has_times))?;
            let misfit = misfit::signs(survey, seen, "").or_else(|| misfit::era(reading, &values, &scaling));
            (values, misfit)
        }
        _ => (reading.answers(), None),
    };
    let is_cut = |code: usize| scaling.cuts(values[code]);
    reading.note_cells("value", "cut back, far from those that the model was trained on", is_cut);
    // A long tail's bounds leave room for values that the network has never met.
    if let (Some([low, high]), Kind::Number { .. }) = (seen.range, &field.kind) {
        let is_far = |it: usize| (low - values[it]).max(values[it] - high) > high - low && !is_cut(it);
        reading.note_cells("value", "far from those that the model was trained on", is_far);
    }
    let gaps = || misfit::gaps(reading, seen, |code| values[code].is_nan() && is_judged(code));
    Ok((Lookup::numbers(column, &values, &scaling, periods), misfit.or_else(gaps)))
}

/// A column whose numbers had `unit` in training. Either table may leave the unit out, but not have another.
pub(super) fn numbers(reading: &mut Reading, unit: &str) -> Result<Values> {
    let survey = reading.survey;
    if unit.is_empty() && !survey.unit.is_empty() {
        reading.note(format!("ignored the unit {}", quoted(&survey.unit)));
    }
    let unit = if unit.is_empty() || survey.unit.is_empty() { &survey.unit } else { unit };
    reading.numbers(unit, survey.numbers == 0 || survey.content() == Content::YesNo)
}

/// Only one of the two tables has percent signs, so 12% may be the other's 12 or its 0.12: takes the nearer size.
fn match_percent(reading: &mut Reading, values: &mut Values, was_percent: bool, typical: f64) {
    let sizes = Vec::from_iter(values.iter().filter(|it| it.abs() > 0.0).map(|value| value.abs().log10()));
    let excess = sizes.iter().sum::<f64>() / sizes.len() as f64 - typical.log10();
    if was_percent && excess < -1.5 {
        values.iter_mut().for_each(|value| *value *= 100.0);
        reading.note("read 0.12 as 12%, to match the training rows");
    } else if !was_percent && excess > 0.5 {
        values.iter_mut().for_each(|value| *value /= 100.0);
        reading.note("read 12% as 0.12, to match the training rows");
    }
}
