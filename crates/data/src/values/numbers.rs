//! A column as numbers. `1,234` is settled by a flag, the column's other cells, the file's other columns, and then the
//! schema.

use std::collections::BTreeSet;

use super::notations;
use super::reading::{Reading, Values};
use super::survey::unit_fits;
use crate::cell::number::Number;
use crate::cell::{Edition, boolean, key};
use crate::options::{Decimal, Delimiter};
use crate::report::{LISTED, Message, Result, quoted, say};
use crate::thresholds::{COMMON, SLIPS, exceeds};

impl Reading<'_> {
    /// Numbers with this unit. Yes and no count as 1 and 0 if `answers` is set.
    pub fn numbers(&mut self, unit: &str, answers: bool) -> Result<Values> {
        let (column, survey, missing, (mark, doubt)) =
            (self.column, self.survey, self.missing, self.decimal()?);
        if let Some(text) = doubt.map(|code| quoted(column.spelling(code))) {
            self.note(say!("read {} as in English; if that is wrong, say --decimal=comma", text));
        }
        let values = self.read("number", |code| {
            let value = match column.number(code, survey.notation, missing.edition) {
                Some(number) => number.under(mark).filter(|&value| unit_fits(&number.unit, unit, value)),
                None => answers.then(|| boolean(&key(column.spelling(code))).map(f64::from))?,
            };
            value.map(|value| if missing.has_number(value) { f64::NAN } else { value })
        });
        let infinite = || (0..values.len()).filter(|&code| values[code].is_infinite());
        if let Some(code) = infinite().next() {
            let words: BTreeSet<_> = infinite().take(LISTED).map(|code| column.spelling(code)).collect();
            let advice = Message::setting("missing", Vec::from_iter(words).join(","));
            return Err(self.error(code, say!("is infinite; correct it, or say {}", advice)));
        }
        if self.reader.options.percent.is_none() || !survey.has_percent {
            notations::example(column, survey, &values).into_iter().for_each(|note| self.note(note));
        }
        Ok(values)
    }

    /// The decimal mark, and a spelling with two readings if the mark is only the likelier one.
    fn decimal(&self) -> Result<(Decimal, Option<usize>)> {
        let (survey, reader, edition) = (self.survey, self.reader, self.missing.edition);
        let find = |is_it: &dyn Fn(Number) -> bool| {
            (0..self.column.counts.len())
                .find(|&code| self.column.number(code, survey.notation, edition).is_some_and(is_it))
        };
        let ask = |code, problem: &str| {
            Err(self.error(code, say!("{}; say --decimal=point or --decimal=comma", problem)))
        };
        if let Some(mark) = reader.options.decimal.or(survey.mark()) {
            // A few cells with the other mark are strays; many mean that the wrong one was taken.
            let others = survey.marks[usize::from(mark == Decimal::Point)];
            let are_many = others > SLIPS.0 && exceeds(others, COMMON.1, survey.numbers);
            let odd = are_many.then(|| find(&|number| number.under(mark).is_none())).flatten();
            let problem = match reader.options.decimal {
                Some(_) => format!("has no decimal {mark}"),
                None => "has another decimal mark than the other cells; make them agree, then".into(),
            };
            return odd.map_or(Ok((mark, None)), |code| ask(code, &problem));
        }
        let Some(code) = find(&|number| number.is_ambiguous()) else { return Ok((Decimal::Point, None)) };
        let (has_point, delimiter) = (self.column.spelling(code).contains('.'), reader.table.delimiter);
        let by_commas = delimiter == Some(Delimiter::Byte(b','));
        let is_english = by_commas || delimiter.is_none();
        // 950 beside 1.050 is what thousands look like, and so is any short number where semicolons separate the cells.
        let least = if delimiter == Some(Delimiter::Byte(b';')) { 0.0 } else { 100.0 };
        let is_short = |number: Number| !number.is_ambiguous() && number.point.map(f64::abs) >= Some(least);
        match reader.shown.decimal.or(reader.learnt.decimal.filter(|_| !by_commas)) {
            // In the first edition, a point in a sheet is always a decimal one.
            _ if has_point && delimiter.is_none() && edition == Edition::First => Ok((Decimal::Point, None)),
            Some(mark) => Ok((mark, None)),
            None if is_english => Ok((Decimal::Point, (!has_point).then_some(code))),
            None if has_point && find(&is_short).is_none() => Ok((Decimal::Point, Some(code))),
            None => ask(code, "could have decimals or thousands"),
        }
    }
}
