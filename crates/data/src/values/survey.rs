//! A count of what a column's cells could be, before anything is decided.

use std::collections::{BTreeMap, HashSet};

use crate::cell::date::{self, ORDERS};
use crate::cell::{Missing, Notation, boolean, key, number};
use crate::options::{DateOrder, Decimal};
use crate::table::Column;
use crate::thresholds::{
    FEW_VALUES, NAMED_NUMBERS, ONE_OFF_WORDS, PLACEHOLDERS, SLIPS, STRAY_WORDS, exceeds, is_common,
};

/// Distinct values are counted no further than this.
const VARIETY: usize = FEW_VALUES + 1;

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
    /// Numbers by their currency, or else by their unit if it is common, since `kr` is a currency too.
    pub signs: BTreeMap<String, usize>,
    /// Times of day without a zone, and with one.
    pub zones: [usize; 2],
    /// Whether a stored number would show a decimal point in a text file. That says nothing of how text was typed.
    pub has_stored_point: bool,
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

/// Whether a number with the unit `own` belongs in a column of `unit`. One letter may be a multiplier, as in `5k`.
pub(crate) fn unit_fits(own: &str, unit: &str, value: f64) -> bool {
    if own.is_empty() { unit.chars().count() != 1 || value == 0.0 } else { singular(own) == unit }
}

fn singular(unit: &str) -> &str {
    unit.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(unit)
}

impl Survey {
    pub fn new(column: &Column, missing: &Missing, notation: Notation) -> Self {
        let mut survey = Self { notation, has_percent: notation.is_percent(), ..Self::default() };
        let (mut units, mut lone_units, mut zeros) = (BTreeMap::new(), BTreeMap::new(), 0);

        for (code, (text, &cells)) in column.spellings().zip(&column.counts).enumerate() {
            if missing.has(text) {
                continue;
            } else if let Some(number) = column.number(code, notation, missing.edition) {
                let value = number.value().unwrap_or_default();
                survey.marks[0] += if number.comma.is_none() { cells } else { 0 };
                survey.marks[1] += if number.point.is_none() { cells } else { 0 };
                if !number.currency.is_empty() {
                    *survey.signs.entry(number.currency).or_default() += cells;
                } else if !number.unit.is_empty() {
                    *lone_units.entry(singular(&number.unit).to_owned()).or_insert(0) += cells;
                }
                survey.has_stored_point = survey.has_stored_point
                    || (column.stored_number(code).is_some()
                        && number::parse(text).is_some_and(|it| it.comma.is_none()));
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
            } else if let Some(date) = column.date(code, missing.edition, date::FIRST_YEAR) {
                survey.dates += cells;
                survey.date_spellings += 1;
                if ORDERS.iter().filter_map(|&order| date.under(order)).any(|days| days.fract() != 0.0) {
                    survey.zones[usize::from(date.is_zoned)] += cells;
                }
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
        lone_units.retain(|unit, cells| *unit == survey.unit || is_common(*cells, survey.present));
        survey.signs.extend(lone_units);
        survey.has_other_units = units.keys().any(|unit| *unit != survey.unit);
        survey.distinct_words.extend(units.into_keys().filter(|unit| *unit != survey.unit).take(VARIETY));
        survey
    }

    pub fn content(&self) -> Content {
        let are_dates = self.dates > self.numbers && self.is_mostly(self.dates, self.date_spellings);
        let could_be_codes = 2 * self.codes > self.dates && self.date_spellings <= FEW_VALUES;
        let could_be_names = !self.unit.is_empty() && !self.is_varied();
        match self.present {
            0 if self.no_value == 0 => Content::Empty,
            1.. if self.is_yes_no() => Content::YesNo,
            1.. if are_dates && !could_be_codes => Content::Dates,
            1.. if self.is_mostly(self.numbers, self.distinct()) && !could_be_names => Content::Numbers,
            _ => Content::Text,
        }
    }

    /// Whether there are too many numbers for them to be names, as 3G, 4G and 5G are, or 1, 2 and 3+.
    pub fn is_varied(&self) -> bool {
        self.distinct() > NAMED_NUMBERS
    }

    /// How many different numbers there are, up to [`VARIETY`].
    pub fn distinct(&self) -> usize {
        self.distinct_numbers.len()
    }

    /// Whether the cells besides these `good` ones, of `distinct` values, are strays.
    fn is_mostly(&self, good: usize, distinct: usize) -> bool {
        let (others, words) = (self.present - good, self.distinct_words.len());
        let is_within = |share| !exceeds(others, share, self.present);
        let are_slips = (others <= SLIPS.0 || is_within(SLIPS.1)) && 2 * others <= good;
        let are_one_offs = others <= 2 * words && is_within(ONE_OFF_WORDS);
        let is_placeholder = words <= PLACEHOLDERS.0 && !self.has_other_units && is_within(PLACEHOLDERS.1);
        are_slips || are_one_offs || (distinct > FEW_VALUES && (is_within(STRAY_WORDS) || is_placeholder))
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
        let is_pair = |pair: [&str; 2]| words.len() == 2 && pair.iter().all(|&word| words.contains(word));
        let is_code =
            words.iter().all(|word| word.len() == 1) && !is_pair(["n", "y"]) && !is_pair(["f", "t"]);
        let all_fit =
            words.iter().all(|word| boolean(word).is_some()) && numbers().all(|n| n == 0.0 || n == 1.0);
        all_fit && !is_code && !self.has_kept_word && self.dates == 0 && has(true) && has(false)
    }

    /// The decimal mark that most of the telling cells have.
    pub fn mark(&self) -> Option<Decimal> {
        let [points, commas] = self.marks;
        (points + commas > 0).then_some(if points >= commas { Decimal::Point } else { Decimal::Comma })
    }

    /// The order of day and month, if only one fits all the dates.
    pub fn order(&self) -> Option<DateOrder> {
        let [day_first, month_first, _] = self.orders.map(|fits| fits == self.dates);
        (day_first != month_first).then_some(ORDERS[usize::from(month_first)])
    }

    /// Whether most times of day have a zone, if there are any.
    pub fn has_zone(&self) -> Option<bool> {
        (self.zones != [0, 0]).then_some(self.zones[1] > self.zones[0])
    }
}
