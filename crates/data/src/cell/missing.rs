//! The cells that hold nothing.

use itertools::Itertools;

use super::number;
use super::text::Edition;

/// Missing in any column.
const MISSING: [&str; 16] = [
    "", "?", "na", "n/a", "nan", "null", "<na>", "\\n", "#n/a", "#div/0!", "#value!", "#ref!", "#name?",
    "#num!", "#null!", "nat",
];
/// Missing among numbers, dates and yes/no answers, but a category like any other in text.
const NO_VALUE: [&str; 11] = ["-", "--", "---", "–", "—", ".", "..", "none", "nil", "missing", "n.a."];

/// The usual words for a missing cell, with those that the user adds and takes away.
#[derive(Default)]
pub struct Missing {
    added: Vec<String>,
    kept: Vec<String>,
    pub(crate) edition: Edition,
    /// The added words that are numbers.
    pub numbers: Vec<f64>,
}

fn is_among(words: &[impl AsRef<str>], text: &str) -> bool {
    words.iter().any(|word| word.as_ref().eq_ignore_ascii_case(text))
}

/// The value of a number that has one reading.
fn sure_number(text: &str) -> Option<f64> {
    number::parse(text).filter(|number| !number.is_ambiguous())?.value()
}

/// As `#SPILL!`, in any language, or LibreOffice's `Err:502`.
fn is_spreadsheet_error(text: &str) -> bool {
    let name = text.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(|name| name.len() > 2 && name.chars().all(|c| c.is_uppercase() || "/0_¡¿".contains(c)))
        || ["#GETTING_DATA", "#NV", "#N/D", "#N/B"].contains(&text)
        || text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}

/// Whether a number looks like a code for a missing cell: 99, −9, 9998, −888, 999.9, the ends of an integer type, or a
/// fill value such as 1e20.
pub(crate) fn looks_like_code(value: f64) -> bool {
    let size = value.abs();
    let is_type_end = [32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 2_147_483_648.0].contains(&size);
    let digits = size.to_string().replace('.', "");
    let are_nines = ["", "6", "7", "8"].contains(&digits.trim_start_matches('9'));
    let are_alike = size >= 666.0 && digits.bytes().all_equal();
    size >= 1e20 || is_type_end || are_alike || (are_nines && (size >= 96.0 || value <= -7.0))
}

impl Missing {
    /// Those of the column called `name`, for which an added word may be written `name=word`.
    pub(crate) fn new(name: &str, added: &[String], kept: &[String], edition: Edition) -> Self {
        let own = |word: &str| Some(word.strip_prefix(name)?.strip_prefix('=')?.trim().to_owned());
        let added =
            added.iter().map(|word| word.trim()).map(|word| own(word).unwrap_or(word.into())).collect_vec();
        let kept = kept.iter().map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect();
        let numbers = added.iter().filter_map(|word| word.parse().ok().or(sure_number(word))).collect();
        Self { added, kept, edition, numbers }
    }

    /// Whether a cell is missing in any column.
    pub fn has(&self, text: &str) -> bool {
        let is_error = self.edition == Edition::Second && is_spreadsheet_error(text);
        // "Nat" is a name; pandas writes "NaT".
        let is_usual = is_error || (text != "Nat" && is_among(&MISSING, text));
        let is_code = || !self.numbers.is_empty() && sure_number(text).is_some_and(|n| self.has_number(n));
        (is_usual && !self.is_kept(text)) || self.is_added(text) || is_code()
    }

    /// Whether `--not-missing` names this word.
    pub fn is_kept(&self, text: &str) -> bool {
        is_among(&self.kept, text)
    }

    /// Whether `--missing` names this word.
    pub fn is_added(&self, text: &str) -> bool {
        is_among(&self.added, text)
    }

    /// Whether a number is one of the user's codes, however it was spelled.
    pub fn has_number(&self, value: f64) -> bool {
        self.edition == Edition::Second && self.numbers.contains(&value)
    }

    /// Whether a cell is missing where a number, a date or an answer is expected, though text could have it.
    pub fn is_no_value(&self, text: &str) -> bool {
        is_among(&NO_VALUE, text) || (self.is_kept(text) && is_absent(text))
    }

    /// Whether the user vouches for a value that looks like a code.
    pub fn is_vouched(&self, text: &str, value: f64) -> bool {
        self.is_kept(text) || self.kept.iter().any(|word| word.parse() == Ok(value))
    }
}

/// Whether a cell says nothing of what its column holds.
pub(crate) fn is_absent(text: &str) -> bool {
    Missing::default().has(text) || is_among(&NO_VALUE, text)
}
