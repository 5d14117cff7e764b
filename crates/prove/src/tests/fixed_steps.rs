//! `train` and `audit` under the claim `training`.

use std::io::{self, Cursor};
use std::ops::ControlFlow;

use veridl_dnn::{Error, Model, Position, Record, Stop, Task, Trainer, loss};
use veridl_verify::{Claim, Losses, SILENT, Scheme};

use super::fixture::{Case, loose, rows};
use crate::*;

/// Ten rows in batches of four, for three epochs.
fn case_with(change: impl FnOnce(&mut SetupOptions)) -> Case {
    let mut options = loose(Scheme::Zk, &[3]);
    (options.claim, options.batch_size, options.epochs) = (Claim::Training, Some(4), Some(3));
    (options.learning_rate, options.momentum) = (Some(0.1), Some(0.5));
    change(&mut options);
    Case::new(rows(Task::Regress, 10, 3), &options)
}

fn case() -> Case {
    case_with(|_| ())
}

fn whole(job: &Job) -> Result<Trained, TrainError> {
    train(job, io::empty(), |_| ControlFlow::Continue(()))
}

#[test]
fn the_observer_and_the_history_have_each_epochs_mean_batch_loss() {
    let (job, mut seen) = (case().job, Vec::<Record>::new());
    let mut trail = Cursor::new(b"no trail of this job".to_vec());
    let observe = |record: &Record| {
        seen.push(record.clone());
        ControlFlow::Continue(())
    };
    let trained = train(&job, &mut trail, observe).unwrap();
    assert_eq!((trail.position(), &trail.get_ref()[..]), (0, &b"no trail of this job"[..]));
    assert!(trained.is_finished() && trained.trail.is_none() && trained.outcome.stop == Stop::MaxEpochs);

    let schedule = job.terms().schedule().unwrap();
    let batch_loss =
        |model: &Model, step| loss(model, &job.rows().select(&Vec::from_iter(schedule.batch(step)))).unwrap();
    let mut trainer = Trainer::new(schedule, Position::start(job.initial_model())).unwrap();
    let mut expected = vec![(trainer.model().clone(), batch_loss(trainer.model(), 0))];
    for epoch in 0..3 {
        let mut sum = 0;
        for step in 3 * epoch..3 * epoch + 3 {
            sum += batch_loss(trainer.model(), step).sum();
            trainer.step(job.rows()).unwrap();
        }
        expected.push((trainer.model().clone(), job.terms().loss(sum)));
    }
    let records =
        expected.into_iter().enumerate().map(|(epoch, (model, e1))| Record { epoch, model, e1, e2: e1 });
    assert_eq!(seen, Vec::from_iter(records));
    assert_eq!(trained.history, Vec::from_iter(seen.iter().map(|record| Losses::new(record.e1, record.e2))));

    assert_eq!((trained.outcome.last.epoch, &trained.outcome.last.model), (3, trainer.model()));
    assert_eq!(
        certify(&job, &trained.model_file, &Default::default(), SILENT).unwrap().losses,
        trained.losses()
    );
    assert!(trained_for(&job, &trained.model_file));
}

#[test]
fn an_interrupted_run_is_unmarked_and_the_next_starts_again() {
    let job = case().job;
    let (finished, mut trail) = (whole(&job).unwrap(), Cursor::new(Vec::new()));
    for epoch in 0..=3 {
        let stop = |at| if at == epoch { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let trained = train(&job, &mut trail, |record| stop(record.epoch)).unwrap();
        assert_eq!((trained.outcome.last.epoch, &trained.history[..]), (epoch, &finished.history[..=epoch]));
        assert_eq!(Ok(trained.losses()), losses_on(&job, &trained.outcome.last.model));
        // A stop that is asked for after the last epoch comes too late to matter.
        let marked = trained_for(&job, &trained.model_file);
        assert_eq!(
            [trained.is_finished(), marked, trained.model_file == finished.model_file],
            [epoch == 3; 3]
        );
    }
}

#[test]
fn the_model_file_depends_on_no_id_key_or_blinding() {
    for init in [None, Some(case().model_file())] {
        let [one, other] = [(); 2].map(|()| case_with(|options| options.init = init.clone()).job);
        assert_eq!(one.terms().initial_weights == other.terms().initial_weights, init.is_none());
        assert!(whole(&one).unwrap().model_file == whole(&other).unwrap().model_file);
    }
}

#[test]
fn the_mark_tells_terms_apart_and_says_nothing_of_given_weights() {
    let given = |case: Case| case_with(|options| options.init = Some(case.model_file())).job;
    let job = given(case());
    let file = whole(&job).unwrap().model_file;
    assert!(trained_for(&given(case().with_layers(|layers| layers[0].bias[0] += 1)), &file));

    let init = Some(case().model_file());
    let others = [
        case(),
        case_with(|options| (options.init, options.momentum) = (init.clone(), Some(0.25))),
        case_with(|options| (options.init, options.epochs) = (init.clone(), Some(4))),
        case_with(|options| {
            (options.init, options.claim) = (init.clone(), Claim::Convergence);
            (options.max_epochs, options.momentum) = (options.epochs.take(), None);
        }),
    ];
    assert!(others.iter().all(|other| !trained_for(&other.job, &file)));
}

#[test]
fn a_divergence_says_where_it_is() {
    let steep = |rate, [batch_size, epochs]: [usize; 2]| {
        let case = case_with(|options| {
            (options.learning_rate, options.weight_decay) = (Some(rate), Some(0.0));
            (options.batch_size, options.epochs) = (Some(batch_size), Some(epochs));
        });
        whole(&case.job).unwrap_err()
    };
    let error = steep(1000.0, [4, 3]);
    assert!(matches!(error, TrainError::Step(Error::StepDiverged { steps: 9, .. })), "{error}");
    // One step stays in range, and the one inside E2 does not.
    let error = steep(20.0, [16, 1]);
    assert!(matches!(error, TrainError::End(_)), "{error}");
}

#[test]
fn an_audit_trains_again_and_reads_no_trail() {
    let case = case();
    let model = whole(&case.job).unwrap().model_file;
    let proof = certify(&case.job, &model, &Default::default(), SILENT).unwrap().proof;
    let audited = |job: &Job, model: &[u8]| {
        let trails = (Cursor::new("no trail"), Some(Cursor::new("nor this")));
        audit(job, model, &proof, trails, Sample::Count(0), SILENT).unwrap()
    };
    let passed = audited(&case.job, &model);
    assert!(passed.is_passed() && passed.comparison.is_none());
    assert_eq!(passed.coverage, Some(Coverage { epochs: 3, replayed: vec![1, 2, 3], sampled: 0 }));
    assert!(matches!(audited(&case.job, &case.model_file()).fault, Some(Fault::Unproved)));

    let mut altered = case.with_rows(&[9, 1, 2, 3, 4, 5, 6, 7, 8, 0]).job;
    let refused = audit(&altered, &model, &proof, (io::empty(), None), Sample::All, SILENT);
    assert!(matches!(refused, Err(AuditError::Rows(_))));

    // If a proof could be forged, training again would still notice that the rows lead elsewhere.
    altered.rows_are_signed = true.into();
    let failed = audited(&altered, &model);
    assert!(failed.verdict.is_accepted() && failed.coverage.is_none());
    assert!(matches!(failed.fault, Some(Fault::OtherWeights)), "{:?}", failed.fault);
}
