//! Settling the terms.

use std::ops::ControlFlow;
use std::sync::Mutex;

use veridl_core::keys::SecretKey;
use veridl_dnn::{Loss, Recipe, Task, train};
use veridl_verify::*;

use super::fixture::{Case, loose, rows};
use crate::defaults;
use crate::*;

fn set_up(options: &SetupOptions, progress: Progress) -> Result<Setup, SetupError> {
    setup(rows(Task::Classify, 30, 3), options, [0; 32], &SecretKey::generate().unwrap(), progress)
}

fn convergence() -> SetupOptions {
    SetupOptions { claim: Claim::Convergence, ..SetupOptions::default() }
}

#[test]
fn the_model_depends_on_the_seed_and_not_on_key_job_id_or_scheme() {
    let model =
        |scheme, seed| {
            let options = SetupOptions { seed: Some(seed), max_epochs: Some(3), scheme, ..convergence() };
            let job = set_up(&options, SILENT).unwrap().job;
            let outcome = train(&job.terms().recipe, job.rows(), job.initial_model().clone(), |_| {
                ControlFlow::Continue(())
            });
            outcome.unwrap().last.model
        };
    let first = model(Scheme::default(), 1);
    Scheme::ALL.iter().for_each(|&scheme| assert_eq!(model(scheme, 1), first));
    assert_ne!(model(Scheme::default(), 2), first);
}

#[test]
fn defaults_fill_what_the_owner_leaves_open_and_the_rows_are_shuffled() {
    let [first, second] = [(); 2].map(|()| set_up(&convergence(), SILENT).unwrap());
    let (recipe, mut table) = (&first.job.terms().recipe, rows(Task::Classify, 30, 3));
    let mut by_rule = Recipe {
        learning_rate: defaults::learning_rate(&table),
        weight_decay: defaults::weight_decay(&recipe.architecture, 30),
        batch_size: defaults::batch_size(30),
        max_epochs: defaults::max_epochs(30, defaults::batch_size(30)),
        ..recipe.clone()
    };
    defaults::measure(&mut by_rule, &table, 0.0..=f64::INFINITY, usize::MAX).unwrap();
    assert_eq!(*recipe, Recipe { threshold: defaults::threshold(&by_rule, &table), ..by_rule });
    assert_eq!(first.default_max_loss.map(|default| default.bound), Some(recipe.max_loss));
    table.shuffle(recipe.seed);
    assert_eq!(first.job.rows(), &table);

    assert_ne!(first.job.terms().job_id, second.job.terms().job_id);
    assert_ne!(first.job.data.blinding, second.job.data.blinding);
    assert_ne!(recipe.seed, second.job.terms().recipe.seed);
}

#[test]
fn only_the_loss_option_changes_the_loss() {
    let open = SetupOptions::default;
    for (options, loss) in [
        (open(), Loss::CrossEntropy),
        (SetupOptions { max_loss: Some(0.05), ..open() }, Loss::CrossEntropy),
        (SetupOptions { threshold: Some(1e-5), ..open() }, Loss::CrossEntropy),
        (SetupOptions { learning_rate: Some(2.0), ..open() }, Loss::CrossEntropy),
        (SetupOptions { max_loss: Some(0.05), loss: Some(Loss::Mse), ..open() }, Loss::Mse),
        (SetupOptions { weight_decay: Some(0.003), ..open() }, Loss::CrossEntropy),
    ] {
        let recipe = set_up(&options, SILENT).unwrap().job.terms().recipe.clone();
        assert_eq!(recipe.architecture.loss, loss);
        for (given, signed) in [
            (options.max_loss, recipe.max_loss),
            (options.threshold, recipe.threshold),
            (options.learning_rate, recipe.learning_rate),
            (options.weight_decay, recipe.weight_decay),
        ] {
            assert_eq!(given.unwrap_or(signed), signed);
        }
        let by_rule = defaults::weight_decay(&recipe.architecture, 30);
        assert!(options.threshold.or(options.learning_rate).is_none() || recipe.weight_decay <= by_rule);
    }
}

