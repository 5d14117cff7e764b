//! How numbers and networks are spelled in a certificate, and in every other message. No verdict depends on it.

use veridl_dnn::Architecture;

use crate::term_fields::Training;
use crate::terms::Terms;

/// A number to four significant digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A count with its thousands apart: `60,000`.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A count with its noun: `1 row`, `60,000 rows`.
pub fn count(count: usize, noun: &str) -> String {
    let plural = match (count, noun.ends_with('s')) {
        (1, _) => "",
        (_, true) => "es",
        (_, false) => "s",
    };
    format!("{} {noun}{plural}", grouped(count))
}

/// A network's shape: `4-32-32-3 relu network`.
pub fn network(architecture: &Architecture) -> String {
    let widths: Vec<_> = architecture.widths().iter().map(usize::to_string).collect();
    format!("{} {} network", widths.join("-"), architecture.activation)
}

/// The length of a proved training: `5 epochs (1,175 steps)`.
pub fn epochs_and_steps(terms: &Terms) -> Option<String> {
    Some(format!("{} ({})", count(terms.epochs()?, "epoch"), count(terms.steps()?, "step")))
}

/// Whether |E1 − E2| is worth a word. A proved training's threshold asks nothing, unless its owner chose one.
pub fn threshold_matters(terms: &Terms) -> bool {
    terms.training.is_none() || terms.recipe.threshold != Training::LOOSE_THRESHOLD
}
