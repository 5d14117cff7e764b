//! A cell as text: lists of words, yes and no, and what two spellings of one thing share.

use std::borrow::Cow;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::report::printable;

/// A schema reads cells as its version did. A cell that was missing to the model in training must stay so, even if a
/// later version can read it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Edition {
    First,
    #[default]
    Second,
}

/// What starts a formula in a spreadsheet.
pub(super) const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// The spellings of no and yes.
pub const BOOLEANS: [[&str; 2]; 6] =
    [["no", "yes"], ["false", "true"], ["n", "y"], ["f", "t"], ["off", "on"], ["0", "1"]];

/// The truth of a [`key`], if it spells yes or no.
pub(crate) fn boolean(key: &str) -> Option<bool> {
    BOOLEANS.iter().find_map(|pair| pair.iter().position(|&word| word == key)).map(|index| index == 1)
}

/// Whether `word` is in a list that has spaces between its words.
pub(crate) fn is_listed(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The value of `word` in a table such as `k thousand = 3, m million = 6`.
pub(super) fn look_up<T: std::str::FromStr>(table: &str, word: &str) -> Option<T> {
    let mut entries = table.split(',').filter_map(|entry| entry.split_once('='));
    entries.find(|(words, _)| is_listed(words, word))?.1.trim().parse().ok()
}

/// Splits `text` after the characters at its start for which `holds` is true.
pub(super) fn split_while(text: &str, holds: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !holds(c)).unwrap_or(text.len()))
}

/// What surrounds a cell without being part of it.
pub(crate) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// `text` with look-alike characters (full-width forms, typographic dashes and quotes) made plain.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let simple = text.nfkc().map(|c| match c {
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        other => other,
    });
    simple.collect::<String>().into()
}

/// A text without what only its file adds: Unicode form, spacing, and the apostrophe that guards a formula.
pub(crate) fn exact_key(text: &str) -> String {
    let text = plain(text);
    let unguarded = text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(&text);
    // Printable, so that a name meets its spelling in our own output.
    printable(&unguarded.split(is_padding).filter(|word| !word.is_empty()).join(" "))
}

/// What all spellings of a column's name share.
pub(crate) fn name_key(text: &str) -> String {
    // Through upper case, so that ß meets SS.
    exact_key(text).to_uppercase().to_lowercase()
}

/// What all spellings of a category share: also no final full stop, and `007` and `7.0` as `7`.
pub fn key(text: &str) -> String {
    let folded = name_key(text);
    let bare =
        folded.strip_suffix('.').filter(|rest| !rest.is_empty() && !rest.ends_with('.')).unwrap_or(&folded);
    let (whole, fraction) = bare.split_once('.').unwrap_or((bare, ""));
    let (sign, digits) = whole.split_at(usize::from(whole.starts_with('-')));
    let is_whole = digits.bytes().all(|b| b.is_ascii_digit()) && fraction.bytes().all(|b| b == b'0');
    match digits.trim_start_matches('0') {
        _ if digits.is_empty() || !is_whole => bare.trim_end().into(),
        "" => "0".into(),
        digits => format!("{sign}{digits}"),
    }
}
