//! Numbers whose units differ and convert: `2h 10m`, `1.2M`, `300 MB`, `5 ft 11 in`.

use super::number::{self, Number};
use super::text::plain;

/// Units of one dimension. Each has its spellings, in lower case and singular, and its size in the base unit.
pub(super) struct Family {
    pub base: &'static str,
    units: &'static [(&'static str, f64)],
}

pub(super) const DURATIONS: Family = Family {
    base: "s",
    units: &[
        ("ns", 1e-9),
        ("us μs", 1e-6),
        ("ms msec", 1e-3),
        ("s sec second", 1.0),
        ("m min mn minute", 60.0),
        ("h hr hour", 3600.0),
        ("d day", 86_400.0),
        ("w wk week", 604_800.0),
    ],
};

/// Beside weeks or years, `m` is a month. These are the mean Gregorian ones.
pub(super) const PERIODS: Family = Family {
    base: "day",
    units: &[("d day", 1.0), ("w wk week", 7.0), ("m mo mth month", 30.436_875), ("y yr year", 365.2425)],
};

pub(super) const SIZES: Family = Family {
    base: "byte",
    units: &[
        ("b byte", 1.0),
        ("kb", 1e3),
        ("mb", 1e6),
        ("gb", 1e9),
        ("tb", 1e12),
        ("kib", 1024.0),
        ("mib", 1_048_576.0),
        ("gib", 1_073_741_824.0),
        ("tib", 1_099_511_627_776.0),
    ],
};

pub(super) const LENGTHS: Family = Family {
    base: "m",
    units: &[
        ("mm", 1e-3),
        ("cm", 1e-2),
        ("m", 1.0),
        ("km", 1e3),
        ("in inch inche \"", 0.0254),
        ("ft foot feet '", 0.3048),
        ("mi mile", 1609.344),
    ],
};

pub(super) const MASSES: Family = Family {
    base: "g",
    units: &[
        ("mg", 1e-3),
        ("g gram", 1.0),
        ("kg", 1e3),
        ("t tonne", 1e6),
        ("oz", 28.349_523_125),
        ("lb pound", 453.592_37),
    ],
};

/// The words after a number that multiply it, with their powers of ten.
const MULTIPLES: [(&str, i32); 6] = [
    ("k thousand tsd", 3),
    ("lakh lac", 5),
    ("m mm mn mln mio million", 6),
    ("crore", 7),
    ("b bn mrd billion", 9),
    ("t tn trillion", 12),
];

fn look_up<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    let find = |word| table.iter().find(|(names, _)| names.split(' ').any(|name| name == word));
    let word = word.trim_end_matches('.');
    find(word).or_else(|| find(word.strip_suffix('s').filter(|stem| stem.len() > 1)?)).map(|&(_, size)| size)
}

/// Reads `1.2M` or `750 thousand`. The second part tells whether the word can hardly be a unit, as `m` and `t` can.
pub(super) fn multiple(text: &str) -> Option<(Number, bool)> {
    let number = number::parse(text)?;
    let power = look_up(&MULTIPLES, &number.unit)?;
    let could_be_unit = ["m", "mm", "b", "t"].contains(&number.unit.as_str()) && !text.ends_with('M');
    let is_sure = !could_be_unit || number.currency.is_some();
    Some((Number { unit: String::new(), ..number.shifted(power) }, is_sure))
}

impl Family {
    /// The sum of a cell's terms, whose units must fall, in the base unit.
    pub fn read(&self, text: &str) -> Option<Number> {
        let text = plain(text).to_lowercase();
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text.as_str()), |rest| (-1.0, rest));
        let text = if [DURATIONS.base, PERIODS.base].contains(&self.base) {
            spelled_duration(text)
        } else {
            text.to_owned()
        };
        let (mut rest, mut sums, mut last) = (text.trim(), [Some(0.0); 2], f64::INFINITY);
        while !rest.is_empty() {
            let digits = rest.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(rest.len());
            let end = rest[digits..].find(|c: char| c.is_ascii_digit()).map_or(rest.len(), |at| digits + at);
            let word = rest[digits..end].trim().trim_end_matches(" and").trim_end_matches(',');
            let size = match word {
                // As in 1h30 and 5'11.
                "" if last == 3600.0 => 60.0,
                "" if last == 0.3048 => 0.0254,
                _ => look_up(self.units, word).filter(|&size| size < last)?,
            };
            let term = number::parse(&rest[..digits])?;
            for (sum, reading) in sums.iter_mut().zip([term.point, term.comma]) {
                *sum = sum.zip(reading).map(|(sum, reading)| sum + sign * reading * size);
            }
            (rest, last) = (&rest[end..], size);
        }
        let [point, comma] = sums;
        (last.is_finite() && point.or(comma).is_some()).then(|| Number {
            point,
            comma,
            unit: self.base.into(),
            currency: None,
        })
    }
}

/// Respells ISO 8601's `p1dt2h` as terms.
fn spelled_duration(text: &str) -> String {
    let Some(iso) = text.strip_prefix('p') else { return text.into() };
    let (days, time) = iso.split_once('t').unwrap_or((iso, ""));
    days.replace('m', "mo") + time
}
