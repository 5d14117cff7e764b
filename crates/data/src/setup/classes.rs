//! The classes of a label, and their order.

use std::collections::HashMap;

use super::levels::{self, Level};
use super::sample::Sample;
use crate::cell::{Missing, boolean, exact_key, key};
use crate::table::{Column, Table};
use crate::values::Values;
use crate::words::{Notes, listed, on_line, quoted};

/// More classes of one row than this are the tail of many.
const MAX_LONE: usize = 3;

#[derive(Clone)]
pub(super) struct Classes {
    pub names: Vec<String>,
    /// Their values, if they are told apart as numbers.
    pub values: Vec<f64>,
    pub exact: bool,
}

impl Classes {
    /// Names a word that was taken for a missing label, and may be the class that the user is looking for.
    pub fn lost(&self, column: &Column, missing: &Missing) -> Option<String> {
        let is_lost = |text: &&str| {
            text.starts_with(char::is_alphabetic) && missing.has(text) && !missing.is_added(text)
        };
        let word = column.spellings().find(is_lost).filter(|_| self.values.is_empty())?;
        Some(format!(
            "{} is taken for a missing label; if it is a class, say --not-missing {word}",
            quoted(word)
        ))
    }
}

/// Names the classes of one row among large ones, which are likely to be slips. `places` has each spelling's class.
pub(super) fn note_lone(column: &Column, places: &[f64], sample: &Sample, table: &Table, notes: &mut Notes) {
    let lone: Vec<_> = sample.counted().iter().filter(|&&(_, rows)| rows == 1).collect();
    if (1..=MAX_LONE).contains(&lone.len()) && sample.size >= 15 * sample.distinct().len() {
        let codes = lone.iter().filter_map(|(class, _)| places.iter().position(|place| place == class));
        let cells = codes.map(|code| on_line(column.spelling(code), table.line_of(column, code)));
        notes.add(format!(
            "only one row has the class {}; if that is a slip, correct it, or name it with --missing",
            listed(cells)
        ));
    }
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
pub(super) fn of_numbers(
    column: &Column,
    numbers: &[f64],
    sorted: Vec<f64>,
    notes: &mut Notes,
) -> (Classes, Values) {
    let place = |value: f64| sorted.binary_search_by(|each| each.total_cmp(&value)).ok();
    let levels = levels::grouped(column, &column.counts, |code, _| place(numbers[code]));
    levels::note_merged(column, &levels, notes);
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
    levels::note_merged(column, &levels, notes);
    let places: HashMap<_, _> = levels.iter().map(|level| group(level.name)).zip(0u32..).collect();
    let place = |text| places.get(&group(text)).map_or(f64::NAN, |&place| place.into());
    let names = levels.iter().map(|level| level.name.into()).collect();
    let classes = Classes { names, values: Vec::new(), exact: likeness == Likeness::Exact };
    (classes, column.spellings().map(place).collect())
}
