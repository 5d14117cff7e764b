//! Columns that the model cannot use, because they are not what it was trained on. Each rule says why, if it applies.
//!
//! Scattered gaps, a few new categories and single odd rows are ordinary. So is any slice of the training table, however
//! unlike the whole it is: each rule also needs more odd cells, or odder ones, than that table had.

use crate::cell::looks_like_code;
use crate::options::ReadOptions;
use crate::report::{Error, Message, Result, listed, listed_messages, quoted, say};
use crate::schema::{Scaling, Seen};
use crate::thresholds::{self as limit, COMMON, FEW_VALUES, ODD_CELLS, SMALL_VALUES, WITH_HELD_OUT, exceeds};
use crate::values::{Reading, Survey};

/// Asks about each of `misfits`, unless the user has said to go on.
pub(super) fn ask(misfits: &[Message], options: &ReadOptions) -> Result<()> {
    let ways = say!("mend that, or say --anyway to go on with what the model makes of it");
    let question = || Error::table(say!("{}; {}", listed_messages(misfits.to_vec()), ways));
    if misfits.is_empty() || options.anyway { Ok(()) } else { Err(question()) }
}

/// Far more cells give no value than in training.
pub(super) fn gaps(reading: &Reading, seen: &Seen, is_gap: impl Fn(usize) -> bool) -> Option<Message> {
    let (cells, rows, percent) =
        (reading.column.count(&is_gap), reading.column.codes.len(), 100.0 * seen.missing);
    // Rare gaps teach a model little, however many rows there were.
    let are_known = seen.missing > COMMON.1 || cells <= FEW_VALUES;
    let could_be_slice = are_known && !exceeds(cells, seen.missing * WITH_HELD_OUT, seen.rows);
    let are_more = cells == rows || exceeds(cells, seen.missing + limit::MORE_GAPS, rows);
    if cells < ODD_CELLS || !are_more || could_be_slice {
        return None;
    }
    let found = format!("{cells} of {rows} cells empty or unknown ({})", reading.examples(is_gap));
    Some(format!("has {found}; training had {percent:.0}%").into())
}

/// The cells name another currency or unit, or a time zone in only one of the tables.
pub(super) fn signs(survey: &Survey, seen: &Seen, unit: &str) -> Option<Message> {
    let is_many = |cells: usize| cells > 1 || (cells == 1 && survey.present == 1);
    let foreign = survey.signs.iter().filter(|(sign, _)| !seen.signs.contains(sign) && *sign != unit);
    if is_many(foreign.clone().map(|(_, cells)| cells).sum()) && seen.signs.len() + foreign.count() > 1 {
        let then = if seen.signs.is_empty() { "none".into() } else { seen.signs.join(", ") };
        Some(say!("is in {}, and had {} in training", listed(survey.signs.keys().cloned()), then))
    } else if !unit.is_empty() && !survey.unit.is_empty() && survey.unit != unit {
        Some(say!("is in {}, and was in {} in training", quoted(&survey.unit), quoted(unit)))
    } else {
        let (other, now, then) = if seen.has_zone? { (0, "without", "one") } else { (1, "with", "none") };
        is_many(survey.zones[other]).then(|| say!("has times {} a zone, and had {} in training", now, then))
    }
}

/// Dates leave the training range by nature, but not by decades, as they do if a timestamp's unit was mistaken.
pub(super) fn era(reading: &Reading, days: &[f64], scaling: &Scaling) -> Option<Message> {
    let is_far = |code: usize| (scaling.low - days[code]).max(days[code] - scaling.high) > limit::OTHER_ERA;
    let cells = reading.column.count(is_far);
    (cells >= ODD_CELLS && exceeds(cells, limit::OTHER_UNIT, reading.column.codes.len()))
        .then(|| say!("has {} dates ({}) decades from those in training", cells, reading.examples(is_far)))
}

/// The numbers, one for each spelling, have another size than in training, or a code for gaps among them.
pub(super) fn sizes(reading: &Reading, seen: &Seen, values: &[f64], scaling: &Scaling) -> Option<Message> {
    let [low, high] = seen.range.unwrap_or([scaling.low, scaling.high]);
    let [least, small] = seen.small.unwrap_or_default();
    let count = |is_it: &dyn Fn(f64) -> bool| reading.column.count(|code| is_it(values[code]));
    let is_beyond = |value: f64| {
        let end = value.max(low).min(high);
        (value - end).abs() > limit::OTHER_SIZE * end.abs() || (value != end && scaling.cuts(value))
    };
    let is_code = |value: f64| scaling.cuts(value) && is_beyond(value) && looks_like_code(value);
    let is_tiny = |value: f64| value != 0.0 && value.abs() < small / 2.0;
    // The range of a few values leaves out much of what is ordinary, and a few new ones may lie there by chance.
    let (then, now) = ((1.0 - seen.missing) * seen.rows as f64, count(&|value| !value.is_nan()));
    let chance = ODD_CELLS as f64 / then.max(FEW_VALUES as f64) + (now as f64).sqrt().recip();
    let (beyond, codes, tiny) = (count(&is_beyond), count(&is_code), count(&is_tiny));
    let is_no_slice = count(&|value| value != 0.0 && value.abs() < least) > 1
        || exceeds(tiny, SMALL_VALUES * WITH_HELD_OUT, seen.rows);
    let has_shrunk = is_no_slice && exceeds(tiny, 1.0 - SMALL_VALUES, count(&|value| value.abs() > 0.0));
    let has_other_unit = exceeds(beyond, limit::OTHER_UNIT + chance, now);
    let (cells, is_it, how): (_, &dyn Fn(f64) -> bool, _) = if beyond >= ODD_CELLS && has_other_unit {
        (beyond, &is_beyond, "far outside")
    } else if codes >= ODD_CELLS && 2 * codes > beyond {
        (codes, &is_code, "that look like a code for --missing, far outside")
    } else if tiny >= ODD_CELLS && has_shrunk {
        (tiny, &is_tiny, "far smaller than most of")
    } else {
        return None;
    };
    let examples = reading.examples(|code| is_it(values[code]));
    let training = format!(" the training values, which ran from {low} to {high}");
    Some(say!("has {} values ({}) ", cells, examples).then(how).then(training))
}
