//! Servers that want another score than their model has. Each cheat is tried on a public model and on a private one.

use ndarray::array;
use veridl_dnn::{Activation, Labels, Rows, Task, Tensors, best_class, predict};
use veridl_verify::files::proof::Proof;
use veridl_verify::zk::verifier::synopsis;
use veridl_verify::{Reason, SILENT};

use super::forger::{Forger, moved, stopped};
use super::jobs::{options, scored, scored_options, test_rows};
use crate::files::job::OwnerData;
use crate::options::SetupOptions;
use crate::tests::fixture::{Case, assert_stopped, rows};
use crate::zk::owner::{SignedCells, secret, sign_rows};
use crate::zk::tests::cases::OBJECTIVES;
use crate::zk::tests::cheat::edit;

const TEST_PART: usize = 2;

fn both(task: Task) -> [Forger; 2] {
    [false, true].map(|private| Forger::honest(&scored(task, private)))
}

fn all() -> impl Iterator<Item = Forger> {
    [Task::Classify, Task::Regress].into_iter().flat_map(both)
}

/// The cheat is rejected, and would pass if the test circuit lacked the constraints whose names hold `words`.
#[track_caller]
fn stopped_by(words: &str, forger: Forger) {
    assert!(
        forger.clone().without_in(TEST_PART, |name| name.contains(words)).passes_its_own_circuits(),
        "{words}"
    );
    stopped([forger]);
}

/// The test rows of a classifier that it answers wrongly, or rightly, each with its answer and its class.
fn answered(case: &Case, rightly: bool) -> Vec<(usize, usize, usize)> {
    let test = case.job.test_rows().unwrap();
    let outputs = predict(&case.model, test.inputs()).unwrap();
    let rows =
        (0..test.count()).map(|row| (row, best_class(outputs.row(row)), test.labels().get(row) as usize));
    rows.filter(|&(_, answer, class)| (answer == class) == rightly && class != Labels::UNSEEN as usize)
        .collect()
}

#[test]
fn every_network_proves_the_score_that_its_answers_give() {
    let networks = Activation::ALL.iter().flat_map(|&all| OBJECTIVES.map(|one| (all, one)));
    for (index, (activation, (task, loss))) in networks.enumerate() {
        let (test, hidden) =
            (test_rows(task, 3 + 2 * index), [&[][..], &[3], &[2, 4]][(index + index / 3) % 3]);
        let mut terms = SetupOptions {
            test_rows: Some((test.clone(), Default::default())),
            private_model: index % 2 == 0,
            ..options(activation, loss, hidden, [4, 2])
        };
        if index % 4 < 2 {
            terms.init = Some(Case::new(rows(task, 10, 3), &terms).model.to_safetensors());
        }
        let case =
            Case::new(rows(task, 10, 3), &terms).resized(|sizes| sizes.shard_rows = 8).trained().unwrap();
        let certified = case.certify(false).unwrap();
        let verdict = case.verify(&certified.proof);
        assert!(verdict.is_accepted() && verdict.test == certified.test, "{verdict:?}");
        assert_eq!(certified.proof.len() as u64, case.job.terms().proof_bytes());

        let (count, outputs) = (test.count() as f64, predict(&case.model, test.inputs()).unwrap());
        let label = |row: usize| f64::from(test.labels().get(row));
        let squares = |from: &dyn Fn(usize) -> f64| {
            (0..test.count()).map(|row| (label(row) - from(row)).powi(2)).sum::<f64>()
        };
        let mean = (0..test.count()).map(label).sum::<f64>() / count;
        let expected = match task {
            Task::Classify => answered(&case, true).len() as f64 / count,
            Task::Regress => 1.0 - squares(&|row| outputs[[row, 0]].into()) / squares(&|_| mean),
        };
        assert!((verdict.test.unwrap().score - expected).abs() < 1e-12, "{verdict:?}: {expected}");
    }
}

#[test]
fn the_forger_is_accepted_when_it_is_honest() {
    for forger in all() {
        assert_eq!(
            (forger.stop(), forger.score()),
            (None, forger.case.job.score_sum(&forger.case.model).unwrap())
        );
    }
}

#[test]
fn a_sum_that_is_one_off() {
    stopped(
        all().flat_map(|honest| [1, -1].map(|error| honest.twisted(|twists| twists.score_error = error))),
    );
}

#[test]
fn a_score_that_is_changed_in_a_finished_proof() {
    let attack = |forger: Forger| {
        let file = forger.proof();
        let mut proof = Proof::from_file(&file).unwrap();
        proof.head.score += 1;
        forger.case.verify(&proof.to_file()).reason()
    };
    assert_stopped(all().map(attack), Reason::Proof);
}

