//! What the owner could change, after terms that were refused or a training that missed them.

use veridl_data::{Message, say};
use veridl_dnn::{Missed, Outcome, Stop, Term};
use veridl_prove::defaults::{TrialFault, Untrainable};
use veridl_prove::{CertifyError, Conflict, LossBound, SetupError, SetupOptions};
use veridl_verify::words::number;
use veridl_verify::{Claim, Terms};

/// The options that can mend terms which [`setup`](crate::setup) refused, if any can. `options` are those it was given.
pub fn after_refusal(error: &SetupError, options: &SetupOptions) -> Option<Message> {
    match error {
        SetupError::Terms(error) => change(error.at_fault(), options),
        SetupError::Conflict(conflict) => Some(after_conflict(*conflict)),
        SetupError::NoMaxLoss => {
            Some("Check --label, or set --max-loss if you know what a good model reaches.".into())
        }
        SetupError::Untrainable(why) => Some(after_trial(why, options)),
        _ => None,
    }
}

/// What to leave out or add, for options that do not go together.
pub fn after_conflict(conflict: Conflict) -> Message {
    let option = |bound| Message::option(if bound == LossBound::MaxLoss { "max-loss" } else { "threshold" });
    let dense = say!("or order a dense network with --hidden.");
    match conflict {
        Conflict::HiddenAndLayers => say!("Leave out --hidden or --layers."),
        Conflict::NoPicture => {
            say!("Give pictures, or the shape of a table's rows with --image CxHxW, such as 1x28x28.")
        }
        Conflict::ConvolutionUnderPairing(scheme) => {
            say!("Leave out {}, {}", Message::setting("scheme", scheme), dense)
        }
        Conflict::ConvolutionUnderConvergence => say!("Leave out --prove=convergence, {}", dense),
        Conflict::NothingToProve => {
            say!("Leave out --skip-losses, or use --prove=training with the zk scheme.")
        }
        Conflict::BoundWithConvolution { bound } => {
            say!("Leave out {} and promise quality by test rows and a --min-score, {}", option(bound), dense)
        }
        Conflict::BoundWithoutLosses { bound } => say!("Leave out {} or --skip-losses.", option(bound)),
    }
}

/// The option by which this owner sets the layers.
fn layers_option(options: &SetupOptions) -> &'static str {
    if options.hidden.is_some() { "hidden" } else { "layers" }
}

fn change(at_fault: &[Term], given: &SetupOptions) -> Option<Message> {
    let is_proved = given.claim == Claim::Training;
    let option = |term: &Term| match term {
        Term::Epochs if is_proved => "epochs",
        Term::Epochs => "max-epochs",
        Term::BatchSize => "batch-size",
        Term::Network => layers_option(given),
        Term::LearningRate => "learning-rate",
        Term::WeightDecay => "weight-decay",
        Term::MinScore => "min-score",
        Term::Momentum => "momentum",
        Term::Loss => "loss",
        Term::Threshold => "threshold",
        Term::MaxLoss => "max-loss",
    };
    let options = Message::join(at_fault.iter().map(option).map(Message::option), " or ");
    let has_convolution = match &given.layers {
        Some(layers) => !layers.convolutions.is_empty(),
        None => given.picture.is_some() && given.hidden.is_none(),
    };
    // Only a proved training has such limits on its steps, and only a dense network has the cheaper claim.
    if is_proved
        && !has_convolution
        && at_fault.iter().any(|term| matches!(term, Term::Epochs | Term::BatchSize))
    {
        return Some(say!(
            "Change {}, or order the cheaper claim with --prove=convergence, which does not prove the training.",
            options
        ));
    }
    (!at_fault.is_empty()).then(|| say!("Change {}.", options))
}

