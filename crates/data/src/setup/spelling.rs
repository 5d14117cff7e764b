//! How held-out cells are written, so that they read back as the same values.

use crate::cell::{inert, is_padding, number};
use crate::values::Survey;

/// A text cell that is safe to open, and has the same key as before.
pub(super) fn text(cell: &str) -> String {
    inert(&cell.replace(is_padding, " "))
}

/// A number of a column, in a spelling that has only one reading.
pub(super) fn number(value: f64, survey: &Survey) -> String {
    let digits = value.to_string();
    let zero = if number::parse(&digits).is_some_and(|number| number.is_ambiguous()) { "0" } else { "" };
    let cell = format!("{digits}{zero}{}{}", survey.unit, if survey.has_percent { "%" } else { "" });
    inert(&cell)
}
