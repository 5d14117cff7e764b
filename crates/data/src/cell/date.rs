//! Dates and times, as days since 1970 in UTC.

use super::clock::{self, integer};
use super::edition::Edition;
use super::stamp;
use super::text::plain;
use crate::options::DateOrder;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// A spreadsheet's serial number for 1970-01-01.
pub(crate) const SERIAL_OF_1970: f64 = 25_569.0;
/// The first of the hundred years that two digits usually mean.
pub(crate) const FIRST_YEAR: i64 = 1950;
/// Every order of day, month and year, as [`Date::under`] indexes them.
pub(crate) const ORDERS: [DateOrder; 3] = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A cell read in each order, and last as a time of day. At least one reading exists; a spelling that fixes the order
/// has four equal ones.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

impl Date {
    const UNREAD: Self = Self {
        readings: [None; 4],
        customary: None,
        year_last_is_usual: false,
        lacks_century: false,
        could_be_code: false,
    };

    fn certain(days: f64) -> Self {
        Self { readings: [Some(days); 4], ..Self::UNREAD }
    }

    pub fn under(&self, order: DateOrder) -> Option<f64> {
        self.readings[order as usize]
    }

    /// Whether some order of day, month and year explains it, and not only a time with dots.
    pub fn is_in_calendar(&self) -> bool {
        ORDERS.iter().any(|&order| self.under(order).is_some())
    }
}

/// Days since 1970 in the Gregorian calendar, if there is such a day.
pub(crate) fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let in_range = (1..=9999).contains(&year) && (1..=12).contains(&month);
    let first = first_of(year, month);
    (in_range && day >= 1 && first + day <= first_of(year, month + 1)).then_some(first + day - 1)
}

/// Counting from March puts the leap day last, and makes the months' lengths follow (153 m + 2) / 5.
fn first_of(year: i64, month: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
}

/// The year of a day since 1970.
pub(crate) fn year_of(day: i64) -> i64 {
    let latest = 1972 + day / 365;
    (0..=latest.min(9999)).rev().find(|&year| first_of(year, 1) <= day).unwrap_or(0)
}

/// ISO 8601, with the time to the millisecond if it is not midnight.
pub(crate) fn format(days: f64) -> String {
    let milliseconds = (days * SECONDS_PER_DAY * 1e3).round() as i64;
    let (day, time) = (milliseconds.div_euclid(86_400_000), milliseconds.rem_euclid(86_400_000));
    let year = year_of(day);
    let month = (1..=12).rev().find(|&month| first_of(year, month) <= day).unwrap_or(1);
    let date = format!("{year:04}-{month:02}-{:02}", day - first_of(year, month) + 1);
    match time {
        0 => date,
        _ => format!(
            "{date}T{:02}:{:02}:{:06.3}",
            time / 3_600_000,
            time / 60_000 % 60,
            (time % 60_000) as f64 / 1e3
        ),
    }
}

/// The instant that a number such as 20240131 spells, or with a time, 202401311830 or 20240131183000.
pub(crate) fn compact(number: f64, edition: Edition) -> Option<f64> {
    let digits = Some(number as i64).filter(|_| number.fract() == 0.0)?;
    let (day, time) = match (digits.checked_ilog10()?, edition) {
        (7, _) => (digits, 0),
        (11, Edition::Second) => (digits / 10_000, digits % 10_000 * 100),
        (13, Edition::Second) => (digits / 1_000_000, digits % 1_000_000),
        _ => return None,
    };
    let earliest = if edition == Edition::First { 1900 } else { 1700 };
    let year = Some(day / 10_000).filter(|year| (earliest..2100).contains(year))?;
    let (hour, minute, second) = (time / 10_000, time / 100 % 100, time % 100);
    let day = days(year, day / 100 % 100, day % 100).filter(|_| hour < 24 && minute < 60 && second < 60)?;
    Some((((day * 24 + hour) * 60 + minute) * 60 + second) as f64 / SECONDS_PER_DAY)
}

/// Reads a date, a date with a time, or a time alone (as one on 1970-01-01).
pub(crate) fn parse(text: &str, edition: Edition) -> Option<Date> {
    parse_from(text, edition, FIRST_YEAR)
}

/// The same, where two digits mean one of the hundred years from `first_year`.
pub(crate) fn parse_from(text: &str, edition: Edition, first_year: i64) -> Option<Date> {
    if !(4..=48).contains(&text.len()) || !text.chars().any(char::is_numeric) {
        return None;
    }
    let text = plain(text).to_lowercase();
    // Programs write the year 1 for no date.
    let years = Years { first_year, earliest: if edition == Edition::First { 1000 } else { 100 } };
    let date = usual(&text, years);
    if edition == Edition::First {
        return date;
    }
    if let Some(seconds) = clock::dotted(&text) {
        let mut date = date.unwrap_or(Date { could_be_code: text.find('.') == Some(1), ..Date::UNREAD });
        date.readings[DateOrder::Time as usize] = Some(seconds / SECONDS_PER_DAY);
        return Some(date);
    }
    let span = || Some(Date::certain(clock::span(&text)? / SECONDS_PER_DAY));
    let period = || {
        let date = usual(&stamp::period(&text)?, years)?;
        let year = year_of(date.under(DateOrder::YearFirst)? as i64);
        Some(Date { could_be_code: !(1700..2100).contains(&year), ..date })
    };
    date.or_else(span)
        .or_else(period)
        .or_else(|| stamp::day_and_time(&text).find_map(|text| usual(&text, years)))
}

