//! A training that proves no losses: what is left of its proof, and what a server may try with the parts that are gone.

use veridl_dnn::{Labels, Model, Position, Rows, Task};
use veridl_verify::zk::parts::Role::{self, Parameters, Steps, TestRows};
use veridl_verify::*;

use super::forger::{Forger, moved, stopped};
use super::jobs::{scored_options, small, small_options, small_rows, test_rows};
use crate::tests::fixture::{Case, assert_stopped, changed, rows};
use crate::zk::tests::aids::on_ranks;
use crate::zk::tests::cheat::edit;
use crate::zk::tests::mocks::{Store, honest};
use crate::{SetupOptions, losses_on, train, trained_for};

/// Several shards of steps, and two of rows.
fn job(rows: Rows, options: SetupOptions) -> Case {
    let options = SetupOptions { skip_losses: true, threshold: None, max_loss: None, ..options };
    let case = Case::new(rows, &options).resized(|sizes| (sizes.shard_steps, sizes.shard_bare_rows) = (4, 8));
    case.trained().unwrap()
}

pub(super) fn bare() -> Case {
    job(small_rows(), small_options())
}

fn private() -> Case {
    job(small_rows(), SetupOptions { private_model: true, ..small_options() })
}

fn from_given_weights() -> Case {
    job(small_rows(), SetupOptions { init: Some(small().model_file()), ..small_options() })
}

fn scored(private: bool) -> Case {
    job(rows(Task::Classify, 10, 3), scored_options(test_rows(Task::Classify, 5), private))
}

#[test]
fn it_has_only_the_parts_that_it_needs_and_is_accepted() {
    let init = Some(small().model_file());
    let both = job(small_rows(), SetupOptions { init, private_model: true, ..small_options() });
    let jobs: [(Case, &[Role]); 7] = [
        (bare(), &[]),
        (bare().committed(), &[]),
        (private(), &[Parameters]),
        (from_given_weights(), &[Parameters]),
        (both, &[Parameters]),
        (scored(false).resized(|sizes| sizes.committed_test_limbs = true), &[TestRows]),
        (scored(true), &[TestRows, Parameters]),
    ];
    for (case, more) in jobs {
        assert_eq!(case.job.terms().circuits().unwrap().roles, [&[Steps, Role::Rows], more].concat());
        let certified = case.certify(false).unwrap();
        let verdict = case.verify(&certified.proof);
        assert!(verdict.is_accepted() && verdict.is_proved && Forger::honest(&case).stop().is_none());
        assert_eq!((verdict.losses, verdict.max_loss, certified.losses), (None, None, None));
        assert_eq!(verdict.test, case.job.score(&case.model).unwrap());
        let json = serde_json::to_value(&verdict).unwrap();
        let fields = ["e1", "e2", "threshold", "max_loss"];
        assert!(fields.iter().all(|field| json.get(field).is_some_and(|value| value.is_null())), "{json}");
        let certificate = verdict.certificate().unwrap().to_string();
        assert_eq!(certificate.contains(words::NO_QUALITY), verdict.test.is_none());
    }
}

#[test]
fn it_trains_to_the_same_weights_under_another_mark() {
    let (case, with_losses) = (bare(), small());
    let trained = train(&case.job, std::io::empty(), |_| std::ops::ControlFlow::Continue(())).unwrap();
    assert_eq!((&trained.outcome.last.model, trained.outcome.missed), (&with_losses.model, None));
    assert_eq!((trained.losses(), losses_on(&case.job, &case.model)), (None, Ok(None)));
    assert!(trained_for(&case.job, &trained.model_file) && trained.model_file == case.model_file());
    assert!(!trained_for(&with_losses.job, &trained.model_file));
    assert!(!trained_for(&case.job, &with_losses.model_file()));
}

#[test]
fn ranks_and_a_checkpoint_change_no_byte_of_it() {
    let (case, whole) = (scored(true), Store::new([], usize::MAX));
    let proof = on_ranks(&case, &whole, 1, honest).0.unwrap();
    assert!(on_ranks(&case, &whole.part(|name| name == "secret", usize::MAX), 3, honest).0.unwrap() == proof);
    let half = whole.part(|name| !name.starts_with("answer"), usize::MAX);
    assert!(on_ranks(&case, &half, 2, honest).0.unwrap() == proof);
}

#[test]
fn steps_that_read_other_rows() {
    let rows = bare().job.rows().clone();
    let labels = (0..10).map(|row| rows.labels().get(row) + 99 * i32::from(row == 9));
    let relabelled = Rows::new(rows.inputs().to_owned(), Labels::Values(labels.collect())).unwrap();
    let swapped = rows.select(&[0, 1, 2, 4, 3, 5, 6, 7, 8, 9]);
    let tries = [(bare(), relabelled), (bare(), swapped.clone()), (private(), swapped)];
    stopped(tries.map(|(case, rows)| {
        let forger = Forger::train_on(&case, rows, |_, _| ());
        assert!(forger.case.model != case.model && forger.broken().is_empty());
        forger
    }));
}

