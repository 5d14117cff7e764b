//! The ways in which a whole column can write its numbers, and what tells a value from a word.

use self::Notation::{Durations, Lengths, Marked, Masses, Multiples, Periods, Sizes};
use super::measure::{self, DURATIONS, LENGTHS, MASSES, PERIODS, SIZES};
use super::number::{self, Number};
use super::text::Edition;
use super::{clock, date, marks};

/// A column has one notation, which the schema records. All but the first pass over marks such as `*` and `+`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "most are named for what their cells measure")]
pub enum Notation {
    #[default]
    Plain,
    /// Also the letters in `51.2 p`.
    Marked,
    Multiples,
    Periods,
    Durations,
    Sizes,
    Lengths,
    Masses,
    /// Beside `35%`, 0.35 is the same.
    Shares,
    /// Beside `35%`, 35 is the same.
    Points,
}

impl Notation {
    /// Those that cells call for by their spelling. Of two that explain as many, the earlier is taken.
    pub const SPELLED: [Self; 7] = [Multiples, Periods, Durations, Sizes, Lengths, Masses, Marked];

    pub(crate) fn is_percent(self) -> bool {
        matches!(self, Self::Shares | Self::Points)
    }

    fn units(self) -> Option<&'static str> {
        let all = [
            (Periods, PERIODS),
            (Durations, DURATIONS),
            (Sizes, SIZES),
            (Lengths, LENGTHS),
            (Masses, MASSES),
        ];
        all.into_iter().find(|&(notation, _)| notation == self).map(|(_, units)| units)
    }

    /// Whether it gives numbers in another unit than they are written in.
    pub(crate) fn converts(self) -> bool {
        self == Self::Multiples || self.units().is_some()
    }

    /// A number that was stored as one, and so has neither a sign nor a unit.
    pub(crate) fn of_value(self, value: f64) -> Number {
        let number = Number::bare(Some(value), Some(value));
        if self == Self::Shares { number.shifted(2) } else { number }
    }

    pub(crate) fn read(self, text: &str, edition: Edition) -> Option<Number> {
        if self == Self::Plain {
            let number = number::parse(text)?;
            let is_quarter = !number.unit.is_empty() && clock::period(&text.to_lowercase()).is_some();
            let is_misread = is_quarter || marks::ends_raised(text);
            return (edition == Edition::First || !is_misread).then_some(number);
        }
        let text = &marks::without_signs(text);
        let special = match self {
            Self::Marked => marks::without_letters(text).and_then(number::parse),
            Self::Multiples => measure::multiple(text).map(|(number, _)| number),
            Self::Shares if !text.contains(['%', '％']) => number::parse(text).map(|share| share.shifted(2)),
            _ => self.units().and_then(|units| measure::sum(units, text)),
        };
        special.or_else(|| number::parse(text))
    }

    /// Whether a cell is a reason to take this notation, and not merely readable in it.
    pub(crate) fn is_shown_by(self, text: &str) -> bool {
        let bare = &marks::without_signs(text);
        match self {
            Self::Marked => bare != text || marks::without_letters(bare).is_some(),
            Self::Multiples => measure::multiple(bare).is_some_and(|(_, is_sure)| is_sure),
            Self::Shares | Self::Points => !text.contains(['%', '％']) && number::parse(text).is_some(),
            Self::Periods if measure::sum(DURATIONS, bare).is_some() && !bare.contains(['w', 'W']) => false,
            _ => self.units().is_some_and(|units| measure::sum(units, bare).is_some()),
        }
    }

    /// Whether this notation makes something else of a cell than a plain number.
    pub(crate) fn is_used_by(self, text: &str) -> bool {
        self.is_shown_by(text) || self.read(text, Edition::Second) != number::parse(text)
    }

    /// Whether a cell is flagged by letters, which could as well be its unit.
    pub(crate) fn is_lettered(text: &str) -> bool {
        marks::without_letters(&marks::without_signs(text)).is_some()
    }
}

/// Whether a cell is a number or a date in any spelling.
pub(crate) fn is_value(text: &str) -> bool {
    number::parse(text).is_some() || date::parse_from(text, Edition::Second, date::FIRST_YEAR).is_some()
}

/// Whether a cell is a number in some notation, as `<5` and `2h 10m` are.
pub(crate) fn is_amount(text: &str) -> bool {
    Notation::SPELLED.iter().any(|notation| notation.read(text, Edition::Second).is_some())
}
