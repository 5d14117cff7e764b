//! Dates and times, as days since 1970 in UTC.

use std::fmt;

use chrono::{DateTime, Datelike, Month, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc, Weekday};

use super::clock::{self, integer};
use super::text::{Edition, is_listed, plain};
use crate::options::DateOrder;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// A spreadsheet's serial number for 1970-01-01.
pub(crate) const SERIAL_OF_1970: f64 = 25_569.0;
/// The first of the hundred years that two digits usually mean.
pub(crate) const FIRST_YEAR: i64 = 1950;
/// Every order of day, month and year, as [`Date::under`] indexes them.
pub(crate) const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

/// A cell read in each order, and last as a time of day. At least one reading exists; a spelling that fixes the order
/// has four equal ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Date {
    readings: [Option<f64>; 4],
    /// The order that custom gives this spelling: day first for 01.02.2024.
    pub customary: Option<DateOrder>,
    /// Whether it is spelled like 01/02/03, where the year comes first only if nothing else fits.
    pub year_last_is_usual: bool,
    /// Whether its year has two digits.
    pub lacks_century: bool,
    /// Whether it is spelled like the version 3.10.12, or like a part's number such as 2210-04.
    pub could_be_code: bool,
    /// Whether it names a time zone.
    pub is_zoned: bool,
}

impl Date {
    pub fn certain(days: f64, is_zoned: bool) -> Self {
        Self { readings: [Some(days); 4], is_zoned, ..Self::default() }
    }

    pub fn under(&self, order: DateOrder) -> Option<f64> {
        self.readings[order as usize]
    }

    /// Whether some order of day, month and year explains it, and not only a time with dots.
    pub fn is_in_calendar(&self) -> bool {
        ORDERS.iter().any(|&order| self.under(order).is_some())
    }
}

/// The year of a day since 1970.
pub(crate) fn year_of(day: i64) -> i64 {
    NaiveDate::from_epoch_days(day as i32).map_or(0, |date| date.year().into())
}

/// An instant in ISO 8601, with its time unless that is midnight and there is no zone.
pub(crate) struct Iso {
    pub time: DateTime<Utc>,
    pub is_zoned: bool,
}

impl fmt::Display for Iso {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.time {
            time if self.is_zoned => write!(out, "{time:?}"),
            time if time.time() == NaiveTime::MIN => write!(out, "{:?}", time.date_naive()),
            time => write!(out, "{:?}", time.naive_utc()),
        }
    }
}

/// Days since 1970 as [`Iso`] spells them, to the millisecond.
pub(crate) fn format(days: f64, is_zoned: bool) -> String {
    let time = DateTime::from_timestamp_millis((days * SECONDS_PER_DAY * 1e3).round() as i64);
    Iso { time: time.unwrap_or_default(), is_zoned }.to_string()
}

/// The instant that a number such as 20240131 spells, or with a time, 202401311830 or 20240131183000.
pub(crate) fn compact(number: f64, edition: Edition) -> Option<f64> {
    let digits = (number.fract() == 0.0 && number >= 1e7).then(|| (number as i64).to_string())?;
    let time = NaiveDateTime::parse_from_str(&format!("{digits:0<14}"), "%Y%m%d%H%M%S").ok()?;
    let is_known = match edition {
        Edition::First => digits.len() == 8 && (1900..2100).contains(&time.year()),
        Edition::Second => matches!(digits.len(), 8 | 12 | 14) && (1700..2100).contains(&time.year()),
    };
    // chrono takes a 60th second for a leap second.
    (is_known && time.nanosecond() == 0).then(|| time.and_utc().timestamp() as f64 / SECONDS_PER_DAY)
}

/// Reads a date, a date with a time, or a time alone (as one on 1970-01-01). A year of two digits is one of the hundred
/// from `first_year`.
pub(crate) fn parse_from(text: &str, edition: Edition, first_year: i64) -> Option<Date> {
    if !(4..=48).contains(&text.len()) || !text.chars().any(char::is_numeric) {
        return None;
    }
    let text = plain(text).to_lowercase();
    let years = &|digits: &str| match (digits.len(), integer(digits)?) {
        // Programs write the year 1 for no date.
        (4, year) if year >= 1000 || (year >= 100 && edition != Edition::First) => Some(year),
        (2, year) => Some(first_year + (year - first_year).rem_euclid(100)),
        _ => None,
    };
    let date = usual(&text, years);
    if edition == Edition::First {
        return date;
    }
    if let Some(seconds) = clock::dotted(&text) {
        let mut date = date.unwrap_or(Date { could_be_code: text.find('.') == Some(1), ..Date::default() });
        date.readings[DateOrder::Time as usize] = Some(seconds / SECONDS_PER_DAY);
        return Some(date);
    }
    let span = || Some(Date::certain(clock::span(&text)? / SECONDS_PER_DAY, false));
    let period = || {
        let date = usual(&clock::period(&text)?, years)?;
        let year = year_of(date.under(DateOrder::YearFirst)? as i64);
        Some(Date { could_be_code: !(1700..2100).contains(&year), ..date })
    };
    let packed = || clock::day_and_time(&text).find_map(|text| usual(&text, years));
    // pandas writes a week as its first and its last day.
    let week =
        || usual(text.split_once('/').filter(|(from, to)| [from.len(), to.len()] == [10, 10])?.0, years);
    date.or_else(span).or_else(week).or_else(period).or_else(packed)
}

