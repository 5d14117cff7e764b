//! Numbers as people and spreadsheets write them.

use super::text::plain;
use crate::options::Decimal;

/// A cell read under each decimal mark. At least one reading exists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Number {
    pub point: Option<f64>,
    pub comma: Option<f64>,
    /// The letters after the digits, as in `12 kg`, in lower case.
    pub unit: String,
    /// The currency sign, if there is one.
    pub currency: Option<char>,
}

impl Number {
    fn bare(point: Option<f64>, comma: Option<f64>) -> Self {
        Self { point, comma, unit: String::new(), currency: None }
    }

    pub fn under(&self, mark: Decimal) -> Option<f64> {
        match mark {
            Decimal::Point => self.point,
            Decimal::Comma => self.comma,
        }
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

fn is_currency(c: char) -> bool {
    matches!(c, '$' | '¢' | '£' | '¥' | '฿' | '\u{20a0}'..='\u{20bf}')
}

/// Reads a number, which may be infinite. Currency and percent signs are ignored: `12%` is 12.
pub(crate) fn parse(text: &str) -> Option<Number> {
    // Only three digits after a point can be thousands, and only then is more than the standard parser
    // needed.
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
    let (mut before, digits, mut after) =
        (text[..start].to_owned(), &text[start..end], text[end..].to_owned());

    let currency = before.chars().chain(after.chars()).find(|&c| is_currency(c));
    if let Some(code) = CURRENCY_CODES.iter().find(|&&code| before.contains(code)) {
        before = before.replacen(code, "", 1);
    }
    for side in [&mut before, &mut after] {
        side.retain(|c| !is_currency(c) && c != '%' && c != ' ');
    }
    let (sign, unit) = match (before.as_str(), after.as_str()) {
        ("", "-") | ("(", ")") => (-1.0, ""),
        ("" | "+" | "'", unit) => (1.0, unit),
        ("-" | "'-", unit) => (-1.0, unit),
        _ => return None,
    };
    let unit = unit.to_lowercase();
    if !is_unit(&unit) {
        return None;
    }
    let [point, comma] =
        [('.', ','), (',', '.')].map(|(mark, group)| Some(sign * magnitude(digits, mark, group)?));
    point.or(comma).map(|_| Number { point, comma, unit, currency })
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
    let is_ordinal = ["st", "nd", "rd", "th"].contains(&text);
    let has_letter = text.chars().any(|c| c.is_alphabetic() || c == '°');
    text.is_empty() || (starts_well && all_fit && has_letter && !is_ordinal && text.len() <= 12)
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
            assert_eq!(
                parse(text).map(|number| (number.point, number.comma)),
                Some((point, comma)),
                "{text}"
            );
        }
    }

    #[test]
    fn codes_and_ranges_are_not_numbers() {
        for text in
            ["", "nan", "10-19", "<5", "3+", "1.2.3", "1,2,3", "11th", "A1", "1/2", "12 34", "7590-VHVEG"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
