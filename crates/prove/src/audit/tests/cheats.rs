//! Each way to leave the ordered training, and the audits that catch it.

use std::io::{self, Cursor};

use veridl_dnn::{AdaptiveSchedule, Model, Record, Task, Tensors, shuffled};
use veridl_verify::*;

use super::forger::{Delivery, faking, job, nudged, record_of, replayed, run};
use crate::tests::fixture::{Case, loose, rows};
use crate::*;

const NONE: Sample = Sample::Count(0);
const SAMPLE: Sample = Sample::Enough { confidence: Sample::CONFIDENCE, faked: Sample::FAKED };

/// Terms under which the trainer halves its step a few times, and then stops.
fn halving_job() -> Case {
    let options = SetupOptions { batch_size: Some(1), max_epochs: Some(600), ..loose(Scheme::Pairing, &[3]) };
    let options =
        SetupOptions { threshold: Some(1e-4), weight_decay: Some(0.0), hidden: Some(vec![]), ..options };
    Case::new(rows(Task::Regress, 30, 3), &options)
}

/// The step size of each epoch.
fn steps(job: &Job, records: &[Record]) -> Vec<f64> {
    let mut schedule =
        AdaptiveSchedule::new(&job.terms().recipe, job.terms().rows, records[0].e1, records[0].e2);
    let step = |record: &Record| {
        let step = schedule.learning_rate();
        schedule.observe(record.e1, record.e2);
        step
    };
    records[1..].iter().map(step).collect()
}

#[test]
fn an_honest_server_passes_and_is_told_what_was_shown() {
    let job = &job().job;
    let records = faking(job, |_| false);
    let (delivery, epochs) = (Delivery::of(job, &records), records.len() - 1);
    assert!(epochs > 60, "{epochs}");
    let coverage = |sample| delivery.audit(job, sample, None).coverage.unwrap();

    let (least, sample, all) = (coverage(NONE), coverage(SAMPLE), coverage(Sample::default()));
    assert_eq!((least.epochs, &least.replayed[..], least.catches_one()), (epochs, &[1, epochs][..], 0.0));
    assert_eq!((sample.sampled, sample.replayed.len(), sample.is_complete()), (29, 31, false));
    assert!((0.95..0.954).contains(&sample.catches(0.1)));
    assert_eq!(sample.catches_one(), 29.0 / (epochs - 2) as f64);
    assert_ne!(sample.replayed, coverage(SAMPLE).replayed, "the draw is fresh each time");
    assert_eq!((all.catches(1e-9), all.catches_one(), all.replayed), (1.0, 1.0, (1..=epochs).collect()));

    assert_eq!(coverage(Sample::Enough { confidence: 0.99, faked: 0.5 }).sampled, 7);
    for (confidence, faked) in [(0.0, 0.1), (0.95, 1.0), (f64::NAN, 0.1), (0.95, -1.0)] {
        assert!(coverage(Sample::Enough { confidence, faked }).is_complete());
    }
}

#[test]
fn a_tenth_of_the_epochs_faked_fails_95_percent_of_sampled_audits() {
    // A run of fixed length, long enough that drawing without replacement adds little to the bound.
    let options = SetupOptions { max_loss: Some(0.0), max_epochs: Some(300), ..loose(Scheme::Pairing, &[]) };
    let job =
        &Case::new(rows(Task::Regress, 2, 1), &SetupOptions { learning_rate: Some(0.001), ..options }).job;
    let mut caught = 0;
    for server in 0..10 {
        // This server knows to spare the epochs that every audit replays.
        let faked: Vec<usize> = shuffled(298, 5000 + server)[..30].iter().map(|epoch| epoch + 2).collect();
        let records = faking(job, |epoch| faked.contains(&epoch));
        assert!(records.len() == 301 && replayed(job, &records, NONE, 0).is_ok());
        let audits = (0..100).map(|trial| replayed(job, &records, SAMPLE, 100 * server + trial));
        caught += audits.filter(Result::is_err).count();
    }
    println!("caught {caught} of 1000");
    // The exact rate is 96.1%, with a standard error of 0.6%.
    assert!((943..=979).contains(&caught), "{caught}");
}

