//! Settles whether `10.11.12` is a day or a time, and which century `/45` is in.

use std::collections::BTreeSet;

use super::century;
use super::conventions::Evidence;
use crate::cell::date::{self, Date};
use crate::cell::name_key;
use crate::error::Result;
use crate::options::DateOrder;
use crate::words::{Notes, quoted};

/// What is known of a column of dates before its cells are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Calendar {
    /// The first of the hundred years that two digits mean.
    pub first_year: Option<i64>,
    /// Whether it holds times of day.
    pub has_times: Option<bool>,
}

impl Evidence<'_> {
    /// The order of a column's dates, and the first year if some have two digits.
    pub(super) fn calendar(
        &self,
        index: usize,
        known: Calendar,
        notes: &mut Notes,
    ) -> Result<(DateOrder, Option<i64>)> {
        let column = &self.table.columns[index];
        let spellings = column.spellings().enumerate();
        let mut dates: Vec<(usize, Date)> =
            spellings.filter_map(|(code, text)| Some((code, date::parse(text, self.edition)?))).collect();
        if self.has_dotted_times(index, &dates, known.has_times, notes) {
            return Ok((DateOrder::Time, None));
        }
        dates.retain(|(_, date)| date.is_in_calendar());
        let order = self.date_order(index, &dates, notes)?;

        let year = |date: &Date| {
            Some(date::year_of(date.under(order).filter(|_| date.lacks_century)?.floor() as i64))
        };
        let years: BTreeSet<_> = dates.iter().filter_map(|(_, date)| year(date)).collect();
        let Some(&latest) = years.last() else { return Ok((order, None)) };
        if let Some(given) = self.options.first_year {
            return Ok((order, Some(given.into())));
        }
        let first =
            known.first_year.unwrap_or_else(|| century::first_year(&column.name, &Vec::from_iter(years)));
        if let Some((code, _)) = dates.iter().find(|(_, date)| year(date) == Some(latest)) {
            notes.add(format!(
                "column {}: took two-digit years for {first} to {}, so {} is in {}; --first-year picks another century",
                quoted(&column.name),
                first + 99,
                quoted(column.spelling(*code)),
                first + (latest - first).rem_euclid(100),
            ));
        }
        Ok((order, Some(first)))
    }

    fn has_dotted_times(
        &self,
        index: usize,
        dates: &[(usize, Date)],
        known: Option<bool>,
        notes: &mut Notes,
    ) -> bool {
        let (column, survey) = (&self.table.columns[index], &self.surveys[index]);
        let is_dotted = |date: &Date| {
            date.under(DateOrder::Time).is_some_and(|time| date.under(DateOrder::DayFirst) != Some(time))
        };
        let Some(&(code, _)) = dates.iter().find(|(_, date)| is_dotted(date)) else { return false };
        let as_days = survey.orders.into_iter().max().unwrap_or(0);
        if survey.times != as_days {
            return survey.times > as_days;
        }
        let is_named =
            ["time", "hour", "zeit", "uhr"].iter().any(|word| name_key(&column.name).contains(word));
        let are_round = dates.iter().all(|&(code, _)| column.spelling(code).ends_with(".00"));
        match (self.options.date_order, known) {
            (Some(DateOrder::Time), _) => true,
            (_, Some(has_times)) => has_times,
            (Some(_), _) => false,
            _ => {
                let has_times = is_named || are_round;
                let taken = match has_times {
                    true => "a time of day; if it is a date, give its --date-order",
                    false => "a date; if it is a time of day, say --date-order hms",
                };
                let (name, text) = (quoted(&column.name), quoted(column.spelling(code)));
                notes.add(format!("column {name}: took {text} for {taken}"));
                has_times
            }
        }
    }
}
