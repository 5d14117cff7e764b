//! Finds the notation of a column's numbers, and says what it made of them.

use super::survey::{Content, Survey, unit_fits};
use crate::cell::{Edition, Missing, Notation};
use crate::options::Percent;
use crate::report::{Message, quoted, say};
use crate::table::Column;
use crate::thresholds::FEW_VALUES;

/// A notation is looked for in this many of the spellings that are no plain number.
const ODD_SPELLINGS: usize = 1000;

/// The survey of a column in the notation that explains the most cells.
pub(super) fn survey(column: &Column, missing: &Missing, percent: Option<Percent>) -> Survey {
    let (mut best, edition) = (Survey::new(column, missing, Notation::Plain), missing.edition);
    if edition == Edition::First || best.content() == Content::Dates {
        return best;
    }
    let is_odd = |text: &&str| match Notation::Plain.read(text, edition) {
        Some(number) => !unit_fits(&number.unit, &best.unit, 1.0),
        None => !missing.has(text),
    };
    let wanted = if best.numbers < best.present { ODD_SPELLINGS } else { 0 };
    let mut odd: Vec<_> = column.spellings().filter(is_odd).take(wanted).collect();
    // In 900 and 1.2k, it may be the plain number that is odd.
    if !odd.is_empty() && !best.unit.is_empty() {
        odd.extend(column.spellings().find(|text| !is_odd(text) && text.ends_with(char::is_alphabetic)));
    }
    for notation in Notation::SPELLED {
        if odd.iter().any(|text| notation.is_shown_by(text) && notation.read(text, edition).is_some()) {
            let other = Survey::new(column, missing, notation);
            // Letters after nearly every number are part of a name, unless the numbers are fractions that hardly repeat.
            let are_measured = other.marks != [0, 0] && 2 * column.spellings().len() > other.present;
            let is_lettered = |code| Notation::is_lettered(column.spelling(code));
            let is_flagged = || are_measured || 4 * column.count(is_lettered) <= 3 * other.numbers;
            // Among a few grades, 3 and 3+ are two.
            let are_grades =
                column.spellings().len() <= FEW_VALUES && other.distinct() + 2 < column.spellings().len();
            let is_likely = other.content() == Content::Numbers && other.is_varied();
            // Beside £1.20, 68p is no provisional figure.
            let are_coins = best.signs.contains_key("£") && best.signs.contains_key("p");
            let is_fitting = notation != Notation::Marked || (is_flagged() && !are_grades && !are_coins);
            if other.numbers > best.numbers && is_likely && is_fitting {
                best = other;
            }
        }
    }
    let mixed = best.has_percent.then(|| nearer_percent(column, missing, best.notation)).flatten();
    let mixed = mixed.map(|nearer| Survey::new(column, missing, chosen(percent.unwrap_or(nearer))));
    mixed.filter(|mixed| mixed.numbers >= best.numbers).unwrap_or(best)
}

pub(super) fn chosen(percent: Percent) -> Notation {
    match percent {
        Percent::Shares => Notation::Shares,
        Percent::Points => Notation::Points,
    }
}

/// Where only some numbers have a percent sign, the others are shares if they are nearer a hundredth of those in size.
fn nearer_percent(column: &Column, missing: &Missing, notation: Notation) -> Option<Percent> {
    // The sum of the logarithms and the count, without the sign and with it.
    let mut sizes = [(0.0, 0.0); 2];
    for (text, &cells) in column.spellings().zip(&column.counts).filter(|(text, _)| !missing.has(text)) {
        let value = notation.read(text, missing.edition).and_then(|number| number.value());
        if let Some(value) = value.filter(|value| value.is_normal()) {
            let (sum, count) = &mut sizes[usize::from(text.contains('%'))];
            (*sum, *count) = (*sum + value.abs().log10() * cells as f64, *count + cells as f64);
        }
    }
    let [bare, signed] = sizes.map(|(sum, count)| (count > 0.0).then(|| sum / count));
    Some(if bare? - signed? < -1.0 { Percent::Shares } else { Percent::Points })
}

/// A note with an example of a notation that is not plain. `values` has a number for each spelling.
pub(super) fn example(column: &Column, survey: &Survey, values: &[f64]) -> Option<Message> {
    let notation = Some(survey.notation).filter(|&notation| notation != Notation::Plain)?;
    // The largest is where a wrong multiple or unit shows.
    let is_example = |&(text, value): &(&str, &f64)| value.is_normal() && notation.is_used_by(text);
    let examples = column.spellings().zip(values).filter(is_example).take(ODD_SPELLINGS);
    let (text, value) = examples.max_by(|a, b| a.1.total_cmp(b.1))?;
    let reading = format!("read {} as {value}", quoted(text));
    let unit = if survey.unit.is_empty() { String::new() } else { format!(" {}", survey.unit) };
    Some(match notation {
        Notation::Shares => say!("{}%; if it lacks only its sign, say --percent=points", reading),
        Notation::Points => say!("{}%; if it is a share of 1, say --percent=shares", reading),
        _ => say!("{}{}, and others like it; --categorical takes them as text", reading, unit),
    })
}