#[test]
fn one_faked_epoch_anywhere_fails_a_full_audit() {
    let job = &job().job;
    let epochs = faking(job, |_| false).len() - 1;
    for faked in 1..=epochs {
        let records = faking(job, |epoch| epoch == faked);
        assert!(
            matches!(replayed(job, &records, Sample::All, 0), Err(Fault::Replay { epoch }) if epoch == faked)
        );
        assert_eq!(replayed(job, &records, NONE, 0).is_err(), faked == 1 || faked == epochs, "{faked}");
    }
}

#[test]
fn both_ends_are_checked_in_every_audit() {
    let job = &job().job;
    let honest = faking(job, |_| false);
    let (end, last) = (honest.len() - 1, honest.last().unwrap());
    assert_eq!(
        Delivery::of(job, &faking(job, |epoch| epoch == 0)).fault(job, NONE),
        Some(("start", Some(0)))
    );
    let swapped = nudged(job, last);
    assert_eq!(Delivery::of_model(job, &honest, &swapped.model).fault(job, NONE), Some(("model", Some(end))));
    let swapped_in_the_trail_too = Delivery::of(job, &[&honest[..end], &[swapped]].concat());
    assert_eq!(swapped_in_the_trail_too.fault(job, NONE), Some(("replay", Some(end))));

    let plus_one = |loss: veridl_dnn::ExactLoss| job.terms().loss(loss.sum() + 1);
    for (epoch, second) in [(0, false), (0, true), (end, false), (end, true)] {
        let mut records = honest.clone();
        let loss = if second { &mut records[epoch].e2 } else { &mut records[epoch].e1 };
        *loss = plus_one(*loss);
        assert_eq!(Delivery::of(job, &records).fault(job, NONE), Some(("losses", Some(epoch))));
    }
}

#[test]
fn a_run_that_ends_too_early_or_too_late() {
    let job = &job().job;
    let honest = faking(job, |_| false);
    for length in [1, 2, honest.len() - 1] {
        assert_eq!(Delivery::of(job, &honest[..length]).fault(job, NONE), Some(("stop", Some(length))));
    }
    let extra = Record { epoch: honest.len(), ..honest.last().unwrap().clone() };
    assert_eq!(
        Delivery::of(job, &[&honest[..], &[extra]].concat()).fault(job, NONE),
        Some(("stop", Some(honest.len())))
    );
}

#[test]
fn a_stop_or_a_halving_moved_by_any_one_faked_loss_fails_every_audit() {
    let job = &halving_job().job;
    let honest = faking(job, |_| false);
    let honest_steps = steps(job, &honest);
    assert!(honest_steps.last() < honest_steps.first(), "the job halves its step");
    let halving = honest_steps.iter().position(|step| *step < honest_steps[0]).unwrap();

    // Each lie: E1 far too low, E1 and E2 too high, a gap of nothing, and a wide gap.
    let lies: [fn(u128, u128) -> [u128; 2]; 4] =
        [|e1, e2| [e1 / 2, e2 / 2], |e1, e2| [2 * e1, e1 + e2], |e1, _| [e1, e1], |e1, _| [e1, 0]];
    let mut moved = [0; 4];
    for faked in [1, 2, 3, 4, 20, halving / 2, halving - 1, halving, honest.len() - 30, honest.len() - 1] {
        for (lie, moved) in lies.iter().zip(&mut moved) {
            let records = run(job, |record| {
                let [e1, e2] = lie(record.e1.sum(), record.e2.sum()).map(|sum| job.terms().loss(sum));
                if record.epoch == faked { Record { e1, e2, ..record } } else { record }
            });
            if steps(job, &records) != honest_steps {
                *moved += 1;
                assert_eq!(replayed(job, &records, NONE, 0).unwrap_err().epoch(), Some(faked));
            }
        }
    }
    assert!(moved.iter().all(|&count| count > 0), "{moved:?}");
}

#[test]
fn an_epoch_that_only_claims_to_have_blown_up() {
    let job = &job().job;
    let ninth = faking(job, |_| false).swap_remove(9);
    let records =
        run(job, |record| if record.epoch == 10 { Record { epoch: 10, ..ninth.clone() } } else { record });
    assert!(matches!(replayed(job, &records, NONE, 0), Err(Fault::Replay { epoch: 10 })));
}