fn after_trial(why: &Untrainable, options: &SetupOptions) -> Message {
    let layers = Message::option(layers_option(options));
    match (why.fault, why.is_unscaled) {
        (TrialFault::OutOfRange(_), _) if options.init.is_some() => say!("Use other weights for --init."),
        (TrialFault::Diverged { .. }, true) if options.learning_rate.is_some() => {
            say!("Use --scale=standard, or a lower --learning-rate.")
        }
        (TrialFault::NotSettled, true) => say!("Use --scale=standard, or set --threshold."),
        (TrialFault::NotSettled, _) => say!("Use a lower --learning-rate, or set --threshold."),
        (_, true) => say!("Use --scale=standard."),
        (TrialFault::OutOfRange(_), _) => say!("Change {}.", layers),
        (TrialFault::NotLearnt, _) => {
            say!("Change --epochs, --learning-rate, --weight-decay or {}, or set --max-loss.", layers)
        }
        _ => say!("Use a lower --learning-rate."),
    }
}

/// The terms that might keep every value in its range.
pub fn after_divergence(terms: &Terms) -> Message {
    let momentum = terms.training.map(|training| training.momentum).filter(|&momentum| momentum > 0.0);
    say!(
        "The owner could sign a job with a lower --learning-rate than {}, {}or with --scale=standard.",
        number(terms.recipe.learning_rate),
        momentum.map(|momentum| say!("a lower --momentum than {}, ", momentum)).unwrap_or_default()
    )
}

/// For a test row on which a value leaves its range.
pub const AFTER_TEST_ROW: &str = "The owner could check that test row for values far from the training rows', or sign a job with --scale=standard.";

/// What can be done if [`certify`](crate::certify) refuses a model for its losses, its score or its values.
pub fn after_no_proof(terms: &Terms, error: &CertifyError) -> Option<Message> {
    // The server of a proved training has no choice, so only other terms can help.
    let is_fixed = terms.claim() == Claim::Training;
    let or_anyway = |missed, what: &str| {
        say!("{} --anyway proves the training with {}.", changes(terms, missed, true), what)
    };
    Some(match error {
        CertifyError::TermsMissed { missed, .. } if is_fixed => or_anyway(*missed, "these losses"),
        CertifyError::TermsMissed { .. } => {
            "Train it further, or pass --anyway to prove these losses as they are.".into()
        }
        CertifyError::ScoreTooLow(_) => or_anyway(Missed::ScoreTooLow, "this score"),
        CertifyError::TestRow(_) => AFTER_TEST_ROW.into(),
        CertifyError::Arithmetic(_) if is_fixed => after_divergence(terms),
        CertifyError::Arithmetic(_) => {
            "Train it with more weight decay, so that its values stay in range.".into()
        }
        _ => return None,
    })
}

/// The terms that might let an honest server succeed, after this run.
pub fn after_run(terms: &Terms, missed: Missed, outcome: &Outcome) -> Message {
    match outcome.divergence {
        Some(divergence) => say!("Training diverged: {}. {}", divergence, after_divergence(terms)),
        None => changes(terms, missed, outcome.stop == Stop::MaxEpochs),
    }
}

/// The terms that might let an honest server succeed. `ran_out` is whether it used every epoch.
fn changes(terms: &Terms, missed: Missed, ran_out: bool) -> Message {
    let rate = number(terms.recipe.learning_rate);
    let epochs = Message::option(if terms.epochs().is_some() { "epochs" } else { "max-epochs" });
    let longer =
        if ran_out { say!("more {} than {}, ", epochs, terms.recipe.max_epochs) } else { Message::default() };
    match missed {
        Missed::LossTooHigh => say!("The owner could sign a job with {}wider --layers, less --weight-decay, another \
             --learning-rate than {}, or a higher --max-loss. If the columns say nothing about the label, no \
             model does much better than a constant.", longer, rate),
        Missed::ScoreTooLow => "The owner could sign a job with more rows, other --epochs, --layers or \
             --weight-decay, or a lower --min-score. Each try on the same test rows makes their score mean less."
            .into(),
        Missed::NotConverged => say!("The owner could sign a job with {}a lower --learning-rate than {}, or a higher --threshold.", longer, rate),
    }
}
