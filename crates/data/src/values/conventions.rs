//! Settles `1,234` and `01/02/2024`: by a flag, the column's other cells, the file's other columns, then the
//! schema.

use serde::{Deserialize, Serialize};

use super::survey::{Content, Survey};
use crate::cell::Edition;
use crate::cell::date::{self, Date, ORDERS};
use crate::error::{Error, Result};
use crate::options::{DateOrder, Decimal, Delimiter, ReadOptions};
use crate::table::Table;
use crate::words::{Notes, quoted};

/// How a file writes numbers and dates, where that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conventions {
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
}

/// The one thing that all of `items` are.
fn unanimous<T: PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|first| items.all(|item| item == *first))
}

/// The order of day and month that the user gave.
fn given_order(options: &ReadOptions) -> Option<DateOrder> {
    options.date_order.filter(|&order| order != DateOrder::Time)
}

impl Conventions {
    pub(super) fn of(surveys: &[Survey], options: &ReadOptions) -> Self {
        let of = |content| surveys.iter().filter(move |survey| survey.content() == content);
        let order = |survey: &Survey| match survey.orders.map(|fits| fits == survey.dates) {
            [true, false, _] => Some(DateOrder::DayFirst),
            [false, true, _] => Some(DateOrder::MonthFirst),
            _ => None,
        };
        Self {
            decimal: options
                .decimal
                .or_else(|| unanimous(of(Content::Numbers).filter_map(|s| Survey::mark(s.marks)))),
            date_order: given_order(options).or_else(|| unanimous(of(Content::Dates).filter_map(order))),
        }
    }
}

/// All that can settle how a column is written.
pub(super) struct Evidence<'a> {
    pub options: &'a ReadOptions,
    pub table: &'a Table,
    pub surveys: &'a [Survey],
    /// What the file's other columns show.
    pub shown: Conventions,
    /// What the table that the model was set up on showed.
    pub learnt: Conventions,
    pub edition: Edition,
}

impl Evidence<'_> {
    pub(super) fn decimal(&self, index: usize, notes: &mut Notes) -> Result<Decimal> {
        let (column, survey) = (&self.table.columns[index], &self.surveys[index]);
        let numbers = || {
            column
                .spellings()
                .enumerate()
                .filter_map(|(code, text)| Some((code, survey.notation.read(text, self.edition)?)))
        };
        let fail = |code: usize, problem: &str| {
            let (name, text) = (quoted(&column.name), quoted(column.spelling(code)));
            let message =
                format!("{text} in column {name} {problem}; say --decimal point or --decimal comma");
            Err(Error::at(self.table.line_of(column, code), message))
        };
        if let Some(mark) = self.options.decimal.or(Survey::mark(survey.marks)) {
            // A few cells with the other mark are strays; many mean that the wrong one was taken.
            let others = survey.marks[usize::from(mark == Decimal::Point)];
            let odd = (others > 2 && others * 20 > survey.numbers)
                .then(|| numbers().find(|(_, n)| n.under(mark).is_none()));
            return match odd.flatten() {
                Some((code, _)) if self.options.decimal.is_some() => {
                    fail(code, &format!("has no decimal {mark}"))
                }
                Some((code, _)) => {
                    fail(code, "has another decimal mark than the other cells; make them agree, then")
                }
                None => Ok(mark),
            };
        }
        let Some((code, _)) = numbers().find(|(_, number)| number.is_ambiguous()) else {
            return Ok(Decimal::Point);
        };
        let has_point = column.spelling(code).contains('.');
        let by_commas = self.table.delimiter == Delimiter::Byte(b',');
        let container = self.table.container;
        if has_point
            && (container.has_fractions() || (container.is_typed() && self.edition == Edition::First))
        {
            return Ok(Decimal::Point);
        }
        if let Some(mark) = self.shown.decimal.or(self.learnt.decimal.filter(|_| !by_commas)) {
            return Ok(mark);
        }
        // 950 beside 1.050 is what thousands look like where semicolons separate the cells.
        let has_hundreds = || numbers().any(|(_, number)| !number.is_ambiguous());
        if has_point && by_commas {
            Ok(Decimal::Point)
        } else if by_commas
            || (has_point && !(self.table.delimiter == Delimiter::Byte(b';') && has_hundreds()))
        {
            let (name, text) = (quoted(&column.name), quoted(column.spelling(code)));
            notes.add(format!(
                "column {name}: read {text} as in English; if that is wrong, say --decimal comma"
            ));
            Ok(Decimal::Point)
        } else {
            fail(code, "could have decimals or thousands")
        }
    }

    /// `dates` are the column's, each with its spelling's code.
    pub(super) fn date_order(
        &self,
        index: usize,
        dates: &[(usize, Date)],
        notes: &mut Notes,
    ) -> Result<DateOrder> {
        let (column, survey) = (&self.table.columns[index], &self.surveys[index]);
        let name = quoted(&column.name);
        let fail = |code: usize, problem: &str| {
            let message = format!("{} in column {name} {problem}", quoted(column.spelling(code)));
            Err(Error::at(self.table.line_of(column, code), message))
        };
        let misfit =
            |order| dates.iter().find(|(_, date)| date.under(order).is_none()).map(|&(code, _)| code);
        if let Some(order) = given_order(self.options) {
            return misfit(order).map_or(Ok(order), |code| {
                fail(code, &format!("is not a date in the order {order}; correct it, or change --date-order"))
            });
        }
        let mut fitting: Vec<_> = ORDERS.into_iter().filter(|&order| misfit(order).is_none()).collect();
        if fitting.len() > 1 && dates.iter().any(|(_, date)| date.year_last_is_usual) {
            fitting.retain(|&order| order != DateOrder::YearFirst);
        }
        let Some(&first) = fitting.first() else {
            let commonest = ORDERS.into_iter().rev().max_by_key(|&order| survey.orders[order as usize]);
            let code = commonest.and_then(misfit).unwrap_or(0);
            return fail(
                code,
                "has its day and month in another order than the other dates; make them agree, as no \
                 --date-order fits all",
            );
        };
        let differs = |date: &Date| fitting.iter().any(|&order| date.under(order) != date.under(first));
        let Some(&(code, date)) = dates.iter().find(|(_, date)| differs(date)) else { return Ok(first) };
        let clues = [
            (date.customary, "as dates with dots are"),
            (self.shown.date_order, "like the file's other dates"),
            (self.learnt.date_order, "like the dates that the model was set up on"),
        ];
        match clues
            .into_iter()
            .find_map(|(order, why)| Some((order.filter(|order| fitting.contains(order))?, why)))
        {
            Some((order, why)) => {
                let (text, day) =
                    (quoted(column.spelling(code)), date::format(date.under(order).unwrap_or_default()));
                notes.add(format!("column {name}: read {text} as {day}, {why}; --date-order changes that"));
                Ok(order)
            }
            None => {
                let flags: Vec<_> = fitting.iter().map(|order| format!("--date-order {order}")).collect();
                fail(
                    code,
                    &format!(
                        "does not show which is the day and which the month; say {}",
                        flags.join(" or ")
                    ),
                )
            }
        }
    }
}
