//! Numbers as people and spreadsheets write them.

use super::text::{FORMULA_SIGNS, is_listed, look_up, plain};
use crate::options::Decimal;
use crate::report::printable;

/// A cell read under each decimal mark. At least one reading exists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Number {
    pub point: Option<f64>,
    pub comma: Option<f64>,
    /// The letters after the digits, as in `12 kg`, in lower case.
    pub unit: String,
    /// The currency's sign, or its code if it has no sign of its own; empty if there is none.
    pub currency: String,
}

impl Number {
    pub(super) fn bare(point: Option<f64>, comma: Option<f64>) -> Self {
        Self { point, comma, unit: String::new(), currency: String::new() }
    }

    pub fn under(&self, mark: Decimal) -> Option<f64> {
        match mark {
            Decimal::Point => self.point,
            Decimal::Comma => self.comma,
        }
    }

    /// The value where no mark is settled. Of two readings, it is the one with a decimal point.
    pub fn value(&self) -> Option<f64> {
        self.point.or(self.comma)
    }

    /// Each reading times ten to the `power`, as near as if the digits had been written so.
    pub(super) fn shifted(self, power: i32) -> Self {
        let shift = |value: f64| format!("{value}e{power}").parse().unwrap_or(value);
        Self { point: self.point.map(shift), comma: self.comma.map(shift), ..self }
    }

    /// Whether both marks give a number, and not the same one, as for `1,234`.
    pub fn is_ambiguous(&self) -> bool {
        matches!((self.point, self.comma), (Some(point), Some(comma)) if point != comma)
    }
}

const CURRENCY_CODES: [&str; 17] = [
    "US$", "R$", "A$", "C$", "HK$", "NZ$", "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "CNY",
    "Rs.", "Rs",
];
/// The codes of the currencies that have a sign of their own.
const CURRENCY_SIGNS: &str = "US$ USD = $, EUR = €, GBP = £, JPY = ¥, INR Rs. Rs = ₹";

fn is_currency(c: char) -> bool {
    matches!(c, '$' | '¢' | '£' | '¥' | '฿' | '\u{20a0}'..='\u{20bf}')
}

/// Reads a number, which may be infinite. Currency and percent signs are ignored: `12%` is 12.
pub(crate) fn parse(text: &str) -> Option<Number> {
    // Only three digits after a point can be thousands, and only then is more than the standard parser needed.
    let maybe_grouped = text.len() > 4 && text.as_bytes()[text.len() - 4] == b'.';
    if !maybe_grouped && let Ok(value) = text.parse::<f64>() {
        let has_fraction = text.trim_end_matches('.').contains('.');
        return (!value.is_nan()).then(|| Number::bare(Some(value), (!has_fraction).then_some(value)));
    }
    let text = plain(text);
    if text.trim_start_matches(['+', '-']) == "∞" {
        return Some(Number::bare(Some(f64::INFINITY), Some(f64::INFINITY)));
    }
    let first = text.find(|c: char| c.is_ascii_digit())?;
    let start = first - usize::from(text[..first].ends_with(['.', ',']) && !text[..first].ends_with("Rs."));
    let end = start + digits_len(&text[start..]);
    let (before, digits, after) = (&text[..start], &text[start..end], &text[end..]);
    // Dates leave here, before anything is copied. No unit has such a character.
    if after.bytes().any(|byte| matches!(byte, b'0' | b'1' | b'4'..=b':')) {
        return None;
    }
    let code = CURRENCY_CODES.into_iter().find(|&code| before.contains(code) || after.trim() == code);
    let currency = match code {
        Some(code) => look_up(CURRENCY_SIGNS, code).unwrap_or_else(|| code.into()),
        None => before.chars().chain(after.chars()).filter(|&c| is_currency(c)).take(1).collect(),
    };
    let bare = |side: &str| side.replace(|c| is_currency(c) || c == '%' || c == ' ', "");
    let (before, after) = (bare(&before.replacen(code.unwrap_or_default(), "", 1)), bare(after));
    let (sign, unit) = match (before.as_str(), after.as_str()) {
        ("", "-") | ("(", ")") => (-1.0, ""),
        ("" | "+" | "'", unit) => (1.0, unit),
        ("-" | "'-", unit) => (-1.0, unit),
        _ => return None,
    };
    let unit = Some(unit.to_lowercase()).filter(|unit| unit.is_empty() || is_unit(unit))?;
    let [point, comma] =
        [('.', ','), (',', '.')].map(|(mark, group)| Some(sign * magnitude(digits, mark, group)?));
    point.or(comma).map(|_| Number { point, comma, unit, currency })
}

