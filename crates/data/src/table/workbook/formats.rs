//! Number formats that calamine takes for dates.

/// What stands before the zeros of a time or a date, as in `mm:ss.00`.
const DATE_PARTS: [&str; 5] = ["dd", "mm", "h:", ":s", "ss"];

/// Whether a format is like `0.0 kg` or `EUR #,##0`, whose unquoted letters calamine takes for parts of a date.
pub(super) fn is_number_with_unit(format: &str) -> bool {
    // Only the first section counts, and not what is quoted, escaped or in brackets.
    let (mut letters, mut bare) = (format.chars(), String::new());
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '"' => _ = letters.find(|&each| each == '"'),
            '[' => _ = letters.find(|&each| each == ']'),
            '\\' | '_' | '*' => _ = letters.next(),
            _ => bare.push(letter.to_ascii_lowercase()),
        }
    }
    let bare = bare.replace("general", "0").replace("e+", "");
    let Some((before, _)) = bare.split_once(['0', '#', '?']) else { return false };
    let is_date =
        bare.contains("yy") || before == "s." || DATE_PARTS.iter().any(|part| before.contains(part));
    !is_date && bare.contains(char::is_alphabetic)
}
