//! Marks that qualify a number and leave its value: `36.6*`, `51.2 p`, `4.2[1]`, `1,000+`, `<5`, `~30`.

/// The letters of footnotes, and those that statistical offices put after a value: estimate, provisional and the like.
const FLAGS: &str = "abcdefinprsuxz";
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
    while let Some((before, note)) =
        rest.strip_suffix([']', ')']).and_then(|rest| rest.rsplit_once(['[', '(']))
    {
        // Brackets round the number itself are a minus.
        if note.len() > 6 || !before.contains(|c: char| c.is_ascii_digit()) {
            break;
        }
        rest = before.trim_end_matches(is_sign);
    }
    // As in "10+ years".
    match rest.split_once("+ ") {
        Some((number, unit)) if unit.starts_with(char::is_alphabetic) && !number.is_empty() => {
            format!("{number} {unit}")
        }
        _ => rest.into(),
    }
}

/// `text` without the letters that flag it, if it has some.
pub(super) fn without_letters(text: &str) -> Option<&str> {
    let word = text.strip_suffix('.').unwrap_or(text);
    let before = word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let letters = &word[before.len()..];
    let is_flag = match before.strip_suffix(' ') {
        Some(_) if ["est", "prov", "approx"].contains(&letters) => true,
        Some(_) if letters.len() == 1 => FLAGS.contains(&letters.to_ascii_lowercase()),
        Some(_) => letters.len() == 2 && letters.chars().all(|c| FLAGS.contains(c)),
        // Without a space, `12b` is more likely a house number.
        None => {
            ["e", "p", "r"].contains(&letters)
                || (before.contains(['.', ',']) && ["a", "b", "c"].contains(&letters))
        }
    };
    is_flag.then(|| before.trim_end())
}
