//! The dates of programs, logs and statistical series, respelled as people write them. All text is in lower case.

use super::clock::{self, integer};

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
    let (rest, year) =
        text.rsplit_once(' ').filter(|(rest, year)| rest.contains(':') && integer(year).is_some())?;
    Some(format!("{year} {rest}"))
}

/// Respells a month, quarter or half of a year as its first day: `1880-01`, `1880m01`, `2024-q3`, `q3 2024`, `2024h2`.
pub(super) fn period(text: &str) -> Option<String> {
    const GAPS: [char; 4] = ['-', '/', ' ', '_'];
    let year = |digits: &str| integer(digits).filter(|year| (1500..2300).contains(year));
    let (year, part) = match text.split_at_checked(4).and_then(|(head, part)| Some((year(head)?, part))) {
        Some((year, part)) => {
            (year, part.strip_prefix(GAPS).or(part.starts_with(char::is_alphabetic).then_some(part))?)
        }
        None => {
            let (part, tail) = text.rsplit_once(GAPS)?;
            (year(tail)?, part)
        }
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
        let time = clock::with_colons(time).or_else(|| clock::seconds(time).map(|_| time.into()))?;
        Some(match integer(day) {
            Some(_) if day.len() == 8 => format!("{}-{}-{} {time}", &day[..4], &day[4..6], &day[6..]),
            _ if day.len() == 10 && day.find(':') == Some(4) => format!("{} {time}", day.replace(':', "-")),
            _ => format!("{day} {time}"),
        })
    })
}
