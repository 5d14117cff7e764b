//! The defaults that are a formula.

use veridl_dnn::{Activation, Architecture, Loss, Recipe, Rows};

use super::magnitudes::{Magnitudes, unit_of_loss};
use super::max_loss::ln;
use super::series::Series;

/// η, unless the rows ask for less.
pub const LEARNING_RATE: f64 = 0.1;
/// The least θ.
pub const THRESHOLD: f64 = 1e-4;
/// The rows from which a table is long.
pub(super) const LONG: usize = 10_000;
/// The most that η times the rows' stiffness may be. Steps without momentum can be larger than those with it.
const STIFF_STEP: f64 = 2.0;

/// η for these rows.
pub fn learning_rate(rows: &Rows) -> f64 {
    Series::COARSE.nearest(LEARNING_RATE.min(STIFF_STEP / Magnitudes::of(rows).stiffness))
}

/// The hidden widths for a table: two layers, wider for many classes or for a table both long and wide.
pub fn hidden(rows: usize, features: usize, outputs: usize) -> Vec<usize> {
    let least = if rows >= LONG && features >= 256 { 64 } else { 32 };
    vec![outputs.clamp(least, 256).next_power_of_two(); 2]
}

/// λ for a network on a table of `rows` rows, before any pilot has a say.
pub fn weight_decay(architecture: &Architecture, rows: usize) -> f64 {
    // More inputs give more ways to overfit, and more classes leave each a weaker gradient.
    let spread = 3.0 * architecture.inputs as f64 / architecture.outputs.max(2) as f64;
    // A convolution shares its weights, so it overfits less than its inputs suggest, and no pilot checks its decay.
    let convolutions = architecture.convolutions.as_ref().map_or(0, |own| own.layers.len());
    let decay = (spread.sqrt() / rows.max(1) as f64).min(if convolutions > 0 { 0.005 } else { 0.025 });
    // Deep networks need larger weights to carry a signal at all, and sigmoids four times larger ones.
    let depth = (architecture.hidden.len() + convolutions / 2).max(2) as f64 - 1.0;
    let gain_squared = match architecture.activation {
        Activation::Sigmoid => 16.0,
        Activation::Relu | Activation::Tanh => 1.0,
    };
    Series::COARSE.nearest(decay / (depth * depth) / gain_squared)
}

/// Rows per step.
pub fn batch_size(rows: usize) -> usize {
    (rows / 10).clamp(10, 100)
}

/// The epochs after which the trainer gives up.
pub fn max_epochs(rows: usize, batch_size: usize) -> usize {
    (200_000 / rows.div_ceil(batch_size.max(1)).max(1)).clamp(200, 5000)
}

/// θ for the recipe's η and λ: 2ηλc, where c is the most that a constant answer loses on classes or a standardised label.
///
/// At a minimum of E + λ‖W‖²/2 the weights sit on ReLUs' kinks, so no small step brings the gap to 0. To first order,
/// E2 − E1 = −η∇E·(∇E + λW) ≤ ηλ²‖W‖²/4. That is at most ηλc/2, since such a minimum is no worse than a constant.
/// A label that was not scaled multiplies it by a power of ten.
pub fn threshold(recipe: &Recipe, rows: &Rows) -> f64 {
    let architecture = &recipe.architecture;
    let constant = match architecture.loss {
        Loss::Mse => 0.5,
        Loss::CrossEntropy => -ln(1.0 / architecture.outputs.max(2) as f64),
    };
    // With less decay than two layers get by rule, each row's own kinks still keep a gap open.
    let shallow = Architecture { hidden: Vec::new(), ..architecture.clone() };
    let decay = recipe.weight_decay.max(weight_decay(&shallow, rows.count()));
    two_digits((2.0 * recipe.learning_rate * decay * constant).max(THRESHOLD) * unit_of_loss(rows.labels()))
}

/// Two digits are easy to read and to type again.
fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
