//! What a sheet's numbers stand for. It stores a date as a count of days. Small counts are times of day, durations or
//! the dates around New Year 1900, and only the rest of their column tells which.

use calamine::{Data, ExcelDateTime, ExcelDateTimeType};

use super::sheet::Sheet;
use crate::cell::date::SERIAL_OF_1970;
use crate::cell::{Edition, Notation};
use crate::table::typed::{Cell, SECOND};

/// A count under this, either way, could be a duration.
const MONTH: f64 = 32.0;
/// A count under this is a date so early that one beside it may well be in 1899.
const DECADE: f64 = 3653.0;
/// From here on a count is no date, whatever its format says.
const YEAR_10000: f64 = 2_958_466.0;
const DAYS_FROM_1900_TO_1904: f64 = 1462.0;

/// What the counts in one column are like.
#[derive(Clone, Copy, Default)]
pub(super) struct Serials {
    has_times: bool,
    has_dates: bool,
    has_early_dates: bool,
}

impl Serials {
    /// All the sheet's cells lie in its first `width` columns.
    pub fn of_columns(sheet: &Sheet, width: u32) -> Vec<Self> {
        let mut columns = vec![Self::default(); width as usize];
        for cell in &sheet.cells {
            if let Data::DateTime(time) = cell.value
                && time.is_datetime()
            {
                let (column, is_date) = (&mut columns[cell.place.1 as usize], time.as_f64().abs() >= MONTH);
                column.has_times |= time.as_f64() < 1.0 && !is_date;
                column.has_dates |= is_date;
                column.has_early_dates |= is_date && time.as_f64() < DECADE;
            }
        }
        columns
    }

    pub fn cell(self, time: ExcelDateTime) -> Cell<'static> {
        let serial = time.as_f64();
        let is_time = (0.0..1.0).contains(&serial) && !self.has_early_dates;
        if time.is_duration() || is_time || (self.has_times && !self.has_dates) {
            return Cell::Span(nanoseconds(serial));
        } else if serial.abs() >= YEAR_10000 {
            return number(serial);
        }
        let counts_from_1904 = time == ExcelDateTime::new(serial, ExcelDateTimeType::DateTime, true);
        // Excel counts a 29 February 1900, which puts the two months before it a day out from the dates around them.
        let is_day_out = self.has_early_dates && (0.0..60.0).contains(&serial);
        let shift = if counts_from_1904 { DAYS_FROM_1900_TO_1904 } else { f64::from(is_day_out) };
        Cell::Instant(nanoseconds(serial - SERIAL_OF_1970 + shift), false)
    }
}

/// A sheet stores whole numbers as floats too, but shows them without a point.
pub(super) fn number(value: f64) -> Cell<'static> {
    if value.fract() == 0.0 && value.abs() < 1e19 { Cell::Whole(value as i128) } else { Cell::Number(value) }
}

/// `.ods` spells a time or a duration as ISO 8601 does, such as `-PT36H30M05.25S`.
pub(super) fn iso_duration(text: &str) -> Cell<'_> {
    let seconds = Notation::Durations.read(text, Edition::Second).and_then(|number| number.point);
    seconds.map_or(Cell::Text(text), |seconds| Cell::Span(nanoseconds(seconds / 86_400.0)))
}

/// Rounds to the millisecond, which is the most that a spreadsheet shows.
fn nanoseconds(days: f64) -> i128 {
    i128::from((days * 86_400e3).round() as i64) * (SECOND / 1000)
}

/// What stands before the zeros of a time or a date, as in `mm:ss.00`.
const DATE_PARTS: [&str; 5] = ["dd", "mm", "h:", ":s", "ss"];

/// Whether a format is like `0.0 kg` or `EUR #,##0`, whose unquoted letters calamine takes for parts of a date.
pub(super) fn is_number_with_unit(format: &str) -> bool {
    // Only the first section counts, and not what is quoted, escaped or in brackets.
    let (mut letters, mut bare) = (format.chars(), String::new());
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '"' => _ = letters.find(|&each| each == '"'),
            '[' => _ = letters.find(|&each| each == ']'),
            '\\' | '_' | '*' => _ = letters.next(),
            _ => bare.push(letter.to_ascii_lowercase()),
        }
    }
    let bare = bare.replace("general", "0").replace("e+", "");
    let Some((before, _)) = bare.split_once(['0', '#', '?']) else { return false };
    let is_date =
        bare.contains("yy") || before == "s." || DATE_PARTS.iter().any(|part| before.contains(part));
    !is_date && bare.contains(char::is_alphabetic)
}
