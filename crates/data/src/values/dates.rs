//! A column as dates: whether `10.11.12` is a day or a time, which is the month in `01/02/2024`, and which century `/45`
//! is in.

use std::collections::BTreeMap;

use super::reading::{Reading, Values};
use crate::cell::date::{self, Date, FIRST_YEAR, ORDERS};
use crate::cell::{Edition, Notation, name_key};
use crate::options::DateOrder;
use crate::report::{Message, Result, quoted, say};
use crate::thresholds::YEARS;

/// A column's dates, each with its spelling's code.
type Dates = [(usize, Date)];

impl Reading<'_> {
    /// Days since 1970, and the first of the hundred years that two digits meant. A number is taken for a date if it is
    /// one such as 20240131, a year, or a spreadsheet's serial. A schema may know the `first_year`, and if the column `has_times`.
    pub fn dates(
        &mut self,
        first_year: Option<i64>,
        has_times: Option<bool>,
    ) -> Result<(Values, Option<i64>)> {
        let (column, edition) = (self.column, self.missing.edition);
        let date = |code| Some((code, column.date(code, edition, FIRST_YEAR)?));
        let mut dates: Vec<_> = (0..column.counts.len()).filter_map(date).collect();
        let has_times = self.has_dotted_times(&dates, has_times)?;
        dates.retain(|(_, date)| date.is_in_calendar() && !has_times);
        let order = if has_times { DateOrder::Time } else { self.order(&dates)? };
        let (first_year, mut has_serials) = (self.first_year(&dates, order, first_year), false);
        let values = self.read("date", |code| {
            let Some(number) = column.number(code, Notation::Plain, edition) else {
                return column.date(code, edition, first_year.unwrap_or(FIRST_YEAR))?.under(order);
            };
            let number = number.value()?;
            let serial = (10_000.0..80_000.0).contains(&number).then_some(number - date::SERIAL_OF_1970);
            has_serials |= serial.is_some();
            let new_year = (YEARS.contains(&number) && number.fract() == 0.0).then_some(number * 1e4 + 101.0);
            date::compact(new_year.filter(|_| edition != Edition::First).unwrap_or(number), edition)
                .or(serial)
        });
        if has_serials {
            self.note("read the numbers as a spreadsheet's serial dates (45292 is 2024-01-01)");
        }
        Ok((values, first_year))
    }

    fn has_dotted_times(&self, dates: &Dates, known: Option<bool>) -> Result<bool> {
        let is_dotted =
            |date: &Date| ![None, date.under(DateOrder::DayFirst)].contains(&date.under(DateOrder::Time));
        let Some(&(code, _)) = dates.iter().find(|(_, date)| is_dotted(date)) else { return Ok(false) };
        let (as_times, as_days) = (self.survey.times, self.survey.orders.into_iter().max().unwrap_or(0));
        let is_named = |words: &[&str]| words.iter().any(|word| name_key(&self.column.name).contains(word));
        let are_round = dates.iter().all(|&(code, _)| self.column.spelling(code).ends_with(".00"));
        match (self.reader.options.date_order, known) {
            _ if as_times != as_days => Ok(as_times > as_days),
            (Some(DateOrder::Time), _) => Ok(true),
            (_, Some(has_times)) => Ok(has_times),
            (Some(_), _) => Ok(false),
            _ if are_round || is_named(&["time", "hour", "zeit", "uhr"]) => Ok(true),
            _ if is_named(&["date", "day", "datum"]) => Ok(false),
            _ => Err(self.error(code, "could be a date or a time; say --date-order=dmy or --date-order=hms")),
        }
    }

    fn order(&mut self, dates: &Dates) -> Result<DateOrder> {
        let misfit =
            |order| dates.iter().find(|(_, date)| date.under(order).is_none()).map(|&(code, _)| code);
        if let Some(order) = self.reader.options.date_order.filter(|&order| order != DateOrder::Time) {
            let problem = say!("is not a date in the order {}; correct it, or change --date-order", order);
            return misfit(order).map_or(Ok(order), |code| Err(self.error(code, problem)));
        }
        let mut fitting: Vec<_> = ORDERS.into_iter().filter(|&order| misfit(order).is_none()).collect();
        if fitting.len() > 1 && dates.iter().any(|(_, date)| date.year_last_is_usual) {
            fitting.retain(|&order| order != DateOrder::YearFirst);
        }
        let Some(&first) = fitting.first() else {
            let commonest = ORDERS.into_iter().rev().max_by_key(|&order| self.survey.orders[order as usize]);
            let problem = "has its day and month in another order than the other dates; make them agree, as no \
                           --date-order fits all";
            return Err(self.error(commonest.and_then(misfit).unwrap_or(0), problem));
        };
        let differs = |date: &Date| fitting.iter().any(|&order| date.under(order) != date.under(first));
        let Some(&(code, date)) = dates.iter().find(|(_, date)| differs(date)) else { return Ok(first) };
        for (order, why) in [
            (date.customary, "as dates with dots are"),
            (self.reader.shown.date_order, "like the file's other dates"),
            (self.reader.learnt.date_order, "like the dates that the model was set up on"),
        ] {
            if let Some(order) = order.filter(|order| fitting.contains(order)) {
                let day = date::format(date.under(order).unwrap_or_default(), false);
                let text = quoted(self.column.spelling(code));
                self.note(say!("read {} as {}, {}; --date-order changes that", text, day, why));
                return Ok(order);
            }
        }
        let flags = Message::join(fitting.iter().map(|order| Message::setting("date-order", order)), " or ");
        Err(self.error(code, say!("does not show which is the day and which the month; say {}", flags)))
    }

    /// `None` if no year has two digits.
    fn first_year(&mut self, dates: &Dates, order: DateOrder, known: Option<i64>) -> Option<i64> {
        let short = dates.iter().rev().filter(|(_, date)| date.lacks_century);
        let year =
            |&(code, date): &(usize, Date)| Some((date::year_of(date.under(order)?.floor() as i64), code));
        let years: BTreeMap<_, _> = short.filter_map(year).collect();
        let (latest, &code) = years.last_key_value()?;
        if let Some(given) = self.reader.options.first_year {
            return Some(given.into());
        }
        let all = Vec::from_iter(years.keys().copied());
        let first = known.unwrap_or_else(|| century_start(&self.column.name, &all));
        let (last, year) = (first + 99, first + (latest - first).rem_euclid(100));
        let text = quoted(self.column.spelling(code));
        let finding = format!("took two-digit years for {first} to {last}, so {text} is in {year}");
        self.note(Message::advising(finding, "--first-year picks another century"));
        Some(first)
    }
}

