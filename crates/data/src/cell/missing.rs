//! The cells that hold nothing.

use super::edition::Edition;
use super::number;

/// Missing in any column.
const MISSING: [&str; 16] = [
    "", "?", "na", "n/a", "nan", "null", "<na>", "\\n", "#n/a", "#div/0!", "#value!", "#ref!", "#name?",
    "#num!", "#null!", "nat",
];
/// Missing among numbers, dates and yes/no answers, but a category like any other in text.
const NO_VALUE: [&str; 11] = ["-", "--", "---", "–", "—", ".", "..", "none", "nil", "missing", "n.a."];

/// The usual words for a missing cell, with those that the user adds and takes away.
#[derive(Default)]
pub(crate) struct Missing {
    added: Vec<String>,
    kept: Vec<String>,
    pub edition: Edition,
    /// The added words that are numbers.
    pub numbers: Vec<f64>,
}

fn is_among(words: &[impl AsRef<str>], text: &str) -> bool {
    words.iter().any(|word| word.as_ref().eq_ignore_ascii_case(text))
}

/// The value of a number that has one reading.
fn sure_number(text: &str) -> Option<f64> {
    let number = number::parse(text).filter(|number| !number.is_ambiguous())?;
    number.point.or(number.comma)
}

/// As `#SPILL!`, in any language, or LibreOffice's `Err:502`.
fn is_spreadsheet_error(text: &str) -> bool {
    let name = text.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(|name| name.len() > 2 && name.chars().all(|c| c.is_uppercase() || "/0_¡¿".contains(c)))
        || ["#GETTING_DATA", "#NV", "#N/D", "#N/B"].contains(&text)
        || text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}

impl Missing {
    pub fn new(added: &[String], kept: &[String], edition: Edition) -> Self {
        let trimmed = |words: &[String]| words.iter().map(|word| word.trim().to_owned()).collect::<Vec<_>>();
        let (added, mut kept) = (trimmed(added), trimmed(kept));
        kept.retain(|word| !word.is_empty());
        let numbers =
            added.iter().filter_map(|word| word.parse().ok().or_else(|| sure_number(word))).collect();
        Self { added, kept, edition, numbers }
    }

    /// Whether a cell is missing in any column.
    pub fn has(&self, text: &str) -> bool {
        let is_second = self.edition == Edition::Second;
        // "Nat" is a name; pandas writes "NaT".
        let is_usual =
            (text != "Nat" && is_among(&MISSING, text)) || (is_second && is_spreadsheet_error(text));
        (is_usual && !self.is_kept(text))
            || self.is_added(text)
            || (is_second
                && !self.numbers.is_empty()
                && sure_number(text).is_some_and(|n| self.has_number(n)))
    }

    pub fn is_kept(&self, text: &str) -> bool {
        is_among(&self.kept, text)
    }

    pub fn is_added(&self, text: &str) -> bool {
        is_among(&self.added, text)
    }

    /// Whether a number is one of the user's codes, however it was spelled.
    pub fn has_number(&self, value: f64) -> bool {
        self.edition == Edition::Second && self.numbers.contains(&value)
    }

    /// Whether a cell is missing where a number, a date or an answer is expected, though text could have it.
    pub fn is_no_value(&self, text: &str) -> bool {
        is_among(&NO_VALUE, text) || (self.is_kept(text) && is_absent_by_default(text))
    }

    /// Whether the user vouches for a value that looks like a code.
    pub fn is_vouched(&self, text: &str, value: f64) -> bool {
        self.is_kept(text) || self.kept.iter().any(|word| word.parse() == Ok(value))
    }
}

fn is_absent_by_default(text: &str) -> bool {
    Missing::default().has(text)
}

/// Whether a cell says nothing of what its column holds.
pub(crate) fn is_absent(text: &str) -> bool {
    is_absent_by_default(text) || is_among(&NO_VALUE, text)
}
