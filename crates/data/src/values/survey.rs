//! A count of what a column's cells could be, before anything is decided.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::cell::date::{self, ORDERS};
use crate::cell::{Missing, Notation, boolean, key};
use crate::options::{DateOrder, Decimal};
use crate::table::Column;

/// Distinct values are counted no further than this.
const VARIETY: usize = 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Empty,
    Numbers,
    Dates,
    YesNo,
    Text,
}

/// Counts are of cells.
#[derive(Default)]
pub(crate) struct Survey {
    /// What the numbers were read in.
    pub notation: Notation,
    pub numbers: usize,
    pub dates: usize,
    /// Numbers that only a decimal point, and only a decimal comma, can explain.
    pub marks: [usize; 2],
    /// Dates that each order can explain.
    pub orders: [usize; 3],
    /// Dates that could be a time of day.
    pub times: usize,
    /// The unit that follows the numbers, if they share one.
    pub unit: String,
    pub currencies: BTreeSet<char>,
    pub has_percent: bool,
    /// Whether some numbers have another unit.
    has_other_units: bool,
    /// Cells that are not missing and do not stand for "no value".
    pub present: usize,
    no_value: usize,
    /// Whether one of those is a word that the user keeps as a value.
    pub has_kept_word: bool,
    distinct_numbers: HashSet<u64>,
    distinct_words: HashSet<String>,
    date_spellings: usize,
    /// Dates that could as well be a version or a part's number.
    codes: usize,
}

/// Whether a number with the unit `own` belongs in a column of `unit`. One letter may be a multiplier, as in
/// `5k`.
pub(crate) fn unit_fits(own: &str, unit: &str, value: f64) -> bool {
    singular(own) == unit || (own.is_empty() && (unit.chars().count() > 1 || value == 0.0))
}

fn singular(unit: &str) -> &str {
    unit.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(unit)
}

impl Survey {
    pub fn new(column: &Column, missing: &Missing, notation: Notation) -> Self {
        let has_percent = matches!(notation, Notation::Shares | Notation::Points);
        let mut survey = Self { notation, has_percent, ..Self::default() };
        let mut units = BTreeMap::new();
        let mut zeros = 0;

        for (text, cells) in
            column.spellings().zip(column.counts.iter().copied()).filter(|&(text, _)| !missing.has(text))
        {
            if let Some(number) = notation.read(text, missing.edition) {
                let value = number.point.or(number.comma).unwrap_or_default();
                survey.marks[0] += if number.comma.is_none() { cells } else { 0 };
                survey.marks[1] += if number.point.is_none() { cells } else { 0 };
                survey.currencies.extend(number.currency);
                survey.has_percent |= text.contains('%');
                if survey.distinct_numbers.len() < VARIETY {
                    survey.distinct_numbers.insert(value.to_bits());
                }
                if number.unit.is_empty() {
                    survey.numbers += cells;
                    zeros += if value == 0.0 { cells } else { 0 };
                } else {
                    *units.entry(singular(&number.unit).to_owned()).or_insert(0) += cells;
                }
            } else if missing.is_no_value(text) {
                survey.no_value += cells;
                survey.has_kept_word |= missing.is_kept(text);
                continue;
            } else if let Some(date) = date::parse(text, missing.edition) {
                survey.dates += cells;
                survey.date_spellings += 1;
                survey.codes += if date.could_be_code { cells } else { 0 };
                survey.times += date.under(DateOrder::Time).map_or(0, |_| cells);
                for (count, order) in survey.orders.iter_mut().zip(ORDERS) {
                    *count += date.under(order).map_or(0, |_| cells);
                }
            } else if survey.distinct_words.len() < VARIETY {
                survey.distinct_words.insert(key(text));
            }
            survey.present += cells;
        }
        if let Some((unit, &cells)) = units.iter().max_by_key(|&(_, cells)| cells) {
            let with_unit = cells + if unit_fits("", unit, 1.0) { survey.numbers } else { zeros };
            if 4 * cells >= with_unit && with_unit > survey.numbers {
                (survey.unit, survey.numbers) = (unit.clone(), with_unit);
            }
        }
        survey.has_other_units = units.keys().any(|unit| *unit != survey.unit);
        survey.distinct_words.extend(units.into_keys().filter(|unit| *unit != survey.unit).take(VARIETY));
        survey
    }

    pub fn content(&self) -> Content {
        if self.present == 0 {
            if self.no_value == 0 { Content::Empty } else { Content::Text }
        } else if self.is_yes_no() {
            Content::YesNo
        } else if self.dates > self.numbers
            && self.is_mostly(self.dates, self.date_spellings)
            && (2 * self.codes <= self.dates || self.date_spellings >= VARIETY)
        {
            Content::Dates
        } else if self.is_mostly(self.numbers, self.distinct_numbers.len())
            && (self.unit.is_empty() || self.is_varied())
        {
            Content::Numbers
        } else {
            Content::Text
        }
    }

    /// Whether there are too many numbers for them to be names, as 3G, 4G and 5G are, or 1, 2 and 3+.
    pub fn is_varied(&self) -> bool {
        self.distinct() > 5
    }

    /// How many different numbers there are, up to [`VARIETY`].
    pub fn distinct(&self) -> usize {
        self.distinct_numbers.len()
    }

    /// Whether the cells besides these `good` ones, of `distinct` values, are strays.
    fn is_mostly(&self, good: usize, distinct: usize) -> bool {
        let (others, words) = (self.present - good, self.distinct_words.len());
        // The same word in every tenth row of a column of 0, 1 and 2 is a category such as "3+", not a slip.
        let are_slips = others <= (self.present / 100).max(2) && 2 * others <= good;
        let are_one_offs = others <= 2 * words && 9 * others <= good;
        let is_placeholder = words <= 3 && !self.has_other_units && others <= 4 * good;
        are_slips || are_one_offs || (distinct >= VARIETY && (4 * others <= good || is_placeholder))
    }

    pub fn is_all_numbers(&self) -> bool {
        self.numbers == self.present + self.no_value
    }

    fn is_yes_no(&self) -> bool {
        let words = &self.distinct_words;
        let numbers = || self.distinct_numbers.iter().map(|&bits| f64::from_bits(bits));
        let has = |truth: bool| {
            words.iter().any(|word| boolean(word) == Some(truth)) || numbers().any(|n| n == f64::from(truth))
        };
        // The codes n, f and t together are three categories.
        let is_code = words.iter().all(|word| word.len() == 1)
            && ![["n", "y"], ["f", "t"]]
                .iter()
                .any(|pair| words.len() == 2 && pair.iter().all(|&word| words.contains(word)));
        let all_fit =
            words.iter().all(|word| boolean(word).is_some()) && numbers().all(|n| n == 0.0 || n == 1.0);
        all_fit && !is_code && !self.has_kept_word && self.dates == 0 && has(true) && has(false)
    }

    /// The decimal mark that most of the telling cells have.
    pub fn mark(marks: [usize; 2]) -> Option<Decimal> {
        (marks != [0, 0]).then_some(if marks[0] >= marks[1] { Decimal::Point } else { Decimal::Comma })
    }
}
