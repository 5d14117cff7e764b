//! Text from a file, made safe for a spreadsheet.

use super::number;
use super::text::FORMULA_SIGNS;
use crate::words::printable;

/// `text` as a CSV cell: printable, and behind an apostrophe if a spreadsheet would run it.
pub(crate) fn inert(text: &str) -> String {
    let safe = printable(text);
    let is_number = number::parse(&safe).is_some_and(|number| {
        number.unit.is_empty() && number.point.or(number.comma).is_some_and(f64::is_finite)
    });
    if safe.trim_start().starts_with(FORMULA_SIGNS) && !is_number { format!("'{safe}") } else { safe }
}
