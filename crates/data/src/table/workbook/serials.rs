//! A spreadsheet's count of days as text. Small counts are times of day, durations or the dates around New Year
//! 1900, and only the rest of their column tells which.

use crate::cell::date::SERIAL_OF_1970;
use crate::table::moments::{self, DAY, MILLISECOND};

/// A count under this, either way, could be a duration.
const MONTH: f64 = 32.0;
/// A count under this is a date so early that one beside it may well be in 1899.
const DECADE: f64 = 3653.0;
const DAYS_FROM_1900_TO_1904: f64 = 1462.0;

/// What the counts in one column are like.
#[derive(Clone, Copy, Default)]
pub(super) struct Serials {
    has_times: bool,
    has_dates: bool,
    has_early_dates: bool,
}

impl Serials {
    pub fn add(&mut self, serial: f64) {
        let is_date = serial.abs() >= MONTH;
        self.has_times |= serial < 1.0 && !is_date;
        self.has_dates |= is_date;
        self.has_early_dates |= is_date && serial < DECADE;
    }

    pub fn spell(self, serial: f64, counts_from_1904: bool) -> String {
        let is_time = (0.0..1.0).contains(&serial) && !self.has_early_dates;
        if is_time || (self.has_times && !self.has_dates) {
            return duration(serial);
        }
        let shift = match counts_from_1904 {
            true => DAYS_FROM_1900_TO_1904,
            // Excel counts a 29 February 1900, which puts the two months before it a day out from the dates
            // around them.
            false => f64::from(self.has_early_dates && (0.0..60.0).contains(&serial)),
        };
        moments::day(serial - SERIAL_OF_1970 + shift).unwrap_or_else(|| serial.to_string())
    }
}

/// To the millisecond, which is the most that a spreadsheet shows.
pub(super) fn duration(days: f64) -> String {
    let milliseconds = (days * (DAY / MILLISECOND) as f64).round() as i64;
    moments::clock(i128::from(milliseconds) * MILLISECOND)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(serials: &[f64], counts_from_1904: bool) -> Vec<String> {
        let mut column = Serials::default();
        serials.iter().for_each(|&serial| column.add(serial));
        serials.iter().map(|&serial| column.spell(serial, counts_from_1904)).collect()
    }

    #[test]
    fn dates_run_through_1900_and_1904() {
        let days = ["1850-01-01", "1899-12-29", "1899-12-31", "1900-01-01", "1900-02-28", "1900-03-01"];
        assert_eq!(column(&[-18_260.0, -1.0, 0.0, 1.0, 59.0, 61.0], false), days);
        assert_eq!(
            column(&[-365.0, 0.0, 0.5], true),
            ["1903-01-01", "1904-01-01", "1904-01-01T12:00:00.000"]
        );
    }

    #[test]
    fn small_counts_alone_are_times_with_their_sign_and_fraction() {
        let times = ["-30:00:00", "-0:45:00", "0:00:09.613", "25:30:00"];
        assert_eq!(column(&[-1.25, -0.03125, 9.613 / 86_400.0, 1.0625], true), times);
    }

    #[test]
    fn a_time_among_recent_dates_stays_a_time() {
        assert_eq!(column(&[45_322.0, 0.75, 3e6], false), ["2024-01-31", "18:00:00", "3000000"]);
    }
}
