//! Reads a column as numbers, answers or dates, and reports the cells that are none.

use rayon::prelude::*;

use super::calendar::Calendar;
use super::conventions::{Conventions, Evidence};
use super::notations;
use super::survey::{self, Survey};
use crate::cell::{Edition, Missing, Notation, boolean, date, key};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::table::{Column, Table};
use crate::words::{Notes, count, listed, on_line, quoted};

/// One number for each spelling of a column; NaN if it is missing.
pub(crate) type Values = Vec<f64>;

/// Reads the columns of one table.
pub(crate) struct Reader<'a> {
    pub table: &'a Table,
    pub surveys: Vec<Survey>,
    /// What the file's other columns show.
    pub shown: Conventions,
    pub missing: Missing,
    options: &'a ReadOptions,
    /// What the table that the model was set up on showed.
    learnt: Conventions,
}

impl<'a> Reader<'a> {
    pub fn new(table: &'a Table, options: &'a ReadOptions, learnt: Conventions, edition: Edition) -> Self {
        let missing = Missing::new(&options.missing, &options.not_missing, edition);
        let survey = |column| notations::survey(column, &missing, options.percent);
        let surveys: Vec<_> = table.columns.par_iter().map(survey).collect();
        Self { table, shown: Conventions::of(&surveys, options), surveys, missing, options, learnt }
    }

    /// Reads a column in this notation, whatever its own cells suggest. A flag still says what a percent is.
    pub fn insist(&mut self, index: usize, notation: Notation) {
        let notation = match (notation, self.options.percent) {
            (Notation::Shares | Notation::Points, Some(given)) => notations::chosen(given),
            _ => notation,
        };
        if self.surveys[index].notation != notation {
            self.surveys[index] = Survey::new(&self.table.columns[index], &self.missing, notation);
        }
    }

    pub fn is_missing(&self, text: &str) -> bool {
        self.missing.has(text)
    }

    /// Numbers with this unit. Yes and no count as 1 and 0 if `answers` is set.
    pub fn numbers(&self, index: usize, unit: &str, answers: bool, notes: &mut Notes) -> Result<Values> {
        let (column, survey) = (&self.table.columns[index], &self.surveys[index]);
        let mark = self.evidence().decimal(index, notes)?;
        let mut values = self.read(column, "number", notes, |text| {
            match survey.notation.read(text, self.missing.edition) {
                Some(number) => {
                    number.under(mark).filter(|&value| survey::unit_fits(&number.unit, unit, value))
                }
                None => answers.then(|| boolean(&key(text)).map(f64::from))?,
            }
        })?;
        values
            .iter_mut()
            .filter(|value| self.missing.has_number(**value))
            .for_each(|value| *value = f64::NAN);
        if let Some(code) = values.iter().position(|value| value.is_infinite()) {
            let (name, text) = (quoted(&column.name), quoted(column.spelling(code)));
            let message = format!("{text} in column {name} is infinite; correct it, or say --missing {text}");
            return Err(Error::at(self.table.line_of(column, code), message));
        }
        if self.options.percent.is_none() || !survey.has_percent {
            notations::note(column, survey, &values, notes);
        }
        if let currencies @ [_, _, ..] = Vec::from_iter(&survey.currencies).as_slice() {
            let signs = listed(currencies.iter().map(ToString::to_string));
            notes.add(format!(
                "column {} mixes the currencies {signs}, which are not converted",
                quoted(&column.name)
            ));
        }
        Ok(values)
    }

    /// 1 for yes and 0 for no.
    pub fn answers(&self, index: usize, notes: &mut Notes) -> Result<Values> {
        self.read(&self.table.columns[index], "yes/no answer", notes, |text| {
            boolean(&key(text)).map(f64::from)
        })
    }

    /// Days since 1970, and the first year if some years have two digits. A number is taken for a date if it is one such
    /// as 20240131, or a spreadsheet's serial.
    pub fn dates(&self, index: usize, known: Calendar, notes: &mut Notes) -> Result<(Values, Option<i64>)> {
        let (column, edition) = (&self.table.columns[index], self.missing.edition);
        let (order, first_year) = self.evidence().calendar(index, known, notes)?;
        let mut has_serials = false;
        let values = self.read(column, "date", notes, |text| {
            let Some(number) = Notation::Plain.read(text, edition) else {
                return date::parse_from(text, edition, first_year.unwrap_or(date::FIRST_YEAR))?.under(order);
            };
            let number = number.point.or(number.comma)?;
            let serial = (10_000.0..80_000.0).contains(&number).then_some(number - date::SERIAL_OF_1970);
            has_serials |= serial.is_some();
            date::compact(number, edition).or(serial)
        })?;
        if has_serials {
            let name = quoted(&column.name);
            notes.add(format!(
                "read the numbers in column {name} as a spreadsheet's serial dates (45292 is 2024-01-01)"
            ));
        }
        Ok((values, first_year))
    }

    fn evidence(&self) -> Evidence<'_> {
        let Self { table, ref surveys, shown, ref missing, options, learnt } = *self;
        Evidence { options, table, surveys, shown, learnt, edition: missing.edition }
    }

    fn read(
        &self,
        column: &Column,
        kind: &str,
        notes: &mut Notes,
        mut parse: impl FnMut(&str) -> Option<f64>,
    ) -> Result<Values> {
        let mut is_stray = vec![false; column.spellings().len()];

        let values = column.spellings().zip(&mut is_stray).map(|(text, is_stray)| {
            if self.is_missing(text) {
                return f64::NAN;
            }
            // Adding zero turns −0 into 0.
            let value = parse(text).map(|value| value + 0.0);
            *is_stray = value.is_none() && !self.missing.is_no_value(text);
            value.unwrap_or(f64::NAN)
        });
        let values: Values = values.collect();
        let rows = if is_stray.contains(&true) { self.table.rows() } else { 0 };
        let strays: Vec<_> = (0..rows).filter(|&row| is_stray[column.codes[row] as usize]).collect();
        let Some(&first) = strays.first() else { return Ok(values) };
        let name = quoted(&column.name);
        if strays.len() > 2 && values.iter().all(|value| value.is_nan()) {
            let text = quoted(column.cell(first));
            let message = format!(
                "column {name} should hold {kind}s, but has none and starts with {text}; check the columns, \
                 --decimal and --date-order, or say --missing {text}"
            );
            return Err(Error::at(self.table.lines[first], message));
        }
        let places = strays.iter().map(|&row| on_line(column.cell(row), self.table.lines[row]));
        notes.add(format!(
            "column {name}: {} without a {kind}, taken as missing: {}",
            count(strays.len(), "cell"),
            listed(places)
        ));
        Ok(values)
    }
}
