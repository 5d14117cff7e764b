//! What `setup` tells the owner about the job.

use veridl_data::{ColumnSummary, Message, say};
use veridl_prove::{Job, SetupOptions, Times};
use veridl_verify::words::{NO_QUALITY, proves_no_quality};
use veridl_verify::{Claim, Metric, Scheme, Terms};

use crate::cli::inspect::{certifying, costs};
use crate::cli::words::{count, epochs_and_steps, network, number, table, threshold_matters};
use crate::order::Survey;

/// A wider table has its runs of like columns put on one line each.
const SHORT: usize = 40;
/// Past this, the cost of a proved training is worth a look at the cheaper claim.
const LONG_PROOF_SECONDS: f64 = 600.0;

/// The terms, and where the max loss came from.
pub fn terms(terms: &Terms, survey: &Survey) -> Message {
    let (recipe, architecture) = (&terms.recipe, &terms.recipe.architecture);
    let goal = match survey.schema.classes().len() {
        0 => "regress".to_owned(),
        classes => format!("classify into {}", count(classes, "class")),
    };
    let start = if terms.initial_weights.is_some() { ", from the given weights" } else { "" };
    let momentum = terms.training.map(|training| format!(" at its peak, momentum {}", training.momentum));
    let length = match epochs_and_steps(terms) {
        Some(length) => format!("exactly {length}"),
        None => format!("up to {}", count(recipe.max_epochs, "epoch")),
    };
    let facts = [
        ("job id", terms.job_id.to_string()),
        ("key id", terms.key_id.to_string()),
        ("task", format!("{goal}, on {}", count(terms.rows, "row"))),
        ("model", format!("{}, {} loss{start}", network(architecture), architecture.loss)),
        (
            "training",
            format!(
                "learning rate {}{}, weight decay {}, batches of {}, {length}",
                number(recipe.learning_rate),
                momentum.unwrap_or_default(),
                number(recipe.weight_decay),
                recipe.batch_size,
            ),
        ),
        ("seed", recipe.seed.to_string()),
        ("claim", terms.claim().to_string()),
        ("scheme", terms.scheme.to_string()),
    ];
    let loss =
        terms.max_loss().map_or(("losses", "not proved".to_owned()), |bound| ("max loss", number(bound)));
    let threshold = threshold_matters(terms).then(|| ("threshold", number(recipe.threshold)));
    let metric = Metric::of(architecture.task);
    let test = terms.test().map(|test| {
        let least =
            test.min_score.map(|least| format!(", which must be at least {least}")).unwrap_or_default();
        ("test", format!("{}, to prove the {metric} on{least}", count(test.rows, "row")))
    });
    let private =
        terms.is_private().then(|| ("weights", "private: the verifier gets a commitment".to_owned()));
    let facts = facts.into_iter().chain([loss]).chain(threshold).chain(test).chain(private);
    let mut text = format!("Signed these terms:\n{}", table(facts.map(|(name, value)| [name.into(), value])));
    if terms.test().is_some_and(|test| test.units.logarithmic) {
        text += "\nR² is proved on the logarithmic scale on which the label is learnt, so `predict` reports another.";
    }
    if proves_no_quality(terms) {
        return say!(
            "{}\nThe steps will be proved, but {}. To prove a score, add --test FILE or --test-share SHARE.",
            text,
            NO_QUALITY
        );
    }
    let Some(default) = survey.default_max_loss else { return text.into() };
    let moved = if default.is_moved() { " A brief trial of the network moved it." } else { "" };
    say!(
        "{}\nThe max loss comes from a linear model's loss, {}, and the best constant answer's, {}.{}\n\
             {}: if you know what a good model reaches, set --max-loss.",
        text,
        number(default.linear),
        number(default.constant),
        moved,
        match terms.claim() {
            Claim::Convergence => "It is your only promise of quality",
            _ => "It catches a recipe that trains badly",
        }
    )
}

/// What the job will take, and what the other claim would if that is worth a thought. `options` are those that made it.
pub fn needs(job: &Job, options: &SetupOptions) -> Message {
    let terms = job.terms();
    let text = format!("On a CPU like this one, the server will need roughly:\n{}", costs(terms));
    let other = || veridl_prove::terms_of_other_claim(job, options);
    let offer = match terms.claim() {
        Claim::Training if Times::of(terms).certify > LONG_PROOF_SECONDS => other().map(|other| {
            say!("--prove=convergence would take {}. It proves only the model's loss, so the server could stop early or \
                 plant a backdoor.", certifying(&other))
        }),
        Claim::Convergence if terms.scheme == Scheme::Zk => {
            let cost = other().and_then(|other| {
                Some(format!("certifying {} would take {}", epochs_and_steps(&other)?, certifying(&other)))
            });
            Some(say!("--prove=training would also prove every step, so that no server can stop early: {}.", cost.map_or("to stay within its limits, this job would need fewer --epochs, another --batch-size or smaller --layers".into(), Message::from)))
        }
        _ => None,
    };
    offer.into_iter().fold(text.into(), |text, offer| say!("{}\n{}", text, offer))
}

/// Each column, what it was taken for, and its missing cells.
pub fn columns(columns: &[ColumnSummary]) -> String {
    let alike = |a: &ColumnSummary, b: &ColumnSummary| (&a.role, a.missing) == (&b.role, b.missing);
    let runs = columns.chunk_by(|a, b| columns.len() > SHORT && alike(a, b));
    let lines = runs.flat_map(|run| match run {
        [first, _, .., last] => {
            let names = format!("{} … {} ({})", clipped(&first.name), clipped(&last.name), run.len());
            vec![[names, first.role.clone(), first.missing.to_string()]]
        }
        _ => run.iter().map(|one| [clipped(&one.name), one.role.clone(), one.missing.to_string()]).collect(),
    });
    table([["column", "taken for", "missing"].map(String::from)].into_iter().chain(lines))
}

fn clipped(name: &str) -> String {
    name.char_indices().nth(40).map_or(name.into(), |(end, _)| format!("{}…", &name[..end]))
}