#[test]
fn the_blinding_is_fresh_even_for_the_same_key_seed_and_job_id() {
    let first = Case::small(Scheme::default());
    let options = SetupOptions { job_id: Some(first.job.terms().job_id), ..loose(Scheme::default(), &[3]) };
    let second = Case::signed_by(first.key.clone(), rows(Task::Classify, 6, 3), &options);
    assert_eq!(first.job.terms(), second.job.terms());
    assert_ne!(first.job.data.blinding, second.job.data.blinding);
}

#[test]
fn unusable_terms_are_refused_by_name_before_any_work() {
    let base = || loose(Scheme::default(), &[3]);
    for (options, words) in [
        (loose(Scheme::default(), &[1; 257]), "past the limit of 256"),
        (loose(Scheme::default(), &[1 << 14, 1 << 14]), "past the limit of 67108864"),
        (loose(Scheme::default(), &[0]), "a hidden layer has 1 to"),
        (SetupOptions { classes: Some(2), ..base() }, "more classes"),
        (SetupOptions { learning_rate: Some(-1.0), ..base() }, "learning rate"),
        (SetupOptions { max_loss: Some(f64::INFINITY), ..base() }, "max loss"),
        (SetupOptions { batch_size: Some(0), ..base() }, "batch size"),
        (SetupOptions { init: Some(vec![0; 9]), ..base() }, "initial weights"),
    ] {
        let message = set_up(&options, &|stage, _, _| panic!("{stage} began")).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let options = SetupOptions { loss: Some(Loss::CrossEntropy), ..base() };
    let refusal =
        setup(rows(Task::Regress, 4, 1), &options, [0; 32], &SecretKey::generate().unwrap(), SILENT);
    assert!(refusal.unwrap_err().to_string().contains("a regression takes mse"));
}

#[test]
fn every_stage_that_starts_runs_to_its_total() {
    for &scheme in Scheme::ALL {
        let stages = Mutex::new(std::collections::BTreeMap::new());
        let progress = |stage, done, total| stages.lock().unwrap().extend([(stage, (done, total))]);
        let job = set_up(&loose(scheme, &[3]), &progress).unwrap().job;
        certify(&job, &job.initial_model().to_safetensors(), &CertifyOptions::default(), &progress).unwrap();
        let stages = stages.into_inner().unwrap();
        assert!(stages.len() > 2 && stages.values().all(|(done, total)| done == total), "{stages:?}");
    }
}

#[test]
fn schemes_have_names_and_the_pairing_ones_warn() {
    Scheme::ALL.iter().for_each(|&scheme| assert_eq!(scheme.to_string().parse(), Ok(scheme)));
    assert!("Pairing".parse::<Scheme>().unwrap_err().to_string().contains("pairing-basic"));
    assert!("abc".parse::<JobId>().is_err());
    let [zk, pairing, basic] = [Scheme::Zk, Scheme::Pairing, Scheme::PairingBasic]
        .map(|scheme| warnings(Case::small(scheme).job.terms()));
    assert!(zk.is_empty() && matches!(pairing[..], [only] if only.contains("do not hide the rows")));
    assert!(matches!(basic[..], [first, second] if first == pairing[0] && second.contains("for small jobs")));
}

#[test]
fn a_draft_is_signed_only_by_the_key_that_it_names() {
    let [key, other] = [(); 2].map(|()| SecretKey::generate().unwrap());
    let (table, options) = (rows(Task::Regress, 4, 2), loose(Scheme::default(), &[2]));
    let draft = settle(table.clone(), &options, [0; 32], &key.public_key(), SILENT).unwrap();
    assert_eq!(draft.terms().recipe.architecture, options.architecture(&table));
    assert_eq!(draft.clone().sign(&other, SILENT).unwrap_err(), SetupError::OtherKey);
    let job = draft.clone().sign(&key, SILENT).unwrap();
    assert_eq!((job.terms(), job.rows()), (draft.terms(), draft.rows()));
}
