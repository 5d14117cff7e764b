//! Numbers whose units differ and convert: `2h 10m`, `1.2M`, `300 MB`, `5 ft 11 in`.

use super::number::{self, Number};
use super::text::{is_listed, look_up, plain, split_while};

// Each table has the units of one dimension: their spellings, in lower case and singular, and their size in the base
// unit, which comes first.
pub(super) const DURATIONS: &str = "s sec second = 1, ns = 1e-9, us μs = 1e-6, ms msec = 1e-3,
    m min mn minute = 60, h hr hour = 3600, d day = 86400, w wk week = 604800";
/// Beside weeks or years, `m` is a month. These are the mean Gregorian ones.
pub(super) const PERIODS: &str = "day d = 1, w wk week = 7, m mo mth month = 30.436875, y yr year = 365.2425";
pub(super) const SIZES: &str = "byte b = 1, kb = 1e3, mb = 1e6, gb = 1e9, tb = 1e12,
    kib = 1024, mib = 1048576, gib = 1073741824, tib = 1099511627776";
pub(super) const LENGTHS: &str = "m = 1, mm = 1e-3, cm = 1e-2, km = 1e3,
    in inch inche \" = 0.0254, ft foot feet ' = 0.3048, mi mile = 1609.344";
pub(super) const MASSES: &str = "g gram = 1, mg = 1e-3, kg = 1e3, t tonne = 1e6,
    oz = 28.349523125, lb pound = 453.59237";

/// The words after a number that multiply it, with their powers of ten.
const MULTIPLES: &str = "k thousand tsd = 3, lakh lac = 5, m mm mn mln mio million = 6, crore = 7,
    b bn mrd billion = 9, t tn trillion = 12";

/// Looks up a word that may be a plural, or end in a full stop.
fn value_of<T: std::str::FromStr>(table: &str, word: &str) -> Option<T> {
    let word = Some(word.trim_end_matches('.')).filter(|word| !word.is_empty())?;
    look_up(table, word).or_else(|| look_up(table, word.strip_suffix('s').filter(|stem| stem.len() > 1)?))
}

/// Reads `1.2M` or `750 thousand`. The second part tells whether the word can hardly be a unit, as `m` and `t` can.
pub(super) fn multiple(text: &str) -> Option<(Number, bool)> {
    let number = number::parse(text)?;
    let power = value_of(MULTIPLES, &number.unit)?;
    let could_be_unit = is_listed("m mm b t", &number.unit) && !text.ends_with('M');
    let is_sure = !could_be_unit || !number.currency.is_empty();
    Some((Number { unit: String::new(), ..number.shifted(power) }, is_sure))
}

/// The sum of a cell's terms, whose units must fall, in the base unit.
pub(super) fn sum(units: &str, text: &str) -> Option<Number> {
    let text = plain(text).to_lowercase();
    let (sign, mut text) = text.strip_prefix('-').map_or((1.0, text.clone()), |rest| (-1.0, rest.into()));
    // ISO 8601 writes `p1m2dt3m`, where an `m` before the `t` is a month.
    if let Some(iso) = text.strip_prefix('p').filter(|_| [DURATIONS, PERIODS].contains(&units)) {
        let (days, time) = iso.split_once('t').unwrap_or((iso, ""));
        text = days.replace('m', "mo") + time;
    }
    let (mut rest, mut sums, mut last) = (text.trim(), [Some(0.0); 2], f64::INFINITY);
    while !rest.is_empty() {
        let (digits, after) = split_while(rest, |c| c.is_ascii_digit() || ".,".contains(c));
        let (word, after) = split_while(after, |c| !c.is_ascii_digit());
        let term = number::parse(digits)?;
        let size = match word.trim().trim_end_matches(" and").trim_end_matches(',') {
            // As in 1h30 and 5'11.
            "" if last == 3600.0 => 60.0,
            "" if last == 0.3048 => 0.0254,
            word => value_of(units, word).filter(|&size| size < last)?,
        };
        for (sum, reading) in sums.iter_mut().zip([term.point, term.comma]) {
            *sum = sum.zip(reading).map(|(sum, reading)| sum + sign * reading * size);
        }
        (rest, last) = (after, size);
    }
    let number = Number { unit: units.split(' ').next()?.into(), ..Number::bare(sums[0], sums[1]) };
    (last.is_finite() && sums != [None, None]).then_some(number)
}
