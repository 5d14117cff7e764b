//! How numbers and networks are spelled in a certificate, and in every other message. No verdict depends on it.

use veridl_dnn::{Architecture, Convolutions};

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

/// A network's shape: `4-32-32-3 relu network`, or `relu network from 1x28x28 pictures through conv6:5,pool,120 to 10 outputs`.
pub fn network(architecture: &Architecture) -> String {
    let Architecture { activation, outputs, .. } = *architecture;
    if let Some(Convolutions { picture, .. }) = architecture.convolutions {
        let (layers, outputs) = (architecture.layers(), count(outputs, "output"));
        return format!("{activation} network from {picture} pictures through {layers} to {outputs}");
    }
    let widths: Vec<_> = architecture.widths().iter().map(usize::to_string).collect();
    let kind =
        if architecture.hidden.is_empty() { "linear model".into() } else { format!("{activation} network") };
    format!("{} {kind}", widths.join("-"))
}

/// The length of a proved training: `5 epochs (1,175 steps)`.
pub fn epochs_and_steps(terms: &Terms) -> Option<String> {
    Some(format!("{} ({})", count(terms.epochs()?, "epoch"), count(terms.steps()?, "step")))
}

/// Whether |E1 − E2| is worth a word. A proved training's threshold asks nothing, unless its owner chose one.
pub fn threshold_matters(terms: &Terms) -> bool {
    terms.training.is_none() || terms.threshold().is_some_and(|own| own != Training::LOOSE_THRESHOLD)
}

/// What is said of a job for which [`proves_no_quality`] holds.
pub const NO_QUALITY: &str =
    "nothing about the model's quality is proved, since the job has neither losses nor test rows";

/// Whether a proof shows the steps and nothing else.
pub fn proves_no_quality(terms: &Terms) -> bool {
    !terms.has_losses() && terms.test().is_none()
}
