//! What `setup` asks about a column, because one of its readings would sign rows that the owner does not mean.

use super::choices::Choice;
use super::levels::Level;
use crate::cell::{boolean, exact_key, key, number};
use crate::report::{Error, Message, Result, listed, quoted, say};
use crate::schema::Classes;
use crate::thresholds::{COMMON, FEW_VALUES, SHORT_NAME, SLIPS, is_common};
use crate::values::{Content, Reading};

/// `numeric` says what `--numeric` would make of the column.
fn ask(Reading { column, name, .. }: &Reading, trouble: &str, numeric: &str) -> Result<()> {
    let [numbers, text, drop] =
        ["numeric", "categorical", "drop"].map(|it| Message::setting(it, &column.name));
    let ways = say!("say {} to {}, {} or {}", numbers, numeric, text, drop);
    Err(Error::table(say!("column {} {}, or {}", name, trouble, ways)))
}

/// Asks if a column's values are not all on one scale.
pub(super) fn check_scale(reading: &Reading, choice: Choice) -> Result<()> {
    let (survey, content) = (reading.survey, reading.survey.content());
    // Seats such as 12A and engines such as 2.0L are names, and no amounts.
    let are_measured = survey.signs.keys().any(|sign| sign.len() > 1) || survey.marks != [0, 0];
    let has_currency = survey.signs.keys().any(|sign| !sign.contains(char::is_lowercase));
    let are_amounts =
        (has_currency && survey.is_varied()) || (are_measured && survey.distinct() > FEW_VALUES);
    let are_prices = are_amounts && 2 * survey.signs.values().sum::<usize>() > survey.present;
    if choice != Choice::Infer {
        return Ok(());
    } else if survey.signs.len() > 1 && (content == Content::Numbers || are_prices) {
        let signs = listed(survey.signs.keys().cloned());
        ask(reading, &format!("mixes the currencies or units {signs}; convert them"), "go on regardless")?;
    } else if content == Content::Dates && survey.zones.iter().all(|&cells| cells > SLIPS.0) {
        ask(reading, "has times with a zone and times without; give each its zone", "take those in UTC")?;
    }
    Ok(())
}

/// Asks if many cells have digits and still give no value. `values` has one for each spelling.
pub(super) fn check_strays(reading: &Reading, values: &[f64], choice: Choice) -> Result<()> {
    let Reading { column, missing, .. } = reading;
    let is_code = |text| number::unitless(text).is_some_and(|number| missing.has_number(number));
    let is_odd = |text| !missing.has(text) && text.contains(|c: char| c.is_ascii_digit()) && !is_code(text);
    let is_lost = |code: usize| values[code].is_nan() && is_odd(column.spelling(code));
    let cells = column.count(is_lost);
    if choice == Choice::Infer && is_common(cells, reading.column.codes.len()) {
        let trouble =
            format!("has {cells} cells unlike the rest ({}); respell them", reading.examples(is_lost));
        ask(reading, &trouble, "take them as missing")?;
    }
    Ok(())
}

/// Asks if letter case may be what tells common values apart: in symbols such as `Tt`, or in a short name while other
/// names have one spelling. In words, and where all names vary alike, it is how people type.
pub(super) fn check_case(reading: &Reading, levels: &[Level], choice: Choice) -> Result<()> {
    let Reading { column, name, .. } = reading;
    let is_answer = |name: &str| boolean(&key(name)).is_some() || ["m", "f"].contains(&&*key(name));
    let mut single = levels.iter().filter(|level| level.count >= COMMON.0 && level.spellings.len() == 1);
    let some_are_steady = single.any(|level| level.name.contains(char::is_alphabetic));
    let is_asked = choice == Choice::Infer && !levels.iter().all(|level| is_answer(level.name));
    for level in levels.iter().filter(|level| is_asked && level.spellings.len() > 1) {
        let (own, letters) =
            (exact_key(level.name), Vec::from_iter(key(level.name).chars().filter(|c| c.is_alphabetic())));
        let is_symbol = letters.chunks(2).all(|pair| pair.first() == pair.last());
        let is_short = letters.len() <= SHORT_NAME && !is_answer(level.name) && some_are_steady;
        let differs = |text: String| text != own && text.to_lowercase() == own.to_lowercase();
        let is_rival =
            |text: &&str| differs(exact_key(text)) && is_common(level.spellings[text], level.count);
        if let Some(other) = level.others().find(is_rival).filter(|_| is_symbol || is_short) {
            let [apart, merged] = ["exact", "categorical"].map(|it| Message::setting(it, &column.name));
            let trouble =
                format!("column {name} has both {} and {} in many rows", quoted(&own), quoted(other));
            return Err(Error::ask(trouble, say!("say {} if they differ, or {} if not", apart, merged)));
        }
    }
    Ok(())
}

/// Asks if a word that is taken for a missing label may be one of the `classes`, and else gives a note on it. `places`
/// has each spelling's class.
pub(super) fn lost_class(reading: &Reading, classes: &Classes, places: &[f64]) -> Result<Option<Message>> {
    let Reading { column, name, missing, .. } = reading;
    // Among numbers NA is a gap, but none may be a count.
    let may_be_class = |text: &str| classes.values.is_empty() || text.eq_ignore_ascii_case("none");
    let is_lost =
        |text: &str| text.contains(char::is_alphabetic) && !missing.is_added(text) && may_be_class(text);
    let lost = column.spellings().enumerate().filter(|&(code, text)| places[code].is_nan() && is_lost(text));
    let Some((rows, word)) = lost.map(|(code, word)| (column.counts[code], word)).max() else {
        return Ok(None);
    };
    let (text, keep, leave) =
        (quoted(word), Message::setting("not-missing", word), Message::setting("missing", word));
    if (rows >= COMMON.0 && is_lookalike(word, &classes.names)) || is_common(rows, column.codes.len()) {
        let ways = say!("say {} if that is a class, or {} to leave those rows out", keep, leave);
        return Err(Error::table(say!("the label {} is {} in {} rows; {}", name, text, rows, ways)));
    }
    Ok(Some(say!("{} is taken for a missing label; if it is a class, say {}", text, keep)))
}

/// Whether a word for a missing cell looks like most `names`: NA is Namibia among codes, and Na is sodium among symbols.
pub(super) fn is_lookalike(word: &str, names: &[String]) -> bool {
    let is_alike = |name: &&String| match word {
        "NA" => (2..=5).contains(&name.len()) && name.bytes().all(|b| b.is_ascii_uppercase()),
        _ => name.starts_with(char::is_uppercase) && name.len() <= word.len() + SHORT_NAME,
    };
    ["NA", "Na", "Nan", "Null"].contains(&word) && names.len() <= 2 * names.iter().filter(is_alike).count()
}
