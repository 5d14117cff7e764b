//! Tells values from words.

use super::edition::Edition;
use super::notation::Notation;
use super::{date, number};

/// Whether a cell is a number or a date in any spelling.
pub(crate) fn is_value(text: &str) -> bool {
    number::parse(text).is_some() || date::parse(text, Edition::Second).is_some()
}

/// Whether a cell is a number in some notation, as `<5` and `2h 10m` are.
pub(crate) fn is_amount(text: &str) -> bool {
    Notation::SPELLED.iter().any(|notation| notation.read(text, Edition::Second).is_some())
}