/// Two errors that would cancel if the score shared a weight with a loss.
#[test]
fn a_better_score_paid_for_with_a_worse_loss() {
    let honest = Forger::honest(&scored(Task::Regress, false));
    stopped([honest.twisted(|twists| (twists.score_error, twists.loss_error) = (-1000, 1000))]);
}

#[test]
fn one_more_row_counted_as_right() {
    for honest in both(Task::Classify) {
        let (row, answer, class) = answered(&honest.case, false)[0];
        let counted = Forger { edits: vec![edit("test/right/limb 0", 1).in_row(row)], ..honest.clone() };
        let pick = |unit, by| edit("test/answer/pick", by).in_row(row).in_unit(unit);
        let repicked = Forger { edits: vec![pick(answer, -1), pick(class, 1)], ..honest.clone() };
        assert_eq!([counted.score(), repicked.score()], [honest.score() + 1; 2]);
        stopped_by("test/right equals", counted);
        stopped_by("test/answer is what it picks", repicked);
    }
}

#[test]
fn a_right_row_that_is_not_counted() {
    for honest in both(Task::Classify) {
        let (row, answer, _) = answered(&honest.case, true)[0];
        let edits = vec![edit("test/answer/pick", -1).in_row(row).in_unit(answer)];
        let forger = Forger { edits, ..honest.clone() };
        assert_eq!(forger.score(), honest.score() - 1);
        stopped_by("test/answer picks a unit", forger);
    }
}

/// A classifier of one layer, whose tiny steps do not move the weights that `edit` leaves.
fn standing_still(test: Rows, private: bool, edit: impl FnOnce(&mut [Tensors<i32>])) -> Case {
    let mut terms =
        SetupOptions { hidden: Some(vec![]), learning_rate: Some(1e-12), ..scored_options(test, private) };
    terms.init =
        Some(Case::new(rows(Task::Classify, 10, 3), &terms).with_layers(edit).model.to_safetensors());
    Case::new(rows(Task::Classify, 10, 3), &terms).trained().unwrap()
}

/// On both test rows classes 0 and 1 have one probability, though on the second the logit of class 1 is larger. Both
/// rows are of class 1.
fn tied(private: bool) -> Forger {
    let test = Rows::new(array![[0, 0, 0], [Rows::GRID.one(), 0, 0]], Labels::Classes(vec![1, 1])).unwrap();
    let case = standing_still(test, private, |layers| {
        layers[0].weight.fill(0);
        layers[0].weight[[1, 0]] = 1 << 8;
        layers[0].bias.assign(&array![0, 0, -1 << 21]);
    });
    let forward =
        veridl_dnn::IntegerNetwork::new(&case.model).forward(case.job.test_rows().unwrap().inputs()).unwrap();
    assert_eq!(forward.outputs().column(0), forward.outputs().column(1));
    assert_eq!(&forward.logits().column(1) - &forward.logits().column(0), array![0, 1]);
    Forger::honest(&case)
}

/// The widest gap that there can be: all the probability on the first class, and none on the last.
#[test]
fn an_answer_that_is_certain() {
    let case = standing_still(test_rows(Task::Classify, 3), false, |layers| layers[0].bias[0] = 100 << 24);
    let outputs = predict(&case.model, case.job.test_rows().unwrap().inputs()).unwrap();
    assert_eq!(outputs.row(0), array![Rows::GRID.one(), 0, 0]);
    assert_eq!(Forger::honest(&case).stop(), None);
}

fn picking_the_second(honest: &Forger, row: usize) -> Forger {
    let edits = [(0, -1), (1, 1)].map(|(unit, by)| edit("test/answer/pick", by).in_row(row).in_unit(unit));
    let forger = Forger { edits: edits.into(), ..honest.clone() };
    assert_eq!((honest.score(), forger.score()), (0, 1));
    forger
}

#[test]
fn a_tie_broken_the_other_way() {
    let honest = [false, true].map(tied);
    assert!(honest.iter().all(|forger| forger.stop().is_none()));
    stopped(honest.iter().flat_map(|honest| [0, 1].map(|row| picking_the_second(honest, row))));
}

#[test]
fn a_tie_broken_by_a_lower_maximum_or_a_probability_rounded_up() {
    let honest = tied(false);
    let [lowered, raised] = [edit("test/answer", -1), edit("test/output/softmax", 1).in_unit(1)]
        .map(|edit| Forger { edits: vec![edit], ..honest.clone() });
    assert_eq!([lowered.score(), raised.score()], [1, 1]);
    stopped_by("test/answer/gap", lowered);
    stopped_by("test/output/softmax/", raised);
}

