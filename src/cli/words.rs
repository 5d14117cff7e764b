//! How names, numbers and commands are spelled in messages.

use std::path::Path;

use unicode_width::UnicodeWidthStr;
pub use veridl_data::printable;
use veridl_dnn::Recipe;
pub use veridl_messages::name;
pub use veridl_verify::words::{count, epochs_and_steps, network, number, threshold_matters};
use veridl_verify::{Losses, Terms, TestScore};

/// A file's name as it is typed into a POSIX shell.
pub fn argument(path: &Path) -> String {
    let text = name(path);
    let text = if text.starts_with('-') && text != "-" { format!("./{text}") } else { text };
    shlex::try_quote(&text).map_or(text.clone(), String::from)
}

/// ` --flag FILE` for a suggested command, or nothing if the file has its default name.
pub fn flag(flag: &str, path: &Path, default: &str) -> String {
    match (path == Path::new(default), flag) {
        (true, _) => String::new(),
        (false, "") => format!(" {}", argument(path)),
        (false, _) => format!(" {flag} {}", argument(path)),
    }
}

/// A file's size, in powers of ten.
pub fn size(bytes: impl TryInto<u64>) -> String {
    indicatif::DecimalBytes(bytes.try_into().unwrap_or(u64::MAX)).to_string()
}

/// A rough time: `under a second`, `about 3.4 minutes`, `about 20 hours`.
pub fn about(seconds: f64) -> String {
    if seconds < 1.0 {
        return "under a second".into();
    }
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (length, unit) =
        units.into_iter().find(|(length, _)| seconds >= 1.5 * length).unwrap_or((1.0, "seconds"));
    // Two digits, so that rounding adds little to an estimate's error.
    let amount = seconds / length;
    format!("about {amount:.*} {unit}", usize::from(amount < 9.95))
}

/// A probability, rounded down so that it promises no more than is so.
pub fn percent(probability: f64) -> String {
    format!("{}%", (probability * 1000.0 + 1e-9).floor() / 10.0)
}

/// The loss beside its bound, the gap beside its own if that asks anything, and the score: those that the job has.
pub fn standing(terms: &Terms, losses: Option<Losses>, test: Option<TestScore>) -> String {
    let Recipe { max_loss, threshold, .. } = terms.recipe;
    let losses = losses.map(|losses| {
        let [e1, max_loss, gap, threshold] =
            [losses.e1.to_f64(), max_loss, losses.gap().to_f64(), threshold].map(number);
        match threshold_matters(terms) {
            true => {
                format!("loss E1 = {e1} (max loss {max_loss}), |E1 − E2| = {gap} (threshold {threshold})")
            }
            false => format!("loss {e1} (max loss {max_loss})"),
        }
    });
    let facts: Vec<_> = losses.into_iter().chain(test.map(|test| test.to_string())).collect();
    if facts.is_empty() { "the job has no losses and no test rows".into() } else { facts.join(", ") }
}

/// Each term that the losses and the score miss.
pub fn misses(recipe: &Recipe, losses: Option<Losses>, test: Option<TestScore>) -> String {
    let terms = losses.into_iter().flat_map(|losses| {
        [
            ("its loss of", losses.e1, "max loss", recipe.max_loss),
            ("|E1 − E2| =", losses.gap(), "threshold", recipe.threshold),
        ]
    });
    let missed = terms.filter(|&(_, value, _, bound)| !value.at_most(bound));
    let missed = missed.map(|(what, value, term, bound)| {
        format!("{what} {} is above the {term} of {}", number(value.to_f64()), number(bound))
    });
    let missed = missed.chain(test.and_then(|test| test.shortfall()));
    format!("it misses the terms: {}", missed.collect::<Vec<_>>().join(", and "))
}

/// Indented lines, with their cells in columns.
pub fn table<const N: usize>(lines: impl IntoIterator<Item = [String; N]>) -> String {
    let lines: Vec<_> = lines.into_iter().collect();
    let widths: [usize; N] =
        std::array::from_fn(|i| lines.iter().map(|line| line[i].width()).max().unwrap_or(0));
    let pad = |(cell, width): (&String, usize)| format!("  {cell}{}", " ".repeat(width - cell.width()));
    let spell =
        |line: &[String; N]| line.iter().zip(widths).map(pad).collect::<String>().trim_end().to_owned();
    lines.iter().map(spell).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_four_digits() {
        let spelled = [0.0, 0.1, 0.021_345_6, 1e-4, 3.216_49e-7, 123_456.0, -2.5e12].map(number);
        assert_eq!(spelled, ["0", "0.1", "0.02135", "0.0001", "3.216e-7", "123500", "-2.5e12"]);
    }

    #[test]
    fn times_keep_two_digits() {
        let spelled = [0.9, 1.44, 9.96, 89.0, 95.0, 7e4, 1e7].map(about);
        let times = ["1.4 seconds", "10 seconds", "89 seconds", "1.6 minutes", "19 hours", "116 days"];
        assert_eq!(spelled[0], "under a second");
        assert_eq!(spelled[1..], times.map(|time| format!("about {time}")));
    }

    #[test]
    fn a_suggested_command_can_be_pasted() {
        let spelled = ["a/b.bin", "my job.bin", "it's", "$(x)", "-x"].map(|text| argument(Path::new(text)));
        assert_eq!(spelled, ["a/b.bin", "'my job.bin'", "\"it's\"", "'$(x)'", "./-x"]);
        assert_eq!(flag("--job", Path::new("job.bin"), "job.bin"), "");
        assert_eq!(flag("--job", Path::new("b.bin"), "job.bin"), " --job b.bin");
    }

    #[test]
    fn counts_read_as_english() {
        assert_eq!(
            [count(1, "row"), count(60_000, "row"), count(3, "class")],
            ["1 row", "60,000 rows", "3 classes"]
        );
    }
}
