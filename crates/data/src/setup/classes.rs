//! The classes of a label, and their order.

use super::choices::Choice;
use super::levels::{self, Level};
use super::questions;
use super::sample::Sample;
use crate::cell::{boolean, exact_key, key};
use crate::report::{Message, Result};
use crate::schema::{ClassType, Classes};
use crate::thresholds::LONE_CLASSES;
use crate::values::{Content, Reading, Values};

/// Names the classes of one row among large ones, which are likely to be slips. `places` has each spelling's class.
pub(super) fn note_lone(reading: &mut Reading, places: &[f64], sample: &Sample) {
    let lone: Vec<_> =
        sample.values.iter().filter(|&&(_, rows)| rows == 1).map(|&(class, _)| class).collect();
    if (1..=LONE_CLASSES.0).contains(&lone.len()) && sample.size >= LONE_CLASSES.1 * sample.distinct().len() {
        let cells = reading.examples(|code| lone.contains(&places[code]));
        let way_out = "if that is a slip, correct it, or name it with --missing";
        reading.note(Message::advising(format!("only one row has the class {cells}"), way_out));
    }
}

/// The classes of a column of `numbers`, and each spelling's class.
pub(super) fn of_numbers(reading: &mut Reading, numbers: &[f64], sample: &Sample) -> (Classes, Values) {
    let values: Vec<_> = sample.distinct().collect();
    let place = |code: usize, _: &str| values.binary_search_by(|each| each.total_cmp(&numbers[code])).ok();
    let (classes, places) = named(reading, &levels::grouped(reading.column, &reading.column.counts, place));
    (Classes { values, ..classes }, places)
}

/// The same for a column of text, or of whole numbers that are too long for a float if it `has_digits`.
pub(super) fn of_text(reading: &mut Reading, choice: Choice, has_digits: bool) -> Result<(Classes, Values)> {
    let are_answers = reading.survey.content() == Content::YesNo && choice != Choice::Categorical;
    let group = |_, text: &str| match choice {
        _ if reading.missing.has(text) => None,
        Choice::Exact => Some(exact_key(text)),
        _ if are_answers => boolean(&key(text)).map(|truth| truth.to_string()),
        _ => Some(key(text)).filter(|key| !has_digits || key.parse::<f64>().is_ok()),
    };
    let mut levels = levels::grouped(reading.column, &reading.column.counts, group);
    questions::check_case(reading, &levels, choice)?;
    // Where no spelling of a class prevails, the bytes of the one picked would order the classes by chance.
    let prevails = |level: &Level| 4 * level.spellings[level.name] >= 3 * level.count;
    if has_digits {
        // Stable, so that digits of one length keep their order.
        levels.sort_by_key(|level| key(level.name).len());
    } else if levels.iter().all(prevails) {
        levels.sort_by_key(|level| level.name);
    }
    let (classes, places) = named(reading, &levels);
    Ok((Classes { exact: choice == Choice::Exact, ..classes }, places))
}

/// A class for each level, and each spelling's class; NaN if it is in none.
fn named(reading: &mut Reading, levels: &[Level]) -> (Classes, Values) {
    levels::note_merged(reading, levels);
    let mut places = vec![f64::NAN; reading.column.counts.len()];
    for (place, level) in levels.iter().enumerate() {
        level.codes.iter().for_each(|&code| places[code] = place as f64);
    }
    let names: Vec<_> = levels.iter().map(|level| level.name.into()).collect();
    let class_type =
        Some(if reading.column.is_text { ClassType::Text } else { ClassType::spelled_by(&names) });
    (Classes { names, class_type, values: Vec::new(), exact: false }, places)
}
