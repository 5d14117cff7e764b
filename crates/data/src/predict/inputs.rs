//! A table's cells as the inputs that a schema describes.

use std::collections::HashSet;

use ndarray::Array2;

use crate::cell::{Edition, Notation, date};
use crate::encode::{self, Lookup};
use crate::error::Result;
use crate::options::Scale;
use crate::schema::{Kind, Scaling, Schema, Target};
use crate::values::{Calendar, Content, Reader, Values};
use crate::words::{Notes, count, listed, on_line, quoted};

/// Has each column read in the notation of the training table's. Where that was plain, the column may have one of its
/// own that converts to no other unit.
pub(super) fn follow_notations(reader: &mut Reader, schema: &Schema, places: &[Option<usize>]) {
    for (field, index) in
        schema.0.columns.iter().zip(places).filter_map(|(field, &place)| Some((field, place?)))
    {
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

/// What the training dates say of others. Two digits mean the years around them, unless they had two digits themselves.
fn calendar(scaling: &Scaling, first_year: Option<u16>, edition: Edition) -> Calendar {
    let has_times = scaling.low.abs().max(scaling.high.abs()) < 1000.0;
    let around = match edition {
        Edition::First => date::FIRST_YEAR,
        Edition::Second => date::year_of(scaling.fill.clamp(-5e5, 2e6) as i64) - 50,
    };
    Calendar { first_year: Some(first_year.map_or(around, i64::from)), has_times: Some(has_times) }
}

/// `places` gives each of the schema's columns its place in the table.
pub(super) fn encode(
    reader: &Reader,
    schema: &Schema,
    places: &[Option<usize>],
    notes: &mut Notes,
) -> Result<Array2<i32>> {
    let (mut lookups, mut remarks, mut clipped) = (Vec::new(), Notes::default(), Vec::new());
    for (field, &place) in schema.0.columns.iter().zip(places) {
        let Some(index) = place else { continue };
        let column = &reader.table.columns[index];
        let (values, scaling, periods) = match &field.kind {
            Kind::Number { unit, percent, scaling, .. } => {
                let mut values = numbers(reader, index, unit, &mut remarks)?;
                if *percent != reader.surveys[index].has_percent {
                    let typical =
                        scaling.fill.hypot(if schema.0.scale == Scale::None { 0.0 } else { scaling.spread });
                    match_percent(&column.name, &mut values, *percent, typical, &mut remarks);
                }
                (values, scaling, &[][..])
            }
            Kind::YesNo { scaling } => (reader.answers(index, &mut remarks)?, scaling, &[][..]),
            Kind::Date { scaling, periods, first_year } => {
                let known = calendar(scaling, *first_year, schema.edition());
                (reader.dates(index, known, &mut remarks)?.0, scaling, &periods[..])
            }
            Kind::Category { categories, exact, .. } => {
                let lookup = Lookup::categories(column, categories, *exact, &reader.missing);
                note_unseen(reader, index, &lookup, &mut remarks);
                lookups.push(lookup);
                continue;
            }
            Kind::Dropped { .. } | Kind::Classes { .. } | Kind::Target(_) => continue,
        };
        let far = values.iter().zip(&column.counts).filter(|&(&value, _)| is_far(value, scaling));
        if let cells @ 1.. = far.map(|(_, cells)| cells).sum::<usize>() {
            clipped.push(format!("{cells} in {}", quoted(&column.name)));
        }
        lookups.push(Lookup::numbers(column, &values, scaling, periods));
    }
    notes.add_some(remarks);
    if !clipped.is_empty() {
        notes.add(format!(
            "cut back values far from those that the model was trained on: {}",
            listed(clipped)
        ));
    }
    encode::matrix(&lookups, &Vec::from_iter(0..reader.table.rows()))
}

/// A column whose numbers had `unit` in training. Either table may leave the unit out, but not have another.
pub(super) fn numbers(reader: &Reader, index: usize, unit: &str, notes: &mut Notes) -> Result<Values> {
    let survey = &reader.surveys[index];
    if unit.is_empty() && !survey.unit.is_empty() {
        let name = quoted(&reader.table.columns[index].name);
        notes.add(format!("column {name}: ignored the unit {}", quoted(&survey.unit)));
    }
    let unit = if unit.is_empty() || survey.unit.is_empty() { &survey.unit } else { unit };
    reader.numbers(index, unit, survey.numbers == 0 || survey.content() == Content::YesNo, notes)
}

/// Only one of the two tables has percent signs, so 12% may be the other's 12 or its 0.12: takes the nearer
/// size.
fn match_percent(name: &str, values: &mut Values, was_percent: bool, typical: f64, notes: &mut Notes) {
    let sizes: Vec<_> =
        values.iter().filter(|value| value.abs() > 0.0).map(|value| value.abs().log10()).collect();
    let excess = sizes.iter().sum::<f64>() / sizes.len() as f64 - typical.log10();
    let is_other_nearer = if was_percent { excess < -1.5 } else { excess > 0.5 };
    if is_other_nearer {
        values
            .iter_mut()
            .for_each(|value| *value = if was_percent { *value * 100.0 } else { *value / 100.0 });
        let reading = if was_percent { "0.12 as 12%" } else { "12% as 0.12" };
        notes.add(format!("column {}: read {reading}, to match the training rows", quoted(name)));
    }
}

/// Just past a bound is where a rare value of the training rows may lie too.
fn is_far(value: f64, scaling: &Scaling) -> bool {
    let reach = scaling.high - scaling.low;
    reach > 0.0 && (value < scaling.low - reach || value > scaling.high + reach)
}

fn note_unseen(reader: &Reader, index: usize, lookup: &Lookup, notes: &mut Notes) {
    let (column, lines) = (&reader.table.columns[index], &reader.table.lines);
    let rows: Vec<_> = (0..lines.len())
        .filter(|&row| lookup.is_unknown(row) && !reader.is_missing(column.cell(row)))
        .collect();
    if !rows.is_empty() {
        let (name, cells, mut seen) = (quoted(&column.name), count(rows.len(), "cell"), HashSet::new());
        let firsts = rows.into_iter().filter(|&row| seen.insert(column.cell(row)));
        let places = listed(firsts.map(|row| on_line(column.cell(row), lines[row])));
        notes.add(format!(
            "column {name}: {cells} with an unseen (or very rare) category, taken as missing: {places}"
        ));
    }
}
