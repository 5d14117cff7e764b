//! A cell as text: the words for yes and no, and what two spellings of one thing share.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::words::printable;

/// What starts a formula in a spreadsheet.
pub(super) const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// The spellings of no and yes.
pub(crate) const BOOLEANS: [[&str; 2]; 6] =
    [["no", "yes"], ["false", "true"], ["n", "y"], ["f", "t"], ["off", "on"], ["0", "1"]];

/// The truth of a [`key`], if it spells yes or no.
pub(crate) fn boolean(key: &str) -> Option<bool> {
    BOOLEANS.iter().find_map(|pair| pair.iter().position(|&word| word == key)).map(|index| index == 1)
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
    let words: Vec<_> = unguarded.split(is_padding).filter(|word| !word.is_empty()).collect();
    // Printable, so that a name meets its spelling in our own output.
    printable(&words.join(" "))
}

/// What all spellings of a column's name share.
pub(crate) fn name_key(text: &str) -> String {
    // Through upper case, so that ß meets SS.
    exact_key(text).to_uppercase().to_lowercase()
}

/// What all spellings of a category share: also no final full stop, and `007` and `7.0` as `7`.
pub(crate) fn key(text: &str) -> String {
    let folded = name_key(text);
    let bare =
        folded.strip_suffix('.').filter(|rest| !rest.is_empty() && !rest.ends_with('.')).unwrap_or(&folded);
    let (whole, fraction) = bare.split_once('.').unwrap_or((bare, ""));
    let (sign, digits) = whole.split_at(usize::from(whole.starts_with('-')));
    if !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()) && fraction.bytes().all(|b| b == b'0')
    {
        return match digits.trim_start_matches('0') {
            "" => "0".into(),
            digits => format!("{sign}{digits}"),
        };
    }
    bare.trim_end().into()
}
