//! The words for a training that diverges or misses its terms: which term, and what the owner could change.

use veridl_cli::words::{number, threshold_matters};
use veridl_dnn::{Missed, Outcome, Recipe, Stop};
use veridl_verify::{Losses, Terms, TestScore};

/// The loss beside its bound, the gap beside its own if that asks anything, and the score.
pub fn standing(terms: &Terms, losses: Losses, test: Option<TestScore>) -> String {
    let Recipe { max_loss, threshold, .. } = terms.recipe;
    let [e1, max_loss, gap, threshold] =
        [losses.e1.to_f64(), max_loss, losses.gap().to_f64(), threshold].map(number);
    let losses = match threshold_matters(terms) {
        true => format!("loss E1 = {e1} (max loss {max_loss}), |E1 − E2| = {gap} (threshold {threshold})"),
        false => format!("loss {e1} (max loss {max_loss})"),
    };
    losses + &test.map(|test| format!(", {test}")).unwrap_or_default()
}

/// The terms that might keep every value in its range.
pub fn after_divergence(terms: &Terms) -> String {
    let momentum = terms.training.map(|training| training.momentum).filter(|&momentum| momentum > 0.0);
    format!(
        "The owner could sign a job with a lower --learning-rate than {}, {}or with --scale standard.",
        number(terms.recipe.learning_rate),
        momentum.map(|momentum| format!("a lower --momentum than {momentum}, ")).unwrap_or_default(),
    )
}

/// For a test row on which a value leaves its range.
pub const AFTER_TEST_ROW: &str = "The owner could check that test row for values far from the training rows', or sign a job with --scale standard.";

/// The terms that might let an honest server succeed, after this run.
pub fn after_run(terms: &Terms, missed: Missed, outcome: &Outcome) -> String {
    match outcome.divergence {
        Some(divergence) => format!("Training diverged: {divergence}. {}", after_divergence(terms)),
        None => changes(terms, missed, outcome.stop == Stop::MaxEpochs),
    }
}

/// The terms that might let an honest server succeed. `ran_out` is whether it used every epoch.
pub fn changes(terms: &Terms, missed: Missed, ran_out: bool) -> String {
    let rate = number(terms.recipe.learning_rate);
    let flag = if terms.epochs().is_some() { "--epochs" } else { "--max-epochs" };
    let longer =
        if ran_out { format!("more {flag} than {}, ", terms.recipe.max_epochs) } else { String::new() };
    match missed {
        Missed::LossTooHigh => format!(
            "The owner could sign a job with {longer}wider --hidden layers, less --weight-decay, another \
             --learning-rate than {rate}, or a higher --max-loss. If the columns say nothing about the label, no \
             model does much better than a constant."
        ),
        Missed::ScoreTooLow => "The owner could sign a job with more rows, other --epochs, --hidden layers or \
             --weight-decay, or a lower --min-score. Each try on the same test rows makes their score mean less."
            .into(),
        Missed::NotConverged => format!(
            "The owner could sign a job with {longer}a lower --learning-rate than {rate}, or a higher --threshold."
        ),
    }
}
