//! The labels of a table that is read by a schema.

use veridl_dnn::Labels;

use super::{inputs, misfit};
use crate::cell::{boolean, key};
use crate::report::{Notes, Result, count, say};
use crate::schema::{Field, Kind, Names, Target};
use crate::values::{Content, Reading};

/// The place of a label that is none of the classes.
pub(crate) const UNSEEN: f64 = Labels::UNSEEN as f64;

/// Each row's label in its own units, or its class's place; NaN if it has none. `doubts` is told of unseen classes.
pub(crate) fn read(field: &Field, reading: &mut Reading, doubts: &mut Notes) -> Result<Vec<f64>> {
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
    if let unseen @ 1.. = reading.count(is_unseen) {
        let (rows, examples) = (count(unseen, "row"), reading.examples(is_unseen));
        doubts.add(format!(
            "{rows} with a label that is none of the model's classes, counted as wrong: {examples}"
        ));
    }
    Ok(column.codes.iter().map(|&code| truths[code as usize]).collect())
}
