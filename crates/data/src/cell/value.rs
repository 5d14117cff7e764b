//! Tells values from words.

use super::edition::Edition;
use super::{date, number};

/// Whether a cell is a number or a date in any spelling.
pub(crate) fn is_value(text: &str) -> bool {
    number::parse(text).is_some() || date::parse(text, Edition::Second).is_some()
}