#[test]
fn a_faked_e2_that_hides_the_first_repeat_of_a_fixed_point() {
    let options =
        SetupOptions { learning_rate: Some(0.6), batch_size: Some(6), ..loose(Scheme::Pairing, &[]) };
    let job = &Case::new(rows(Task::Regress, 6, 1), &SetupOptions { weight_decay: Some(0.0), ..options }).job;
    let faked = faking(job, |_| false).windows(2).position(|pair| pair[0].e1 == pair[1].e1).unwrap();
    assert!((2..45).contains(&faked), "{faked}");
    let e2 = job.terms().loss(0);
    let records = run(job, |record| if record.epoch == faked { Record { e2, ..record } } else { record });
    assert!(matches!(replayed(job, &records, NONE, 0), Err(Fault::Losses { epoch }) if epoch == faked));
}

#[test]
fn an_honest_run_with_epochs_that_did_blow_up_passes() {
    let options =
        SetupOptions { learning_rate: Some(4.0), max_epochs: Some(30), ..loose(Scheme::Pairing, &[3]) };
    let job = &Case::new(rows(Task::Regress, 6, 3), &options).job;
    let records = faking(job, |_| false);
    assert!(records.windows(2).any(|pair| pair[0].model == pair[1].model));
    assert_eq!(Delivery::of(job, &records).fault(job, Sample::All), None);
}

#[test]
fn a_trail_that_the_proof_does_not_bind() {
    let job = &job().job;
    let honest = Delivery::of(job, &faking(job, |_| false));
    let cheat = Delivery::of(job, &faking(job, |epoch| epoch >= 7));
    assert_eq!(Delivery { trail: cheat.trail, ..honest.clone() }.fault(job, NONE), Some(("trail", None)));
    assert_eq!(Delivery { proof: cheat.proof, ..honest.clone() }.fault(job, NONE), Some(("proof", None)));

    let proof = certify(job, &honest.model, &CertifyOptions::default(), SILENT).unwrap().proof;
    assert_eq!(Delivery { proof, ..honest.clone() }.fault(job, NONE), Some(("no-trail", None)));
    let mixed_up = (Cursor::new(&honest.proof), None);
    let refusal = audit(job, &honest.model, &honest.proof, mixed_up, NONE, SILENT);
    assert!(matches!(refusal, Err(AuditError::Trail(TrailError::File(FileError::WrongKind { .. })))));
    let empty = audit(job, &honest.model, &honest.proof, (io::empty(), None), NONE, SILENT).unwrap();
    assert!(!empty.is_passed());
}

#[test]
fn a_model_that_is_good_in_integers_and_bad_in_floats() {
    let case = Case::new(rows(Task::Classify, 6, 3), &loose(Scheme::Pairing, &[1, 1, 1]));
    // A bias of 2^-18 is nothing in integers, and a logit of 1 after three weights of 64.
    let model: Model = case
        .with_layers(|layers| {
            for Tensors { weight, bias } in layers.iter_mut() {
                weight.fill(0);
                bias.fill(0);
            }
            layers[0].bias[0] = 1 << 6;
            layers[1..].iter_mut().for_each(|layer| layer.weight[[0, 0]] = 64 << 24);
        })
        .model;
    let delivery = Delivery::of(&case.job, &[record_of(&case.job, 0, model)]);
    assert_eq!(delivery.fault(&case.job, NONE), Some(("floats", None)));
}

#[test]
fn one_false_epoch_skips_most_of_the_work_and_often_passes_a_sample() {
    let options = SetupOptions {
        weight_decay: Some(0.0),
        max_epochs: Some(1000),
        max_loss: Some(0.34),
        ..loose(Scheme::Pairing, &[8])
    };
    let job = &Case::new(rows(Task::Classify, 30, 3), &options).job;
    // With all units but one dead there is little left to learn, so the true stopping rule soon ends the run.
    let lazy = run(job, |record| {
        let mut layers = record.model.layers().to_vec();
        layers[0].weight.slice_mut(ndarray::s![1.., ..]).fill(0);
        layers[0].bias.slice_mut(ndarray::s![1..]).fill(0);
        let crippled = Model::new(record.model.architecture(), layers).unwrap();
        if record.epoch == 2 { record_of(job, 2, crippled) } else { record }
    });
    let honest = faking(job, |_| false).len();
    let passed = (0..20).filter(|&seed| replayed(job, &lazy, SAMPLE, seed).is_ok()).count();
    println!("{} epochs for {}; passed {passed} of 20", lazy.len() - 1, honest - 1);
    assert!(3 * lazy.len() < honest && passed >= 10);
    let full = Delivery::of(job, &lazy).audit(job, Sample::All, None);
    assert!(full.verdict.is_accepted() && matches!(full.fault, Some(Fault::Replay { epoch: 2 })));
}
