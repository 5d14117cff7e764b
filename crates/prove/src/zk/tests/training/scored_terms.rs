//! The terms of test rows and of a private model, and how a score is judged by them.

use veridl_dnn::{Labels, Missed, Rows, Task};
use veridl_verify::*;

use super::jobs::{scored, scored_options, small, small_options, test_rows};
use crate::tests::fixture::{Case, assert_stopped, refusal, resealed, rows};
use crate::{CertifyError, Fault, Job, Sample, SetupOptions, audit, settle};

fn test(terms: &mut TermFields) -> &mut TestTerms {
    terms.training.as_mut().unwrap().test.as_mut().unwrap()
}

#[test]
fn every_one_is_signed() {
    let changes: [fn(&mut TermFields); 7] = [
        |terms| terms.training.as_mut().unwrap().test = None,
        |terms| terms.training.as_mut().unwrap().private_model = true,
        |terms| test(terms).rows -= 1,
        |terms| test(terms).min_score = Some(0.0),
        |terms| test(terms).spread += 1,
        |terms| test(terms).units.logarithmic = true,
        |terms| test(terms).units.clipped = true,
    ];
    let case = scored(Task::Regress, false);
    for change in changes {
        assert_eq!(case.with_terms(change).verify(b"").rejection, Some(Rejection::TermsForged));
    }
}

#[test]
fn senseless_ones_are_refused_before_anything_is_laid_out() {
    type Change = fn(&mut TestTerms);
    let cases: [(Task, Change, &str); 10] = [
        (Task::Classify, |test| test.rows = 0, "test rows"),
        (Task::Classify, |test| test.rows = (1 << 24) + 1, "test rows"),
        (Task::Regress, |test| test.rows = usize::MAX, "test rows"),
        (Task::Classify, |test| test.min_score = Some(-0.1), "least score"),
        (Task::Regress, |test| test.min_score = Some(1.1), "least score"),
        (Task::Regress, |test| test.min_score = Some(f64::NAN), "least score"),
        (Task::Regress, |test| test.min_score = Some(f64::NEG_INFINITY), "least score"),
        (Task::Regress, |test| test.spread = 0, "all alike"),
        (Task::Classify, |test| test.spread = 1, "have classes"),
        (Task::Classify, |test| test.units.clipped = true, "have classes"),
    ];
    for (task, change, words) in cases {
        let refusal =
            refusal(&scored(task, true), |terms| change(test(terms))).map(|error| error.to_string());
        assert!(
            refusal.as_ref().is_some_and(|refusal| refusal.contains(words)),
            "the attack succeeds: {refusal:?}"
        );
    }
    let mut wide = scored(Task::Classify, false).job.terms().fields().clone();
    (wide.recipe.architecture.inputs, test(&mut wide).rows) = (254, 1 << 24);
    assert_eq!(Terms::new(wide.clone()), Err(TermsError::TestRows { rows: 1 << 24 }));
    wide.recipe.architecture.inputs = 253;
    assert_eq!(Terms::new(wide).err(), None);
}

