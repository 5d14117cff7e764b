//! Marks that qualify a number and leave its value: `36.6*`, `51.2 p`, `4.2[1]`, `1,000+`, `<5`, `~30`.

use super::text::is_listed;

/// The letters of footnotes, and those that statistical offices put after a value: estimate, provisional and the like.
const FLAGS: &str = "abcdefinprsuxz";
const WORDS: &str = "est prov approx";
const FRONT: [char; 9] = ['<', '>', '=', '≤', '≥', '~', '≈', '*', ' '];

fn is_sign(c: char) -> bool {
    matches!(c, '*' | '†' | '‡' | '+' | ' ') || is_raised(c)
}

fn is_raised(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' | 'ᵃ'..='ᵛ' | 'ᶜ')
}

/// Whether a raised digit follows the digits, which it would join once it is made plain.
pub(super) fn ends_raised(text: &str) -> bool {
    let rest = text.trim_end_matches(is_raised);
    rest.len() < text.len() && rest.ends_with(|c: char| c.is_ascii_digit())
}

/// `text` without the signs and the bracketed notes around it.
pub(super) fn without_signs(text: &str) -> String {
    let mut rest = text.trim_start_matches(FRONT).trim_end_matches(is_sign);
    while let Some((before, note)) = rest.strip_suffix([']', ')']).and_then(|r| r.rsplit_once(['[', '('])) {
        let is_note =
            note.len() <= 2 || note.parse::<u16>().is_ok() || is_listed(WORDS, note.trim_end_matches('.'));
        // Brackets round the number itself are a minus.
        if !is_note || !before.contains(|c: char| c.is_ascii_digit()) {
            break;
        }
        rest = before.trim_end_matches(is_sign);
    }
    // As in "10+ years".
    match rest.split_once("+ ").filter(|(_, unit)| unit.starts_with(char::is_alphabetic)) {
        Some((number, unit)) if !number.is_empty() => format!("{number} {unit}"),
        _ => rest.into(),
    }
}

/// `text` without the letters that flag it, if it has some.
pub(super) fn without_letters(text: &str) -> Option<&str> {
    let word = text.strip_suffix('.').unwrap_or(text);
    let before = word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let letters = &word[before.len()..];
    let (is_spaced, has_fraction) = (before.ends_with(' '), before.contains(['.', ',']));
    let is_flag = match letters {
        "e" | "p" | "r" => true,
        // Other capitals are units, and 12b is more likely a house number.
        "E" | "P" | "R" | "a" | "b" | "c" => is_spaced || has_fraction,
        "" | "cr" | "dr" => false,
        _ if letters.len() > 2 => is_listed(WORDS, letters),
        _ => is_spaced && letters.chars().all(|c| FLAGS.contains(c)),
    };
    is_flag.then(|| before.trim_end())
}
