//! A cell whose source says what it is. Such a number or date is never parsed, so nothing about it is guessed.

use std::io::{self, Write};

use chrono::{DateTime, Datelike};

use crate::cell::date::Iso;

/// Nanoseconds in each unit.
pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const DAY: i128 = 86_400 * SECOND;
const MINUTE: i128 = 60 * SECOND;

/// A cell of a sheet, a Parquet file or a DataFrame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Missing,
    /// It is read as the cell of a text file would be.
    Text(&'a str),
    Whole(i128),
    /// NaN is a missing cell.
    Number(f64),
    /// A decimal number with all its digits, as `-1.50`.
    Digits(&'a str),
    /// Nanoseconds since 1970, and whether they had a zone, in which case they are in UTC.
    Instant(i128, bool),
    /// A time of day or a duration, in nanoseconds.
    Span(i128),
}

/// What a column keeps of a cell, beside its spelling.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Stored {
    #[default]
    Text,
    Number(f64),
    /// Days since 1970, and whether they had a zone.
    Date(f64, bool),
}

impl Cell<'_> {
    /// Appends the spelling that messages and categories call the cell by, which is that of its CSV file.
    pub fn spell(self, text: &mut Vec<u8>) -> Stored {
        // Writing to memory does not fail.
        self.write(text).unwrap_or_default()
    }

    fn write(self, text: &mut Vec<u8>) -> io::Result<Stored> {
        match self {
            Self::Missing => Ok(Stored::Text),
            Self::Number(number) if number.is_nan() => Ok(Stored::Text),
            Self::Text(words) => text.write_all(words.as_bytes()).map(|()| Stored::Text),
            Self::Whole(number) => {
                text.write_all(itoa::Buffer::new().format(number).as_bytes())?;
                Ok(Stored::Number(number as f64))
            }
            Self::Number(number) => write!(text, "{number:?}").map(|()| Stored::Number(number)),
            Self::Digits(it) => {
                Self::Text(it).write(text).map(|as_text| it.parse().map_or(as_text, Stored::Number))
            }
            Self::Instant(nanoseconds, is_zoned) => {
                let seconds = i64::try_from(nanoseconds.div_euclid(SECOND)).unwrap_or(i64::MAX);
                let time = DateTime::from_timestamp(seconds, nanoseconds.rem_euclid(SECOND) as u32);
                // Programs write the year 1 for no date. The words are reported with their line, as any stray is.
                match time.filter(|time| (100..=9999).contains(&time.year())) {
                    None => return Self::Text("out of range").write(text),
                    Some(time) => write!(text, "{}", Iso { time, is_zoned })?,
                }
                let seconds =
                    (nanoseconds.div_euclid(DAY) * 86_400) as f64 + seconds_in(nanoseconds.rem_euclid(DAY));
                Ok(Stored::Date(seconds / 86_400.0, is_zoned))
            }
            Self::Span(nanoseconds) => {
                let (sign, size) = (if nanoseconds < 0 { "-" } else { "" }, nanoseconds.abs());
                let (minutes, second) = (size / MINUTE, (size % MINUTE) as f64 / SECOND as f64);
                let zero = if second < 10.0 { "0" } else { "" };
                write!(text, "{sign}{}:{:02}:{zero}{second}", minutes / 60, minutes % 60)?;
                Ok(Stored::Date(nanoseconds.signum() as f64 * seconds_in(size) / 86_400.0, false))
            }
        }
    }
}

/// Rounded in the steps in which a clock's text is, so that a file and its CSV agree to the last bit.
fn seconds_in(nanoseconds: i128) -> f64 {
    (nanoseconds / MINUTE * 60) as f64 + (nanoseconds % MINUTE) as f64 / SECOND as f64
}
