//! Dates and times, as days since 1970 in UTC.

use super::text::plain;
use crate::options::DateOrder;

const SECONDS_PER_DAY: f64 = 86_400.0;
/// A spreadsheet's serial number for 1970-01-01.
pub(crate) const SERIAL_OF_1970: f64 = 25_569.0;
/// Every order, as [`Date::under`] indexes them.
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

/// Hours ahead of UTC, for the abbreviations that have one usual meaning.
const ZONES: [(&str, i64); 14] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// A cell read in each order. At least one reading exists; a spelling that fixes the order has three equal
/// ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Date {
    readings: [Option<f64>; 3],
    /// The order that custom gives this spelling: day first for 01.02.2024.
    pub customary: Option<DateOrder>,
    /// Whether it is spelled like 01/02/03, where the year comes first only if nothing else fits.
    pub year_last_is_usual: bool,
}

impl Date {
    fn certain(days: f64) -> Self {
        Self { readings: [Some(days); 3], customary: None, year_last_is_usual: false }
    }

    pub fn under(&self, order: DateOrder) -> Option<f64> {
        self.readings[order as usize]
    }
}

/// Days since 1970 in the Gregorian calendar, if there is such a day.
pub(crate) fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let in_range = (1000..=9999).contains(&year) && (1..=12).contains(&month);
    let first = first_of(year, month);
    (in_range && day >= 1 && first + day <= first_of(year, month + 1)).then_some(first + day - 1)
}

/// Counting from March puts the leap day last, and makes the months' lengths follow (153 m + 2) / 5.
fn first_of(year: i64, month: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
}

/// ISO 8601, with the time to the millisecond if it is not midnight.
pub(crate) fn format(days: f64) -> String {
    let milliseconds = (days * SECONDS_PER_DAY * 1e3).round() as i64;
    let (day, time) = (milliseconds.div_euclid(86_400_000), milliseconds.rem_euclid(86_400_000));
    let latest = 1972 + day / 365;
    let year = (0..=latest.min(9999)).rev().find(|&year| first_of(year, 1) <= day).unwrap_or(0);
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

/// The day that a number such as 20240131 spells.
pub(crate) fn compact(number: f64) -> Option<f64> {
    let digits = number as i64;
    let fits = number.fract() == 0.0 && (19_000_101..21_000_000).contains(&digits);
    fits.then(|| days(digits / 10_000, digits / 100 % 100, digits % 100))?.map(|day| day as f64)
}

/// Reads a date, a date with a time, or a time alone (as one on 1970-01-01).
pub(crate) fn parse(text: &str) -> Option<Date> {
    if !(4..=48).contains(&text.len()) || !text.chars().any(char::is_numeric) {
        return None;
    }
    let text = plain(text).to_lowercase();
    let text = usual_form(&text).unwrap_or(text);
    let Some(colon) = text.find(':') else { return calendar(&text, 0.0) };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = clock(&text[day.len()..])?;
    match day.strip_suffix('t').filter(|day| day.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(day) {
        "" => Some(Date::certain(time / SECONDS_PER_DAY)),
        day => calendar(day, time),
    }
}

/// Respells `20240131t103000`, `31jan2024` and `wed jan 31 10:30:00 2024`.
fn usual_form(text: &str) -> Option<String> {
    let digits = |range: std::ops::Range<usize>| text.get(range).filter(|part| integer(part).is_some());
    if digits(0..8).is_some() && text[8..].starts_with('t') && digits(9..15).is_some() {
        let [y, m, d, hour, minute] = [0..4, 4..6, 6..8, 9..11, 11..13].map(|range| &text[range]);
        return Some(format!("{y}-{m}-{d} {hour}:{minute}:{}", &text[13..]));
    }
    if let (Some(day), Some(month), Some(year)) = (digits(0..2), text.get(2..5), digits(5..9))
        && month.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return Some(format!("{day} {month} {year} {}", text[9..].trim_start_matches(':')));
    }
    let (rest, year) =
        text.rsplit_once(' ').filter(|(rest, year)| rest.contains(':') && integer(year).is_some())?;
    Some(format!("{year} {rest}"))
}

fn integer(text: &str) -> Option<i64> {
    (text.len() <= 8 && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())?
}

/// Seconds after midnight in UTC, from `10:30`, `10:30:05.25 pm` or `10:30:05+01:00`.
fn clock(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let mut parts = text[..end].splitn(3, ':');
    let mut hour = integer(parts.next()?)?;
    let minute = integer(parts.next().filter(|part| part.len() == 2)?).filter(|&minute| minute < 60)?;
    let second =
        parts.next().map_or(Some(0.0), |part| part.replace(',', ".").parse().ok()).filter(|&s| s < 61.0)?;
    let mut rest = text[end..].trim();
    for (word, start) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
        if let Some(after) = rest.strip_prefix(word).filter(|_| hour <= 12) {
            (hour, rest) = (hour % 12 + start, after.trim());
        }
    }
    let named = ZONES.iter().find_map(|&(name, hours)| Some((rest.strip_prefix(name)?, hours)));
    let (zone, ahead) = named.unwrap_or((rest, 0));
    let zone = zone.trim_end_matches(" utc");
    let offset = match zone.split_at_checked(1) {
        None if zone.is_empty() => 0,
        Some((sign @ ("+" | "-"), digits)) => {
            let digits = digits.replace(':', "");
            let value = integer(&digits).filter(|_| digits.len() <= 4)?;
            let minutes = if digits.len() > 2 { value / 100 * 60 + value % 100 } else { value * 60 };
            if sign == "-" { -minutes } else { minutes }
        }
        _ => return None,
    };
    Some((((hour - ahead) * 60 + minute - offset) * 60) as f64 + second)
}

/// A year of four digits, or of two between 1950 and 2049.
fn year(text: &str) -> Option<i64> {
    match (text.len(), integer(text)?) {
        (4, year) => Some(year),
        (2, year) => Some(year + if year < 50 { 2000 } else { 1900 }),
        _ => None,
    }
}

fn calendar(text: &str, seconds: f64) -> Option<Date> {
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
        let day = days(year(y)?, month?, integer(day).filter(|_| day.len() <= 2)?)?;
        Some((day as f64 * SECONDS_PER_DAY + seconds) / SECONDS_PER_DAY)
    };
    let is_recent = |y: &str| y.len() == 4 && year(y).is_some_and(|year| (1900..2100).contains(&year));
    let dotted = text.contains('.');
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
            let readings = [at(c, integer(b), a), at(c, integer(a), b), at(a, integer(b), c)];
            return readings.iter().any(Option::is_some).then_some(Date {
                readings,
                customary: dotted.then_some(DateOrder::DayFirst),
                year_last_is_usual: !text.contains('-'),
            });
        }
        _ => None,
    };
    certain.map(Date::certain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_of_four_centuries_is_read_back() {
        assert_eq!((days(1970, 1, 1), days(2024, 2, 29), days(1900, 2, 29)), (Some(0), Some(19_782), None));
        for day in (-60_000..90_000).step_by(7) {
            let instant = f64::from(day) + 0.75;
            assert_eq!(parse(&format(instant)), Some(Date::certain(instant)));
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
        ] {
            assert_eq!(parse(text), Some(Date::certain(19_753.75)), "{text}");
        }
    }

    #[test]
    fn codes_are_not_dates() {
        for text in
            ["1.2.10", "10-19", "2024", "2024.11", "555-12-3456", "31/02/2024", "may", "1 2 2024", "3:1"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