/// Even an owner who helps, by signing easy rows where the padding should be, cannot have them counted.
#[test]
fn a_padding_row_counted() {
    let attack = |mut forger: Forger| {
        let (job, easy) = (&mut forger.case.job.clone(), answered(&forger.case, true)[0].0);
        let padded = job.test_rows().unwrap().select(&[0, 1, 2, 3, 4, easy, easy, easy]);
        let shard = forger.circuits.plan.shards.iter_mut().find(|shard| shard.part == TEST_PART).unwrap();
        shard.rows.end = shard.height;
        let [rows, test] = [job.rows(), &padded].map(|rows| SignedCells { rows, first: 0 });
        let (sources, secret) =
            ([&rows as _, &rows as _, &test as _, &rows as _], secret(job.terms(), &job.data.blinding));
        let commitments =
            veridl_zk_prover::commit_signed(&forger.circuits.plan, &sources, &secret, &|_, _| ());
        job.signed.rows_signature =
            veridl_core::signature::Signature::sign(&forger.case.key, [synopsis(job.terms(), &commitments)]);
        job.signed.commitments = commitments;
        let honest = forger.case.job.score_sum(&forger.case.model).unwrap();
        (forger.case.job, forger.twists.test_rows) = (job.clone(), Some(padded));
        assert!(forger.score() == honest + 3 && forger.passes_its_own_circuits());
        forger
    };
    stopped(both(Task::Classify).map(attack));
}

/// The test rows with an easy one in the place of a hard one, and as many training rows.
fn other_rows(honest: &Forger) -> [Rows; 2] {
    let (case, mut order) = (&honest.case, [0, 1, 2, 3, 4]);
    let training = case.job.rows().select(&order);
    match case.job.terms().recipe.architecture.task {
        Task::Regress => order[4] = 0,
        Task::Classify => order[answered(case, false)[0].0] = answered(case, true)[0].0,
    }
    [case.job.test_rows().unwrap().select(&order), training]
}

#[test]
fn a_hard_row_left_out_or_training_rows_scored() {
    stopped(all().flat_map(|honest| {
        other_rows(&honest).map(|rows| honest.twisted(|twists| twists.test_rows = Some(rows)))
    }));
}

/// The server commits to the rows that it likes, and hands over a signature file with those commitments.
#[test]
fn other_test_rows_under_commitments_of_the_servers_own() {
    let attack = |honest: &Forger, rows: Rows| {
        let (mut forger, job) = (honest.clone(), &honest.case.job);
        let data = &OwnerData { test_rows: Some(rows.clone()), ..job.data.clone() };
        forger.case.job.signed.commitments =
            sign_rows(job.terms(), &honest.circuits, data, &honest.case.key, SILENT).1;
        forger.twists.test_rows = Some(rows);
        assert!(forger.score() != honest.score() && forger.passes_its_own_circuits());
        forger
    };
    stopped(all().flat_map(|honest| other_rows(&honest).map(|rows| attack(&honest, rows))));
}

/// The last row is treated as padding, so that its error does not count.
#[test]
fn a_hard_row_passed_off_as_padding() {
    let attack = |mut forger: Forger| {
        let honest = forger.score();
        forger.circuits.plan.shards.iter_mut().find(|shard| shard.part == TEST_PART).unwrap().rows.end -= 1;
        assert!(forger.score() < honest);
        forger
    };
    stopped(both(Task::Regress).map(attack));
}

fn under_other_weights(case: &Case) -> Forger {
    let honest = Forger::honest(case);
    let nudged = |unit: usize| moved(&honest.case.model, |layers| layers[1].bias[unit] += 3 << 24);
    let others = (0..honest.case.model.architecture().outputs).map(nudged);
    let mut forgers = others.map(|model| honest.twisted(|twists| twists.scored_under = Some(model)));
    forgers.find(|forger| forger.score() != honest.score()).unwrap()
}

#[test]
fn a_score_under_other_weights_than_the_public_ones() {
    for task in [Task::Classify, Task::Regress] {
        let [committed, implied] = scored(task, false).both_ways().each_ref().map(under_other_weights);
        stopped_by("test/output/z equals", committed);
        stopped([implied]);
    }
}

#[test]
fn a_score_under_other_weights_than_the_private_ones() {
    let cases = [Task::Classify, Task::Regress].map(|task| scored(task, true).both_ways());
    stopped(cases.iter().flatten().map(under_other_weights));
}

#[test]
fn a_test_row_out_of_range_is_named() {
    let far = Rows::new(
        array![[0, 0, 0], [16_000 * Rows::GRID.one(), 16_000 * Rows::GRID.one(), -16_000 * Rows::GRID.one()]],
        Labels::Classes(vec![0, 1]),
    );
    let terms = scored_options(far.unwrap(), false);
    let case = Case::new(rows(Task::Classify, 10, 3), &terms).trained().unwrap();
    let trained = crate::train(&case.job, std::io::empty(), |_| std::ops::ControlFlow::Continue(()));
    for error in [trained.unwrap_err().to_string(), case.certify(true).unwrap_err().to_string()] {
        assert!(error.contains("among the test rows") && error.contains("on row 2"), "{error}");
    }
}
