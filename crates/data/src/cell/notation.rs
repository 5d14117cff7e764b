//! The ways in which a whole column can write its numbers.

use serde::{Deserialize, Serialize};

use super::edition::Edition;
use super::measure::{self, DURATIONS, Family, LENGTHS, MASSES, PERIODS, SIZES};
use super::number::{self, Number};
use super::{marks, stamp};

/// A column has one notation, which the schema records. All but the first pass over marks such as `*` and `+`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Notation {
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
    pub const SPELLED: [Self; 7] = [
        Self::Multiples,
        Self::Periods,
        Self::Durations,
        Self::Sizes,
        Self::Lengths,
        Self::Masses,
        Self::Marked,
    ];

    pub fn is_plain(&self) -> bool {
        *self == Self::Plain
    }

    fn family(self) -> Option<&'static Family> {
        match self {
            Self::Periods => Some(&PERIODS),
            Self::Durations => Some(&DURATIONS),
            Self::Sizes => Some(&SIZES),
            Self::Lengths => Some(&LENGTHS),
            Self::Masses => Some(&MASSES),
            _ => None,
        }
    }

    /// Whether it gives numbers in another unit than they are written in.
    pub fn converts(self) -> bool {
        self == Self::Multiples || self.family().is_some()
    }

    pub fn read(self, text: &str, edition: Edition) -> Option<Number> {
        if self == Self::Plain {
            let is_quarter =
                |number: &Number| !number.unit.is_empty() && stamp::period(&text.to_lowercase()).is_some();
            let is_other = |number: &Number| {
                edition != Edition::First && (marks::ends_raised(text) || is_quarter(number))
            };
            return number::parse(text).filter(|number| !is_other(number));
        }
        let text = &marks::without_signs(text);
        let special = match self {
            Self::Marked => marks::without_letters(text).and_then(number::parse),
            Self::Multiples => measure::multiple(text).map(|(number, _)| number),
            Self::Shares if !text.contains(['%', '％']) => number::parse(text).map(|share| share.shifted(2)),
            _ => self.family().and_then(|family| family.read(text)),
        };
        special.or_else(|| number::parse(text))
    }

    /// Whether a cell is a reason to take this notation, and not merely readable in it.
    pub fn is_shown_by(self, text: &str) -> bool {
        let bare = &marks::without_signs(text);
        match self {
            Self::Marked => bare != text || marks::without_letters(bare).is_some(),
            Self::Multiples => measure::multiple(bare).is_some_and(|(_, is_sure)| is_sure),
            Self::Shares => !text.contains(['%', '％']) && number::parse(text).is_some(),
            Self::Points => Self::Shares.is_shown_by(text),
            Self::Periods => {
                let is_long = DURATIONS.read(bare).is_none() || bare.contains(['w', 'W']);
                is_long && PERIODS.read(bare).is_some()
            }
            Self::Plain => false,
            _ => self.family().is_some_and(|family| family.read(bare).is_some()),
        }
    }

    /// Whether this notation makes something else of a cell than a plain number.
    pub fn is_used_by(self, text: &str) -> bool {
        self.is_shown_by(text) || self.read(text, Edition::Second) != number::parse(text)
    }

    /// Whether a cell is flagged by letters, which could as well be its unit.
    pub fn is_lettered(text: &str) -> bool {
        marks::without_letters(&marks::without_signs(text)).is_some()
    }
}