/// From this year on, a date is more likely a century earlier.
const FAR_OFF: i64 = 2030;
/// Years that are no further apart are one run.
const NEAR: i64 = 5;

fn is_of_births(name: &str) -> bool {
    let name = name_key(name);
    ["birth", "geburt", "naissance", "nacimiento"].iter().any(|stem| name.contains(stem))
        || name.split(|c: char| !c.is_alphabetic()).any(|word| ["dob", "born", "bday"].contains(&word))
}

/// The first of the hundred years that two-digit years lie in. No clock is asked, so a table reads the same on any day.
///
/// `years` ascend, are distinct, and were read from [`FIRST_YEAR`] on. If that would tear a run of them in two, or put
/// births in the future, the hundred years start in their widest gap instead.
fn century_start(name: &str, years: &[i64]) -> i64 {
    let (Some(&first), Some(&last)) = (years.first(), years.last()) else { return FIRST_YEAR };
    let (tear, are_births) = (first + 100 - last, is_of_births(name));
    if last < FAR_OFF || (tear > NEAR && !are_births) {
        return FIRST_YEAR;
    }
    let gaps = years.iter().copied().zip(years[1..].iter().copied()).filter(|&(before, after)| {
        after > 2000 && if are_births { before < FAR_OFF } else { after - before > tear }
    });
    let Some((before, after)) = gaps.max_by_key(|(before, after)| after - before) else {
        return if are_births { FAR_OFF - 100 } else { FIRST_YEAR };
    };
    ((before + after + 1) / 2).max(2010).min(if are_births { after.min(FAR_OFF) } else { after }) - 100
}
