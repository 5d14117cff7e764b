//! The words for a model that misses its terms: which term, and what the owner could change.

use veridl_cli::words::number;
use veridl_dnn::{Missed, Outcome, Recipe, Stop};
use veridl_verify::Losses;

/// Both losses beside their terms.
pub fn standing(recipe: &Recipe, losses: Losses) -> String {
    format!(
        "loss E1 = {} (max loss {}), |E1 − E2| = {} (threshold {})",
        number(losses.e1.to_f64()),
        number(recipe.max_loss),
        number(losses.gap().to_f64()),
        number(recipe.threshold),
    )
}

/// The terms that might let an honest server succeed.
pub fn changes(recipe: &Recipe, missed: Missed, outcome: &Outcome) -> String {
    let rate = number(recipe.learning_rate);
    let ran_out = outcome.stop == Stop::MaxEpochs;
    let longer =
        if ran_out { format!("more --max-epochs than {}, ", recipe.max_epochs) } else { String::new() };
    match (outcome.divergence, missed) {
        (Some(divergence), _) => format!(
            "Training diverged: {divergence}. The owner could sign a job with a lower --learning-rate than {rate}, \
             or with --scale standard."
        ),
        (None, Missed::LossTooHigh) => format!(
            "The owner could sign a job with {longer}wider --hidden layers, less --weight-decay, another \
             --learning-rate than {rate}, or a higher --max-loss. If the columns say nothing about the label, no \
             model does much better than a constant."
        ),
        (None, Missed::NotConverged) => format!(
            "The owner could sign a job with {longer}a lower --learning-rate than {rate}, or a higher --threshold."
        ),
    }
}
