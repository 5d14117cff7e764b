//! Recipes to lay proofs out for.

use veridl_core::keys::SecretKey;
use veridl_dnn::limits::*;
use veridl_dnn::{Activation, Architecture, Loss, Recipe, Task};

use crate::files::version::Version;
use crate::limits::{MAX_ZK_WORK, TermsError, ZkLimits};
use crate::names::JobId;
use crate::scheme::Scheme;
use crate::term_fields::{TermFields, Training};
use crate::terms::Terms;
use crate::test_terms::TestTerms;
use crate::zk::parts::Circuits;

pub(super) fn recipe(architecture: Architecture) -> Recipe {
    Recipe {
        architecture,
        learning_rate: 0.1,
        weight_decay: 0.0,
        threshold: 1.0,
        max_loss: 1.0,
        batch_size: 1,
        max_epochs: 1,
        seed: 0,
    }
}

/// Valid terms of a proved training, in the usual sizes.
pub(super) fn training(recipe: Recipe, rows: usize) -> Result<Terms, TermsError> {
    sized(
        recipe,
        rows,
        Some(Training { momentum: 0.875, test: None, private_model: false, skip_losses: false }),
    )
}

/// The same with test rows and a private model.
pub(super) fn scored(recipe: Recipe, rows: usize, test_rows: usize) -> Result<Terms, TermsError> {
    let spread = (recipe.architecture.task == Task::Regress).into();
    let test = Some(TestTerms { rows: test_rows, min_score: None, units: Default::default(), spread });
    sized(recipe, rows, Some(Training { momentum: 0.875, test, private_model: true, skip_losses: false }))
}

/// Valid terms of either claim, as `setup` makes them.
pub(super) fn sized(recipe: Recipe, rows: usize, training: Option<Training>) -> Result<Terms, TermsError> {
    Terms::new(TermFields { training, ..fields(recipe, rows) }.with_usual_sizes()?)
}

/// The circuits of the claim `convergence` in format 1.
pub(super) fn in_format_1(recipe: &Recipe, rows: usize) -> Circuits {
    Terms::new(TermFields { version: Version::One, ..fields(recipe.clone(), rows) })
        .unwrap()
        .circuits()
        .unwrap()
        .clone()
}

pub(super) fn fields(recipe: Recipe, rows: usize) -> TermFields {
    let key_id = SecretKey::generate().unwrap().public_key().id();
    TermFields::new(JobId([0; 16]), key_id, Scheme::Zk, rows, recipe)
}

/// For each activation, task and loss: the most inputs, units, layers and rows, and the widths between, which differ
/// in how much padding they get. Each has as many rows as it can have.
pub(super) fn largest_jobs() -> Vec<(Recipe, usize)> {
    let objectives =
        [(Task::Classify, Loss::Mse), (Task::Classify, Loss::CrossEntropy), (Task::Regress, Loss::Mse)];
    let mut jobs = Vec::new();
    for (&activation, (task, loss)) in Activation::ALL.iter().flat_map(|all| objectives.map(|one| (all, one)))
    {
        let outputs = if task == Task::Classify { MAX_CLASSES } else { 1 };
        let spare = ZkLimits::of(Version::One).units - outputs;
        let shapes = [
            (MAX_WIDTH, vec![63]),
            (1, vec![spare]),
            (1, vec![spare / MAX_HIDDEN_LAYERS; MAX_HIDDEN_LAYERS]),
            (1, vec![]),
        ];
        let between = (1..16).map(|sixteenths| (1, vec![spare * sixteenths / 16]));
        for (inputs, hidden) in shapes.into_iter().chain(between) {
            let units = (inputs + hidden.iter().sum::<usize>() + outputs) as u64;
            let rows = (MAX_ZK_WORK / units).min(MAX_CELLS / (inputs + outputs) as u64);
            let recipe =
                recipe(Architecture { inputs, convolutions: None, hidden, outputs, activation, task, loss });
            // The largest shift, with as much decay as it can have.
            let recipe = Recipe { learning_rate: 1e-15, weight_decay: MAX_WEIGHT_DECAY, ..recipe };
            jobs.push((recipe, MAX_ROWS.min(rows as usize)));
        }
    }
    jobs
}
