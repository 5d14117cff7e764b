//! The classes of a label, and their order.

use std::collections::HashMap;

use super::levels::{self, Level};
use crate::cell::{Missing, boolean, exact_key, key};
use crate::table::Column;
use crate::values::Values;
use crate::words::Notes;

#[derive(Clone)]
pub(super) struct Classes {
    pub names: Vec<String>,
    /// Their values, if they are told apart as numbers.
    pub values: Vec<f64>,
    pub exact: bool,
}

/// What makes two spellings of a text label one class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Words,
    Exact,
    Answers,
    /// Whole numbers that are too long for a float.
    Digits,
}

/// The classes of these `sorted` numbers, and each spelling's class given its number.
pub(super) fn of_numbers(column: &Column, numbers: &[f64], sorted: Vec<f64>) -> (Classes, Values) {
    let place = |value: f64| sorted.binary_search_by(|each| each.total_cmp(&value)).ok();
    let levels = levels::grouped(column, &column.counts, |code, _| place(numbers[code]));
    let places = numbers.iter().map(|&value| place(value).map_or(f64::NAN, |place| place as f64)).collect();
    (
        Classes {
            names: levels.iter().map(|level| level.name.into()).collect(),
            values: sorted,
            exact: false,
        },
        places,
    )
}

/// The classes of a column of text, and each spelling's class; NaN if it is no label.
pub(super) fn of_text(
    column: &Column,
    likeness: Likeness,
    missing: &Missing,
    notes: &mut Notes,
) -> (Classes, Values) {
    let group = |text: &str| match likeness {
        _ if missing.has(text) => None,
        Likeness::Words => Some(key(text)),
        Likeness::Exact => Some(exact_key(text)),
        Likeness::Answers => boolean(&key(text)).map(|truth| truth.to_string()),
        Likeness::Digits => Some(key(text)).filter(|key| key.parse::<f64>().is_ok()),
    };
    let mut levels = levels::grouped(column, &column.counts, |_, text| group(text));
    // Where no spelling of a class prevails, the bytes of the one picked would order the classes by
    // chance.
    let prevails = |level: &Level| 4 * level.spellings[level.name] >= 3 * level.count;
    if likeness == Likeness::Digits {
        // Stable, so that digits of one length keep their order.
        levels.sort_by_key(|level| key(level.name).len());
    } else if levels.iter().all(prevails) {
        levels.sort_by_key(|level| level.name);
    }
    if likeness != Likeness::Answers {
        levels::note_merged(column, &levels, notes);
    }
    let places: HashMap<_, _> = levels.iter().map(|level| group(level.name)).zip(0u32..).collect();
    let place = |text| places.get(&group(text)).map_or(f64::NAN, |&place| place.into());
    let names = levels.iter().map(|level| level.name.into()).collect();
    let classes = Classes { names, values: Vec::new(), exact: likeness == Likeness::Exact };
    (classes, column.spellings().map(place).collect())
}