#[test]
fn options_that_do_not_go_together() {
    let (key, with_test) = (small().job.key, || scored_options(test_rows(Task::Regress, 5), false));
    let convergence =
        |options| SetupOptions { claim: Claim::Convergence, epochs: None, momentum: None, ..options };
    let alike = Rows::new(ndarray::Array2::zeros((2, 3)), Labels::Values(vec![7, 7])).unwrap();
    for (options, words) in [
        (convergence(with_test()), "terms of a proved training"),
        (convergence(SetupOptions { private_model: true, ..small_options() }), "terms of a proved training"),
        (SetupOptions { min_score: Some(0.5), ..small_options() }, "needs test rows"),
        (scored_options(alike, false), "all alike"),
        (scored_options(test_rows(Task::Classify, 5), false), "the labels are to classify"),
    ] {
        let refusal = settle(rows(Task::Regress, 10, 3), &options, [0; 32], &key, SILENT).unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn a_job_keeps_its_test_rows_and_they_must_be_the_signed_kind() {
    for task in [Task::Classify, Task::Regress] {
        let job = scored(task, true).job;
        let file = job.to_file();
        assert_eq!(file.len(), file.capacity());
        assert_eq!(Job::from_file(&file).unwrap().data.test_rows, job.data.test_rows);
        // The last label becomes a class that there is not, or a value that changes the spread.
        let changed = resealed(&file, |file| *file.iter_mut().rev().nth(3).unwrap() ^= 64);
        assert!(matches!(Job::from_file(&changed), Err(FileError::Invalid(_))));
    }
}

#[test]
fn the_test_rows_change_no_weight() {
    let file =
        |case: Case| crate::train(&case.job, std::io::empty(), |_| std::ops::ControlFlow::Continue(()));
    let without = file(Case::new(rows(Task::Classify, 10, 3), &small_options())).unwrap();
    assert!(file(scored(Task::Classify, false)).unwrap().model_file == without.model_file);
    assert_eq!(file(scored(Task::Classify, true)).unwrap().outcome.last.model, without.outcome.last.model);
}

/// A job whose least score lies `above` the one that its model has, with that score.
fn demanding(task: Task, above: f64) -> (Case, f64) {
    let free = scored(task, false);
    let score = free.job.score(&free.model).unwrap().unwrap().score;
    let options =
        SetupOptions { min_score: Some(score + above), ..scored_options(test_rows(task, 5), false) };
    (Case::new(rows(task, 10, 3), &options).trained().unwrap(), score)
}

fn asking(case: &Case, least: f64) -> Verdict {
    let mut options = VerifyOptions::requiring(case.job.terms().claim());
    options.min_score = Some(least);
    case.verify_files(&case.model_file(), &case.proof(), &options).unwrap()
}

#[test]
fn an_honest_score_under_the_least() {
    for task in [Task::Classify, Task::Regress] {
        let (case, score) = demanding(task, 1e-9);
        let certified = case.certify(true).unwrap();
        for verdict in [case.verify(&certified.proof), asking(&case, score - 1.0)] {
            assert_stopped([verdict.reason()], Reason::ScoreTooLow);
            assert_eq!(
                verdict.test.map(|test| (test.score, test.min_score)),
                Some((score, Some(score + 1e-9)))
            );
            assert!(verdict.rejection.unwrap().to_string().contains("is under the least score"));
        }
        assert_eq!(certified.missed, Some(Missed::ScoreTooLow));
        assert!(matches!(case.certify(false), Err(CertifyError::ScoreTooLow(_))));
    }
}

#[test]
fn a_verifier_can_ask_for_more() {
    for task in [Task::Classify, Task::Regress] {
        let (signed, score) = demanding(task, 0.0);
        for case in [signed, scored(task, false)] {
            assert!(asking(&case, score).is_accepted());
            assert_stopped(
                [score + 1e-9, f64::NAN].map(|least| asking(&case, least).reason()),
                Reason::ScoreTooLow,
            );
        }
    }
}

#[test]
fn a_least_score_asked_of_a_job_without_test_rows() {
    assert_stopped([small(), Case::small(Scheme::Zk)].map(|case| asking(&case, 0.0).reason()), Reason::Claim);
}

#[test]
fn an_audit_scores_the_jobs_own_test_rows() {
    let case = scored(Task::Regress, true);
    let (model, proof, mut job) = (case.model_file(), case.proof(), case.job);
    let fault =
        |job: &Job| audit(job, &model, &proof, (std::io::empty(), None), Sample::All, SILENT).unwrap().fault;
    assert!(fault(&job).is_none());
    job.data.test_rows = job.data.test_rows.map(|rows| rows.select(&[0, 0, 1, 2, 3]));
    assert!(matches!(fault(&job), Some(Fault::Score)));
}

#[test]
fn nine_of_ten_meet_nine_tenths_and_the_interval_is_wilsons() {
    let mut terms = scored(Task::Classify, false).job.terms().fields().clone();
    let mut score = |correct, rows, least| {
        (test(&mut terms).rows, test(&mut terms).min_score) = (rows, Some(least));
        terms.score(correct).unwrap()
    };
    assert_eq!([9, 8].map(|correct| score(correct, 10, 0.9).missed()), [None, Some(0.9)]);
    // From SciPy's `binomtest(correct, rows).proportion_ci(method="wilson")`.
    for (correct, rows, expected) in
        [(81, 263, [0.255289, 0.36621]), (0, 20, [0.0, 0.161125]), (30, 30, [0.886487, 1.0])]
    {
        let [low, high] = score(correct, rows, 0.0).interval().unwrap();
        assert!((low - expected[0]).abs() < 1e-6 && (high - expected[1]).abs() < 1e-6, "{low} to {high}");
    }
    assert!(score(8, 30, 0.9).shortfall().unwrap().contains(" 0.2667 on "));
    let near = score(899_999, 1_000_000, 0.9).shortfall().unwrap();
    assert_eq!(near, "the accuracy of 0.899999 on 1,000,000 test rows is under the least score of 0.9");
}