/// The [value](Number::value) of a number that has no unit.
pub(crate) fn unitless(text: &str) -> Option<f64> {
    parse(text).filter(|number| number.unit.is_empty())?.value()
}

/// `text` as a CSV cell: printable, and behind an apostrophe if a spreadsheet would take it for a formula.
pub(crate) fn inert(text: &str) -> String {
    let safe = printable(text);
    let is_number = unitless(&safe).is_some_and(f64::is_finite);
    if safe.trim_start().starts_with(FORMULA_SIGNS) && !is_number { format!("'{safe}") } else { safe }
}

/// The length of the digits, marks and exponent that `text` starts with.
fn digits_len(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digit_at = |index: usize| bytes.get(index).is_some_and(u8::is_ascii_digit);
    let mut end = 0;
    while let Some(&byte) = bytes.get(end) {
        end += match byte {
            b'0'..=b'9' | b'.' => 1,
            b',' | b' ' | b'\'' | b'e' | b'E' if digit_at(end + 1) => 1,
            b'e' | b'E' if matches!(bytes.get(end + 1), Some(b'+' | b'-')) && digit_at(end + 2) => 2,
            _ => break,
        };
    }
    end
}

fn is_unit(text: &str) -> bool {
    let starts_well = text.starts_with(|c: char| c.is_alphabetic() || matches!(c, '°' | '/'));
    let all_fit = text.chars().all(|c| c.is_alphabetic() || "°/.23".contains(c));
    let has_letter = text.chars().any(|c| c.is_alphabetic() || c == '°');
    starts_well && all_fit && has_letter && text.len() <= 12 && !is_listed("st nd rd th", text)
}

/// Unsigned digits under one decimal mark. Groups must be those of thousands, or of lakhs and crores.
fn magnitude(text: &str, mark: char, group: char) -> Option<f64> {
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let separator = whole.chars().find(|&c| c == group || c == ' ' || c == '\'');
    let groups: Vec<_> = whole.split(|c| Some(c) == separator).collect();
    if let [head, middle @ .., last] = groups.as_slice() {
        let in_threes = head.len() <= 3 && middle.iter().all(|part| part.len() == 3);
        let in_twos = separator == Some(',') && head.len() <= 2 && middle.iter().all(|part| part.len() == 2);
        let starts_well = !head.is_empty() && !head.starts_with('0');
        if !(starts_well && last.len() == 3 && (in_threes || in_twos) && exponent.is_empty()) {
            return None;
        }
    }
    format!("{}.{fraction}{exponent}", groups.concat()).parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mark_gives_its_own_reading() {
        for (text, point, comma) in [
            ("3504.", Some(3504.0), Some(3504.0)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0.234", Some(0.234), None),
            ("1,234", Some(1234.0), Some(1.234)),
            ("-1.234,5", None, Some(-1234.5)),
            ("12,34,567", Some(1234567.0), None),
            ("1'234.5", Some(1234.5), None),
            ("1\u{202f}234,5 €", None, Some(1234.5)),
            ("1,5E-03", None, Some(0.0015)),
            ("($3.25)", Some(-3.25), None),
            ("−３", Some(-3.0), Some(-3.0)),
            ("7-", Some(-7.0), Some(-7.0)),
            ("USD 12 %", Some(12.0), Some(12.0)),
        ] {
            let number = parse(text).expect(text);
            assert_eq!((number.point, number.comma), (point, comma), "{text}");
        }
    }

    #[test]
    fn codes_and_ranges_are_not_numbers() {
        for text in "|nan|10-19|<5|3+|1.2.3|1,2,3|11th|A1|1/2|12 34|7590-VHVEG".split('|') {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