#[test]
fn other_weights_than_the_steps_end_in() {
    let honest = Forger::honest(&bare());
    stopped([Forger { case: honest.case.with_layers(|layers| layers[0].weight[[0, 0]] += 1), ..honest }]);
}

#[test]
fn a_private_weight_whose_limbs_are_out_of_range() {
    let edits = vec![edit("model/weight/limb 0", 1 << 12), edit("model/weight/limb 1", -1)];
    stopped([Forger { edits, ..Forger::honest(&private()) }]);
}

#[test]
fn private_weights_other_than_the_committed_ones() {
    let honest = Forger::honest(&private());
    let other = moved(&honest.case.model, |layers| layers[1].bias[0] += 1);
    stopped([honest.twisted(|twists| twists.committed = Some(other))]);
}

#[test]
fn private_weights_other_than_the_steps_end_in() {
    let honest = Forger::honest(&private());
    stopped([Forger { case: honest.case.with_layers(|layers| layers[0].weight[[0, 0]] += 1), ..honest }]);
}

#[test]
fn the_seeds_first_weights_in_the_place_of_the_owners() {
    let case = from_given_weights();
    let recipe = &case.job.terms().recipe;
    let seeded = Model::from_seed(&recipe.architecture, recipe.seed).unwrap();
    let forger = Forger::train(&case, |step, stride| {
        if step == 0 {
            stride.from = Position::start(&seeded);
        }
    });
    assert_ne!(forger.case.model, case.model);
    stopped([forger]);
}

/// The proof is made for the loss that its head states, so nothing else is wrong with it.
#[test]
fn a_loss_in_the_head_of_its_proof() {
    stopped([Forger::honest(&bare()).twisted(|twists| twists.loss_error = 1)]);
}

#[test]
fn a_verifier_who_asks_for_its_losses() {
    let (case, mut bounded) = (bare(), VerifyOptions::default());
    bounded.max_loss = Some(1e9);
    let (model, proof) = (case.model_file(), case.proof());
    let demands = [bounded, VerifyOptions::requiring(Claim::Convergence)];
    let verdicts = demands.map(|options| case.verify_files(&model, &proof, &options).unwrap().rejection);
    assert_stopped(verdicts, Rejection::NoLosses);
}

/// A job with losses whose terms are, in all else, valid without them. The owner's commitments serve both.
fn two_faced() -> Case {
    let options = scored_options(test_rows(Task::Classify, 5), true);
    let options = SetupOptions { threshold: Some(0.0), max_loss: Some(0.0), ..options };
    Case::new(rows(Task::Classify, 10, 3), &options)
}

fn with_losses_turned_over(terms: &mut TermFields) {
    let (training, sizes) = (terms.training.as_mut().unwrap(), terms.sizes.as_mut().unwrap());
    training.skip_losses ^= true;
    sizes.shard_bare_rows = if training.skip_losses { sizes.shard_rows } else { 0 };
}

/// Why a true proof of the job with its losses turned over does not hold under the owner's signatures.
fn passed_off(mut case: Case) -> Option<Result<Rejection, TermsError>> {
    case.job.signed.terms = match Terms::new(changed(case.job.terms(), with_losses_turned_over)) {
        Ok(terms) => terms,
        Err(error) => return Some(Err(error)),
    };
    let forger = Forger::honest(&case);
    let verdict = forger.case.verify_without_model(&forger.proof());
    verdict.rejection.filter(|_| !verdict.is_proved).map(Ok)
}

#[test]
fn a_proof_without_losses_for_a_job_with_them() {
    assert_stopped([passed_off(two_faced())], Ok(Rejection::TermsForged));
}

#[test]
fn a_proof_with_losses_for_a_job_without_them() {
    assert_stopped([passed_off(two_faced().resigned(with_losses_turned_over))], Ok(Rejection::TermsForged));
}

#[test]
fn a_proof_without_losses_for_a_job_of_format_2() {
    assert_stopped([passed_off(two_faced().in_format_2())], Err(TermsError::Version(Version::Two)));
}

/// Here the terms stay as they were signed, and only the server's circuits change.
#[test]
fn a_proof_in_the_circuits_of_the_other_kind_of_job() {
    let case = two_faced();
    let [with, without] =
        [case.clone(), case.resigned(with_losses_turned_over)].map(|case| Forger::honest(&case));
    let [first, second] = [&with, &without].map(Forger::proof);
    let tries = [(&with.case, &second), (&without.case, &first)];
    assert_stopped(tries.map(|(case, proof)| case.verify_without_model(proof).reason()), Reason::Proof);
}
