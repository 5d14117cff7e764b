//! Times of day and spans of time, and the dates of programs, logs and statistical series, which are respelled as
//! people write them. All text is in lower case.

use super::text::{look_up, split_while};

/// Hours ahead of UTC, for the abbreviations that have one usual meaning.
const ZONES: &str =
    "z utc gmt = 0, cet = 1, cest = 2, jst = 9, edt = -4, est cdt = -5, cst mdt = -6, mst pdt = -7, pst = -8";

pub(super) fn integer(text: &str) -> Option<i64> {
    (text.len() <= 8 && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())?
}

/// Seconds after midnight in UTC, and whether there is a zone, from `10:30`, `10:30:05.25 pm` or `10:30:05+01:00`.
pub(super) fn seconds(text: &str) -> Option<(f64, bool)> {
    let (clock, rest) = split_while(text, |c| c.is_ascii_digit() || ":.,".contains(c));
    let (mut parts, mut rest) = (clock.splitn(3, ':'), rest.trim());
    let mut hour = integer(parts.next()?)?;
    let minute = integer(parts.next().filter(|part| part.len() == 2)?).filter(|&minute| minute < 60)?;
    let second = parts.next().unwrap_or("0").replace(',', ".").parse::<f64>().ok().filter(|&s| s < 61.0)?;
    for (word, start) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
        if let Some(after) = rest.strip_prefix(word).filter(|_| hour <= 12) {
            (hour, rest) = (hour % 12 + start, after.trim());
        }
    }
    Some((((hour * 60 + minute - minutes_ahead(rest)?) * 60) as f64 + second, !rest.is_empty()))
}

/// How far a zone such as `cet`, `+05:30` or `gmt-8` is ahead of UTC. No zone at all is UTC.
fn minutes_ahead(zone: &str) -> Option<i64> {
    let (name, offset) = split_while(zone.trim_end_matches(" utc"), |c| c.is_ascii_alphabetic());
    let named = if name.is_empty() { 0 } else { 60 * look_up::<i64>(ZONES, name)? };
    let digits =
        if offset.is_empty() { "0".into() } else { offset.strip_prefix(['+', '-'])?.replace(':', "") };
    let value = integer(&digits).filter(|_| digits.len() <= 4)?;
    let minutes = if digits.len() > 2 { value / 100 * 60 + value % 100 } else { value * 60 };
    (minutes <= 14 * 60).then_some(if offset.starts_with('-') { named - minutes } else { named + minutes })
}

/// Respells `18.30.00`, `6.30 pm`, `18-30-00`, `18h30` or `183000` with colons.
fn with_colons(text: &str) -> Option<String> {
    let lead = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let (hour, sign) = match lead {
        4 | 6 => (2, ""),
        1 | 2 => (lead, text.get(lead..=lead).filter(|sign| ".-_h".contains(sign))?),
        _ => return None,
    };
    let pair = |text: &'_ str| text.strip_prefix(sign)?.get(..2).and_then(integer);
    let (minute, step) = (pair(&text[hour..])?, sign.len() + 2);
    let second = pair(&text[hour + step..]);
    let rest = &text[hour + step + second.map_or(0, |_| step)..];
    let is_whole = !rest.starts_with(|c: char| c.is_ascii_digit());
    let hour = integer(&text[..hour]).filter(|&hour| hour <= 24 && is_whole)?;
    Some(format!("{hour}:{minute:02}:{:02}{rest}", second.unwrap_or(0)))
}

/// Seconds after midnight, from `18.30.00`. Without its seconds it would be a number.
pub(super) fn dotted(text: &str) -> Option<f64> {
    let has_seconds = text.split('.').nth(2)?.starts_with(|c: char| c.is_ascii_digit());
    Some(seconds(&with_colons(text).filter(|_| has_seconds && text.find('.') <= Some(2))?)?.0)
}

/// The seconds in `-1:30:00`, or in `-1 days +22:30:00` as pandas writes it.
pub(super) fn span(text: &str) -> Option<f64> {
    let Some((days, time)) = text.split_once(" day") else {
        return Some(-seconds(text.strip_prefix('-')?)?.0);
    };
    let (time, _) = seconds(time.trim_start_matches(['s', ',', ' ', '+']))?;
    Some(f64::from(days.parse::<i32>().ok()?) * 86_400.0 + time)
}

/// Respells `20240131t103000`, `31jan2024` and `wed jan 31 10:30:00 2024`.
pub(super) fn usual_form(text: &str) -> Option<String> {
    let digits = |range: std::ops::Range<usize>| text.get(range).filter(|part| integer(part).is_some());
    if digits(0..8).is_some() && text[8..].starts_with('t') && digits(9..15).is_some() {
        let [y, m, d, hour, minute] = [0..4, 4..6, 6..8, 9..11, 11..13].map(|range| &text[range]);
        return Some(format!("{y}-{m}-{d} {hour}:{minute}:{}", &text[13..]));
    }
    if let (Some(day), Some(month), Some(year)) = (digits(0..2), text.get(2..5), digits(5..9))
        && month.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return Some(format!("{day} {month} {year} {}", text[9..].trim_start_matches(':')));
    }
    let (rest, year) = text.rsplit_once(' ')?;
    (rest.contains(':') && integer(year).is_some()).then(|| format!("{year} {rest}"))
}

/// Respells a month, quarter or half of a year as its first day: `1880-01`, `1880m01`, `2024-q3`, `q3 2024`, `2024h2`.
pub(super) fn period(text: &str) -> Option<String> {
    const GAPS: [char; 4] = ['-', '/', ' ', '_'];
    let year = |digits: &str| integer(digits).filter(|year| (1500..2300).contains(year));
    let year_first = text.split_at_checked(4).and_then(|(head, part)| Some((year(head)?, part)));
    let (year, part) = match year_first {
        Some((year, part)) if part.starts_with(char::is_alphabetic) => (year, part),
        Some((year, part)) => (year, part.strip_prefix(GAPS)?),
        None => text.rsplit_once(GAPS).and_then(|(part, tail)| Some((year(tail)?, part)))?,
    };
    let (months, number) = match part.split_at_checked(1)? {
        // 2000m2 is an area.
        ("m", number) if number.len() == 2 => (1, number),
        ("q", number) => (3, number),
        ("h", number) => (6, number),
        _ => (1, Some(part).filter(|part| part.len() <= 2)?),
    };
    Some(format!("{year}-{}-01", (integer(number).filter(|&number| number > 0)? - 1) * months + 1))
}

/// Respells a day and a time of which either is packed or oddly joined: `20221125 10:02:07`, `20221125_1002`,
/// `2022:11:25 10:02:07`, `25/nov/2022:10:02:07`, `25.11.2022 10.02`. Gives each way to part the two.
pub(super) fn day_and_time(text: &str) -> impl Iterator<Item = String> {
    text.match_indices([' ', 't', '_', '-', ':']).filter(|&(at, _)| at >= 6).filter_map(|(at, _)| {
        let (day, time) = (&text[..at], text[at + 1..].trim_start());
        let time = with_colons(time).or_else(|| seconds(time).map(|_| time.into()))?;
        Some(match integer(day) {
            Some(_) if day.len() == 8 => format!("{}-{}-{} {time}", &day[..4], &day[4..6], &day[6..]),
            _ if day.len() == 10 && day.find(':') == Some(4) => format!("{} {time}", day.replace(':', "-")),
            _ => format!("{day} {time}"),
        })
    })
}