/// Reads a day, a time with colons, or both. `years` gives the year that some digits mean.
fn usual(text: &str, years: &dyn Fn(&str) -> Option<i64>) -> Option<Date> {
    let respelled = clock::usual_form(text);
    let text = respelled.as_deref().unwrap_or(text);
    let Some(colon) = text.find(':') else { return calendar(text, 0.0, years) };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (time, is_zoned) = clock::seconds(&text[day.len()..])?;
    match day.strip_suffix('t').filter(|day| day.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(day) {
        "" => Some(Date::certain(time / SECONDS_PER_DAY, is_zoned)),
        // Only a span has more than 24 hours.
        _ if integer(&text[day.len()..colon])? > 24 => None,
        day => calendar(day, time, years).map(|date| Date { is_zoned, ..date }),
    }
}

/// Reads a day, and adds `seconds` to it.
fn calendar(text: &str, seconds: f64, years: &dyn Fn(&str) -> Option<i64>) -> Option<Date> {
    const GAPS: [char; 11] = [' ', '/', '-', '.', ',', '年', '月', '日', '년', '월', '일'];
    let (mut month, mut numbers) = (None, Vec::new());
    for word in text.split(GAPS).filter(|word| !word.is_empty()) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        // chrono knows three letters and whole names, and people also write `sept` and `thurs`.
        let is_start = |month: &Month| month.name().to_lowercase().starts_with(word);
        let named = || word.get(..3)?.parse().ok().filter(is_start);
        if integer(digits).is_some() {
            numbers.push(digits);
        } else if let Some(named) = named().filter(|_| month.is_none()) {
            month = Some(named.number_from_month().into());
        } else if word.parse::<Weekday>().is_err() && !is_listed("tues thur thurs of at", word) {
            return None;
        }
    }
    // Whole seconds first, so that one instant is one float in every time zone.
    let at = |y: &str, month: Option<i64>, day: &str| {
        let day = integer(day).filter(|_| day.len() <= 2)?;
        let date = NaiveDate::from_ymd_opt(years(y)?.try_into().ok()?, month? as u32, day as u32)?;
        Some((f64::from(date.to_epoch_days()) * SECONDS_PER_DAY + seconds) / SECONDS_PER_DAY)
    };
    let is_recent = |y: &str| y.len() == 4 && years(y).is_some_and(|year| (1900..2100).contains(&year));
    let (dotted, lacks_century) = (text.contains('.'), numbers.iter().all(|digits| digits.len() < 4));
    let is_parted = text.contains(['-', '/']);
    let is_month = !dotted && (is_parted || text.contains('年'));
    let certain = match (month, numbers.as_slice()) {
        (Some(_), &[y]) if y.len() == 4 => at(y, month, "1"),
        (Some(_), &[y, day]) if y.len() == 4 => at(y, month, day),
        (Some(_), &[day, y]) => at(y, month, day),
        (None, &[y, m] | &[m, y]) if is_month && is_recent(y) => at(y, integer(m), "1"),
        (None, &[y, m, day]) if y.len() == 4 => at(y, integer(m), day),
        // Neither three numbers in a row nor a version such as 1.2.10.
        (None, &[a, b, c]) if is_parted || (dotted && (c.len() == 4 || a.len() + b.len() == 4)) => {
            let readings = [at(c, integer(b), a), at(c, integer(a), b), at(a, integer(b), c), None];
            let customary = dotted.then_some(DateOrder::DayFirst);
            let year_last_is_usual = !text.contains('-');
            let date = Date { readings, customary, year_last_is_usual, lacks_century, ..Date::default() };
            return date.is_in_calendar().then_some(date);
        }
        _ => None,
    };
    certain.map(|days| Date { lacks_century, ..Date::certain(days, false) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The instant of a cell that has one reading.
    fn parse(text: &str) -> Option<f64> {
        let date = parse_from(text, Edition::Second, FIRST_YEAR)?;
        assert!(date.readings.iter().all(|&reading| reading == date.readings[0]), "{text}");
        date.readings[0]
    }

    #[test]
    fn one_instant_has_many_spellings() {
        let spellings = "2024-01-31T18:00:00Z | 2024-01-31 23:30+05:30 | 2024-02-01T02:00:00.000+0800
            Wed, 31 Jan 2024 18:00:00 GMT | January 31st, 2024 at 6:00 PM | 31-Jan-24 18:00 | 2024年1月31日 18:00
            31JAN2024:18:00:00 | Wed Jan 31 13:00:00 EST 2024 | 2024:01:31 18:00:00 | 31/Jan/2024:19:00:00 +0100
            20240131T180000Z | 20240131 18:00:00 | 20240131T18:00 | 20240131_180000 | 20240131-1800
            2024-01-31 18.00.00 | 2024-01-31-18.00.00.000000 | 2024-01-31_18-00-00 | 31 Jan 2024 6.00 pm
            2024-01-31 18h00";
        for text in spellings.split(['|', '\n']).map(str::trim) {
            assert_eq!(parse(text), Some(19_753.75), "{text}");
        }
    }

    #[test]
    fn codes_are_not_dates() {
        let codes = "1.2.10 | 10-19 | 2024 | 2024.11 | 555-12-3456 | 31/02/2024 | may | 1 2 2024 | 3:1
            1234-05 | 2024-q5 | 192.168.10.11 | 2024-01-31-0042x | 2024-01-31 99:00 | 2024-01-31 10:00+99";
        for text in codes.split(['|', '\n']).map(str::trim) {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
