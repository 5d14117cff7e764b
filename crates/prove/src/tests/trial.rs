//! The trial before signing: what is signed trains to its end and meets its default terms.

use std::io;
use std::ops::ControlFlow;

use crate::defaults::{TrialFault, Untrainable, fixed_steps};
use ndarray::Array2;
use sha2::{Digest, Sha256};
use veridl_core::keys::SecretKey;
use veridl_dnn::{Labels, Rows, Task};
use veridl_verify::{Claim, SILENT};

use crate::*;

/// Three inputs that are uniform up to `size`. The label follows the first two, and is about as large.
fn table(task: Task, count: usize, size: f64) -> Rows {
    let inputs = Array2::from_shape_fn((count, 3), |(row, column)| {
        size * f64::from(Sha256::digest(format!("{row} {column}"))[0]) / 255.0
    });
    let encode = |value| Rows::GRID.encode(value).unwrap();
    let targets = inputs.rows().into_iter().map(|row| 2.0 * row[0] - row[1]);
    let labels = match task {
        Task::Classify => Labels::Classes(targets.map(|target| u32::from(target > size / 2.0)).collect()),
        Task::Regress => Labels::Values(targets.map(encode).collect()),
    };
    Rows::new(inputs.mapv(encode), labels).unwrap()
}

fn under(claim: Claim) -> SetupOptions {
    SetupOptions { claim, hidden: Some(vec![8, 8]), seed: Some(1), ..SetupOptions::default() }
}

fn set_up(rows: &Rows, options: &SetupOptions) -> Result<Setup, SetupError> {
    setup(rows.clone(), options, [0; 32], &SecretKey::generate().unwrap(), SILENT)
}

#[track_caller]
fn refusal(rows: &Rows, options: &SetupOptions) -> Untrainable {
    match settle(rows.clone(), options, [0; 32], &SecretKey::generate().unwrap().public_key(), SILENT) {
        Err(SetupError::Untrainable(why)) => why,
        other => panic!("{other:?}"),
    }
}

/// Whether an honest server ends with a model that meets the terms.
fn succeeds(job: &Job) -> bool {
    train(job, io::empty(), |_| ControlFlow::Continue(()))
        .is_ok_and(|trained| trained.outcome.missed.is_none())
}

#[test]
fn unscaled_rows_get_terms_that_are_met_and_that_refuse_a_constant() {
    for &claim in Claim::ALL {
        for task in [Task::Classify, Task::Regress] {
            let rows = table(task, 120, 80.0);
            let Setup { job, default_max_loss: found } = set_up(&rows, &under(claim)).unwrap();
            let (recipe, found) = (&job.terms().recipe, found.unwrap());
            assert!(
                succeeds(&job) && recipe.max_loss == found.bound && found.bound < found.constant,
                "{recipe:?}"
            );
        }
    }
}

/// So much momentum makes the rule's rate too high.
fn headlong() -> SetupOptions {
    SetupOptions { momentum: Some(0.998), batch_size: Some(2), epochs: Some(30), ..under(Claim::Training) }
}

#[test]
fn a_default_rate_that_fails_is_lowered_alike_on_any_number_of_threads() {
    let rows = table(Task::Regress, 120, 1.0);
    assert!(!succeeds(&set_up(&rows, &SetupOptions { skip_trial: true, ..headlong() }).unwrap().job));
    for options in [headlong(), SetupOptions { max_loss: Some(0.1), ..headlong() }] {
        let [job, other] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| set_up(&rows, &options).unwrap().job)
        });
        let recipe = &job.terms().recipe;
        assert!(recipe.learning_rate < fixed_steps::learning_rate(&recipe.architecture, &rows, 2));
        assert!(succeeds(&job) && *recipe == other.terms().recipe, "{recipe:?}");
    }
}

#[test]
fn the_owners_rate_is_kept_or_refused() {
    let rows = table(Task::Regress, 120, 80.0);
    for &claim in Claim::ALL {
        let at = |rate| SetupOptions { learning_rate: Some(rate), max_loss: Some(900.0), ..under(claim) };
        let why = refusal(&rows, &at(0.5));
        assert!(matches!(why.fault, TrialFault::Diverged { learning_rate: 0.5, .. }), "{why}");
        assert!(why.to_string().contains("learning rate of 0.5") && why.to_string().contains("not scaled"));
        assert_eq!(set_up(&rows, &at(1.23e-5)).unwrap().job.terms().recipe.learning_rate, 1.23e-5);
    }
}

#[test]
fn a_job_too_long_to_rehearse_in_full_is_tried_on_its_first_steps() {
    let long = SetupOptions { epochs: Some(400_000), max_loss: Some(1.0), ..under(Claim::Training) };
    let why = refusal(&table(Task::Regress, 120, 80.0), &SetupOptions { learning_rate: Some(20.0), ..long });
    assert!(matches!(why.fault, TrialFault::Diverged { .. }), "{why}");
}

#[test]
fn inputs_that_no_rate_can_help_are_refused_for_their_size() {
    for &claim in Claim::ALL {
        let why = refusal(&table(Task::Classify, 40, 9000.0), &under(claim));
        assert!(matches!(why.fault, TrialFault::OutOfRange(_)) && why.is_unscaled, "{why}");
    }
}

#[test]
fn a_recipe_that_leaves_a_plain_signal_unlearnt_is_refused_unless_the_owner_sets_the_bound() {
    let rows = table(Task::Classify, 120, 1.0);
    let stifled = SetupOptions { weight_decay: Some(5.0), ..under(Claim::Training) };
    let why = refusal(&rows, &stifled);
    assert!(why.fault == TrialFault::NotLearnt && !why.is_unscaled, "{why}");
    let job = set_up(&rows, &SetupOptions { max_loss: Some(0.01), ..stifled }).unwrap().job;
    assert_eq!((job.terms().recipe.weight_decay, job.terms().recipe.max_loss), (5.0, 0.01));
}

#[test]
fn a_default_max_loss_that_a_slow_job_would_miss_is_raised() {
    let rows = table(Task::Classify, 120, 1.0);
    let mut raised = 0;
    for rate in [0.0005, 0.001, 0.002, 0.004, 0.008, 0.016] {
        let slow = SetupOptions { epochs: Some(20), learning_rate: Some(rate), ..under(Claim::Training) };
        let untried = set_up(&rows, &SetupOptions { skip_trial: true, ..slow.clone() }).unwrap().job;
        let Ok(Setup { job, .. }) = set_up(&rows, &slow) else {
            assert!(!succeeds(&untried), "{rate} was refused for nothing");
            continue;
        };
        assert!(succeeds(&job), "{:?}", job.terms().recipe);
        raised += usize::from(job.terms().recipe.max_loss > untried.terms().recipe.max_loss);
    }
    assert!(raised > 0);
}
