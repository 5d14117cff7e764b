//! Times of day, and spans of time that are written like them.

/// Hours ahead of UTC, for the abbreviations that have one usual meaning.
const ZONES: [(&str, i64); 14] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

pub(super) fn integer(text: &str) -> Option<i64> {
    (text.len() <= 8 && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())?
}

/// Seconds after midnight in UTC, from `10:30`, `10:30:05.25 pm` or `10:30:05+01:00`.
pub(super) fn seconds(text: &str) -> Option<f64> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let mut parts = text[..end].splitn(3, ':');
    let mut hour = integer(parts.next()?)?;
    let minute = integer(parts.next().filter(|part| part.len() == 2)?).filter(|&minute| minute < 60)?;
    let second =
        parts.next().map_or(Some(0.0), |part| part.replace(',', ".").parse().ok()).filter(|&s| s < 61.0)?;
    let mut rest = text[end..].trim();
    for (word, start) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
        if let Some(after) = rest.strip_prefix(word).filter(|_| hour <= 12) {
            (hour, rest) = (hour % 12 + start, after.trim());
        }
    }
    let named = ZONES.iter().find_map(|&(name, hours)| Some((rest.strip_prefix(name)?, hours)));
    let (zone, ahead) = named.unwrap_or((rest, 0));
    let zone = zone.trim_end_matches(" utc");
    let offset = match zone.split_at_checked(1) {
        None if zone.is_empty() => 0,
        Some((sign @ ("+" | "-"), digits)) => {
            let digits = digits.replace(':', "");
            let value = integer(&digits).filter(|_| digits.len() <= 4)?;
            let minutes = if digits.len() > 2 { value / 100 * 60 + value % 100 } else { value * 60 };
            if sign == "-" { -minutes } else { minutes }
        }
        _ => return None,
    };
    Some((((hour - ahead) * 60 + minute - offset) * 60) as f64 + second)
}

/// Respells `18.30.00`, `6.30 pm`, `18-30-00`, `18h30` or `183000` with colons.
pub(super) fn with_colons(text: &str) -> Option<String> {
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
    seconds(&with_colons(text).filter(|_| has_seconds && text.find('.') <= Some(2))?)
}

/// The seconds in `-1:30:00`, or in `-1 days +22:30:00` as pandas writes it.
pub(super) fn span(text: &str) -> Option<f64> {
    let Some((days, time)) = text.split_once(" day") else { return Some(-seconds(text.strip_prefix('-')?)?) };
    Some(
        f64::from(days.parse::<i32>().ok()?) * 86_400.0
            + seconds(time.trim_start_matches(['s', ',', ' ', '+']))?,
    )
}