fn usual(text: &str, years: Years) -> Option<Date> {
    let respelled = stamp::usual_form(text);
    let text = respelled.as_deref().unwrap_or(text);
    let Some(colon) = text.find(':') else { return calendar(text, 0.0, years) };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = clock::seconds(&text[day.len()..])?;
    match day.strip_suffix('t').filter(|day| day.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(day) {
        "" => Some(Date::certain(time / SECONDS_PER_DAY)),
        day => calendar(day, time, years),
    }
}

#[derive(Clone, Copy)]
struct Years {
    first_year: i64,
    earliest: i64,
}

impl Years {
    /// A year of four digits or of two.
    fn read(self, text: &str) -> Option<i64> {
        match (text.len(), integer(text)?) {
            (4, year) => Some(year).filter(|&year| year >= self.earliest),
            (2, year) => Some(self.first_year + (year - self.first_year).rem_euclid(100)),
            _ => None,
        }
    }
}

fn calendar(text: &str, seconds: f64, years: Years) -> Option<Date> {
    let named =
        |names: &[&str], word: &str| names.iter().position(|name| word.len() >= 3 && name.starts_with(word));
    let (mut month, mut numbers) = (None, Vec::new());
    for word in
        text.split([' ', '/', '-', '.', ',', '年', '月', '日', '년', '월', '일']).filter(|w| !w.is_empty())
    {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        if integer(digits).is_some() {
            numbers.push(digits);
        } else if let Some(index) = named(&MONTHS, word).filter(|_| month.is_none()) {
            month = Some(index as i64 + 1);
        } else if named(&WEEKDAYS, word).is_none() && !["of", "at"].contains(&word) {
            return None;
        }
    }
    // Whole seconds first, so that one instant is one float in every time zone.
    let at = |y: &str, month: Option<i64>, day: &str| {
        let day = days(years.read(y)?, month?, integer(day).filter(|_| day.len() <= 2)?)?;
        Some((day as f64 * SECONDS_PER_DAY + seconds) / SECONDS_PER_DAY)
    };
    let is_recent = |y: &str| y.len() == 4 && years.read(y).is_some_and(|year| (1900..2100).contains(&year));
    let (dotted, lacks_century) = (text.contains('.'), numbers.iter().all(|digits| digits.len() < 4));
    let is_month = !dotted && text.contains(['-', '/', '年']);
    let certain = match (month, numbers.as_slice()) {
        (Some(_), &[y]) if y.len() == 4 => at(y, month, "1"),
        (Some(_), &[y, day]) if y.len() == 4 => at(y, month, day),
        (Some(_), &[day, y]) => at(y, month, day),
        (None, &[y, m] | &[m, y]) if is_month && is_recent(y) => at(y, integer(m), "1"),
        (None, &[y, m, day]) if y.len() == 4 => at(y, integer(m), day),
        // Neither three numbers in a row nor a version such as 1.2.10.
        (None, &[a, b, c])
            if text.contains(['/', '-']) || (dotted && (c.len() == 4 || a.len() + b.len() == 4)) =>
        {
            let readings = [at(c, integer(b), a), at(c, integer(a), b), at(a, integer(b), c), None];
            return readings.iter().any(Option::is_some).then_some(Date {
                readings,
                customary: dotted.then_some(DateOrder::DayFirst),
                year_last_is_usual: !text.contains('-'),
                lacks_century,
                could_be_code: false,
            });
        }
        _ => None,
    };
    certain.map(|days| Date { lacks_century, ..Date::certain(days) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The instant of a cell that has one reading.
    fn parse(text: &str) -> Option<f64> {
        let date = super::parse(text, Edition::Second)?;
        assert!(date.readings.iter().all(|&reading| reading == date.readings[0]), "{text}");
        date.readings[0]
    }

    #[test]
    fn every_day_of_four_centuries_is_read_back() {
        assert_eq!((days(1970, 1, 1), days(2024, 2, 29), days(1900, 2, 29)), (Some(0), Some(19_782), None));
        for day in (-60_000..90_000).step_by(7) {
            let instant = f64::from(day) + 0.75;
            assert_eq!(parse(&format(instant)), Some(instant));
        }
    }

    #[test]
    fn one_instant_has_many_spellings() {
        for text in [
            "2024-01-31T18:00:00Z",
            "2024-01-31 23:30+05:30",
            "2024-02-01T02:00:00.000+0800",
            "Wed, 31 Jan 2024 18:00:00 GMT",
            "January 31st, 2024 at 6:00 PM",
            "31-Jan-24 18:00",
            "20240131T180000Z",
            "31JAN2024:18:00:00",
            "Wed Jan 31 13:00:00 EST 2024",
            "2024年1月31日 18:00",
            "20240131 18:00:00",
            "20240131T18:00",
            "20240131_180000",
            "20240131-1800",
            "2024:01:31 18:00:00",
            "31/Jan/2024:19:00:00 +0100",
            "2024-01-31 18.00.00",
            "2024-01-31-18.00.00.000000",
            "2024-01-31_18-00-00",
            "31 Jan 2024 6.00 pm",
            "2024-01-31 18h00",
        ] {
            assert_eq!(parse(text), Some(19_753.75), "{text}");
        }
    }

    #[test]
    fn codes_are_not_dates() {
        for text in [
            "1.2.10",
            "10-19",
            "2024",
            "2024.11",
            "555-12-3456",
            "31/02/2024",
            "may",
            "1 2 2024",
            "3:1",
            "1234-05",
            "2024-q5",
            "192.168.10.11",
            "2024-01-31-0042x",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
