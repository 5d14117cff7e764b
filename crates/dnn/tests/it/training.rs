//! Whole runs on synthetic tables.

use std::ops::ControlFlow;

use ndarray::Array2;
use veridl_dnn::{
    AdaptiveSchedule, Error, Missed, Model, Recipe, Record, Rows, Stop, evaluate, replay_epoch, train,
};

use crate::support::{Random, bent, classifier, every_kind, labelled, on_threads, regression, run, table};
use crate::terms::recipe;

/// Sixty copies of one column, whose loss is too steep for a step of 0.1.
fn steep() -> (Recipe, Rows) {
    let (architecture, mut random) = (regression(60, &[]), Random::new(1));
    let column: Vec<f64> = (0..400).map(|_| random.normal()).collect();
    let inputs = Array2::from_shape_fn((400, 60), |(row, _)| column[row] + 0.2 * random.normal());
    let rows = labelled(&architecture, &inputs, bent);
    (Recipe { weight_decay: 0.022, threshold: 0.0022, batch_size: 40, ..recipe(architecture) }, rows)
}

#[test]
fn an_epoch_that_blows_up_is_undone_and_the_run_succeeds() {
    let (recipe, rows) = steep();
    let (outcome, records) = run(&recipe, &rows);
    assert_eq!(records[1], Record { epoch: 1, ..records[0].clone() });
    assert_eq!((outcome.stop, outcome.missed), (Stop::Converged, None));
    assert!(outcome.divergence.is_some() && outcome.learning_rate < 0.05);
}

#[test]
fn every_epoch_replays_alone() {
    let (recipe, rows) = steep();
    let (outcome, records) = on_threads(2, || run(&recipe, &rows));
    let mut schedule = AdaptiveSchedule::new(&recipe, rows.count(), records[0].e1, records[0].e2);
    for pair in records.windows(2) {
        assert_eq!(schedule.stop(), None);
        assert_eq!(replay_epoch(&recipe, &rows, &schedule, &pair[0]).as_ref(), Ok(&pair[1]));
        schedule.observe(pair[1].e1, pair[1].e2);
    }
    assert_eq!((schedule.stop(), records.last()), (Some(outcome.stop), Some(&outcome.last)));
    assert!(matches!(replay_epoch(&recipe, &rows, &schedule, &records[0]), Err(Error::Invalid(_))));
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let rows = table(&classifier(3, &[]), 700, bent);
    for batch_size in [30, 600] {
        let recipe = Recipe { batch_size, max_epochs: 80, ..recipe(classifier(3, &[6, 5])) };
        let alone = on_threads(1, || run(&recipe, &rows));
        assert_eq!(on_threads(3, || run(&recipe, &rows)), alone);
        let reseeded = Recipe { seed: 2, ..recipe };
        let other = train(&reseeded, &rows, alone.1[0].model.clone(), |_| ControlFlow::Continue(())).unwrap();
        assert_ne!(other.last.model, alone.0.last.model);
    }
}

#[test]
fn a_batch_of_all_rows_takes_the_step_of_e2() {
    for (architecture, count) in every_kind(3, &[4]).into_iter().zip([50, 300].into_iter().cycle()) {
        let rows = table(&architecture, count, bent);
        let recipe = Recipe { batch_size: 1000, max_epochs: 1, weight_decay: 0.01, ..recipe(architecture) };
        let (outcome, records) = run(&recipe, &rows);
        assert_eq!(outcome.last.model, evaluate(&records[0].model, &rows, 0.1, 0.01).unwrap().stepped);
        assert_eq!(outcome.last.e1, records[0].e2);
    }
}

#[test]
fn the_outcome_names_what_went_wrong() {
    let base = Recipe { max_epochs: 5, ..recipe(regression(3, &[4])) };
    let rows = table(&base.architecture, 100, bent);
    for (max_loss, missed) in [(1e-9, Missed::LossTooHigh), (9.0, Missed::NotConverged)] {
        let (outcome, _) = run(&Recipe { max_loss, ..base.clone() }, &rows);
        assert_eq!((outcome.stop, outcome.missed, outcome.last.epoch), (Stop::MaxEpochs, Some(missed), 5));
    }
    let start = |recipe: &Recipe| {
        let stop_at_two = |record: &Record| {
            if record.epoch < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        train(recipe, &rows, Model::from_seed(&base.architecture, 1).unwrap(), stop_at_two)
    };
    assert_eq!(start(&base).map(|outcome| (outcome.stop, outcome.last.epoch)), Ok((Stop::Interrupted, 2)));
    assert!(matches!(start(&Recipe { learning_rate: 1000.0, ..base.clone() }), Err(Error::Diverged(_))));
    assert!(matches!(start(&recipe(regression(3, &[5]))), Err(Error::Invalid(_))));
}

/// A change here means that old jobs no longer train to the models they did.
#[test]
fn a_run_is_the_same_on_every_machine() {
    let fingerprint = |architecture| {
        let rows = Random::new(1).rows(&architecture, 45, 17, 16);
        let (outcome, _) =
            run(&Recipe { batch_size: 10, max_epochs: 3, weight_decay: 0.01, ..recipe(architecture) }, &rows);
        u32::from_be_bytes(*outcome.last.model.sha256().first_chunk().unwrap())
    };
    let expected = [
        1001179658, 3797378026, 3673671473, 2625941995, 2990454773, 2992512361, 3707995386, 1122563235,
        3105294438,
    ];
    assert_eq!(every_kind(3, &[4, 4]).into_iter().map(fingerprint).collect::<Vec<_>>(), expected);
}
