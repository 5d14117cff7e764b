//! pandas' periods, which are stored as a count of periods since the one around the start of 1970.

use chrono::{Month, NaiveDate, Weekday};

use crate::table::typed::{DAY, SECOND};

/// From a period's number to its start, in nanoseconds since 1970. `metadata` is like `{"freq": "Q-MAR"}`.
pub(super) fn start(metadata: &str) -> Option<Box<dyn Fn(i128) -> i128 + Sync>> {
    let metadata: serde_json::Value = serde_json::from_str(metadata).ok()?;
    // A multiple, as in `2M`, makes a period longer and leaves its start where it is.
    let frequency = metadata["freq"].as_str()?.trim_start_matches(char::is_numeric);
    // Behind the dash stands the month that ends the year, or the day that ends the week.
    let (unit, end) = frequency.split_once('-').unwrap_or((frequency, "DEC"));
    let early = end.parse::<Month>().map(|month| 12 - i128::from(month.number_from_month())).ok();
    let last_day = end.parse::<Weekday>().map(|day| i128::from(day.num_days_from_sunday())).ok();
    let every = |length: i128| Box::new(move |count| count * length);
    Some(match (unit, early, last_day) {
        ("Y" | "A", Some(early), _) => Box::new(move |count| month_start(12 * count - early)),
        ("Q", Some(early), _) => Box::new(move |count| month_start(3 * count - early)),
        ("M", ..) => Box::new(month_start),
        ("W", _, Some(last_day)) => Box::new(move |count| (7 * count + last_day - 10) * DAY),
        // Business days come five to a week, and 1970 began three days after a Monday.
        ("B", ..) => Box::new(|count| (count + 2 * (count + 3).div_euclid(5)) * DAY),
        ("D", ..) => every(DAY),
        ("h" | "H", ..) => every(3600 * SECOND),
        ("min" | "T", ..) => every(60 * SECOND),
        ("s" | "S", ..) => every(SECOND),
        ("ms" | "L", ..) => every(1_000_000),
        ("us" | "U", ..) => every(1000),
        ("ns" | "N", ..) => every(1),
        _ => return None,
    })
}

/// The start of the month that is so many after January 1970. One beyond the calendar starts at the end of time.
fn month_start(months: i128) -> i128 {
    let year = i32::try_from(1970 + months.div_euclid(12)).unwrap_or(i32::MAX);
    let first = NaiveDate::from_ymd_opt(year, months.rem_euclid(12) as u32 + 1, 1).unwrap_or(NaiveDate::MAX);
    i128::from(first.to_epoch_days()) * DAY
}
