//! The text of dates, times and durations that a file stores as numbers.

use crate::cell::date;

/// Nanoseconds in each unit.
pub(super) const MICROSECOND: i128 = 1000;
pub(super) const MILLISECOND: i128 = 1000 * MICROSECOND;
pub(super) const SECOND: i128 = 1000 * MILLISECOND;
pub(super) const DAY: i128 = 86_400 * SECOND;

/// 0001-01-01 and 10000-01-01, in days since 1970.
const CALENDAR: std::ops::Range<f64> = -719_162.0..2_932_897.0;

/// The date that is `days` after 1970, to the millisecond, if its year has four digits.
pub(super) fn day(days: f64) -> Option<String> {
    CALENDAR.contains(&days).then(|| date::format(days))
}

/// `YYYY-MM-DD[THH:MM:SS[.fraction]]`, for nanoseconds since 1970.
pub(super) fn instant(nanoseconds: i128) -> Option<String> {
    let date = day(nanoseconds.div_euclid(DAY) as f64)?;
    Some(match nanoseconds.rem_euclid(DAY) {
        0 => date,
        time if time < 36_000 * SECOND => format!("{date}T0{}", clock(time)),
        time => format!("{date}T{}", clock(time)),
    })
}

/// `[-]H:MM:SS[.fraction]`, where the hours may pass 24.
pub(super) fn clock(nanoseconds: i128) -> String {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let (seconds, fraction) = (nanoseconds.abs() / SECOND, nanoseconds.abs() % SECOND);
    let whole = format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match fraction {
        0 => whole,
        _ => format!("{whole}.{}", format!("{fraction:09}").trim_end_matches('0')),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_has_a_sign_long_hours_and_only_the_digits_it_needs() {
        assert_eq!(clock(0), "0:00:00");
        assert_eq!(clock(-90 * SECOND - 250 * MILLISECOND), "-0:01:30.25");
        assert_eq!(clock(5 * DAY + 1), "120:00:00.000000001");
    }

    #[test]
    fn instants_run_from_the_year_1_to_9999() {
        assert_eq!(instant(-1).unwrap(), "1969-12-31T23:59:59.999999999");
        assert_eq!(instant(-719_162 * DAY + 3600 * SECOND).unwrap(), "0001-01-01T01:00:00");
        assert_eq!(instant(2_932_896 * DAY).unwrap(), "9999-12-31");
        assert_eq!([instant(-719_162 * DAY - 1), instant(2_932_897 * DAY)], [None, None]);
    }
}
