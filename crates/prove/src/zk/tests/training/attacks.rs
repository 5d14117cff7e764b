//! Servers that do not train as the terms say. Each model is proved afresh, with true losses that meet the terms.
//!
//! `tests/removals/training-*.patch` take the defences out, and then the attacks succeed.

use ndarray::{Array2, Axis, concatenate};
use veridl_dnn::{Labels, Position, Recipe, Rows, Schedule, Tensors, Trainer};
use veridl_verify::zk::matrices::matrices;
use veridl_verify::{Claim, Reason};

use super::forger::{Forger, Stride, model_of, moved, stopped};
use super::jobs::{from_given_weights, small, small_options, small_rows};
use crate::tests::fixture::{Case, assert_stopped, resealed};
use crate::zk::steps::take;
use crate::zk::tests::cheat::edit;

/// The first step of the second shard.
const JOINT: usize = 4;
const LAST: usize = 8;

type Plot = fn(usize, &mut Stride);

/// The run, which must end in other weights than the honest one, with every cell in range and the signed batches.
fn run(case: &Case, plot: impl Fn(usize, &mut Stride)) -> Forger {
    let forger = Forger::train(case, plot).with_signed_batches();
    assert!(forger.case.model != case.model && forger.broken().is_empty());
    forger
}

fn run_all<const N: usize>(plots: [Plot; N]) -> [Forger; N] {
    let case = small();
    plots.map(|plot| run(&case, plot))
}

fn as_step(stride: &mut Stride, step: usize) {
    (stride.from.step, stride.batch) = (step, stride.schedule.batch(step));
}

/// Moves the weights that a step starts from.
fn jump(stride: &mut Stride, change: impl FnOnce(&mut [Tensors<i32>])) {
    stride.from.model = moved(&stride.from.model, change);
}

#[test]
fn the_forger_is_accepted_when_it_does_not_cheat() {
    for case in [small(), from_given_weights()] {
        let forger = Forger::honest(&case).with_signed_batches().with_fitted_remainders();
        assert_eq!((&forger.case.model, forger.stop()), (&case.model, None));
    }
}

#[test]
fn a_skipped_repeated_or_swapped_step() {
    stopped(run_all([
        |step, stride| stride.idle = step == 2,
        |step, stride| stride.idle = step == LAST,
        |step, stride| as_step(stride, if step == 5 { 4 } else { step }),
        |step, stride| as_step(stride, [0, 1, 2, 4, 3, 5, 6, 7, 8][step]),
        // The same batch in two epochs, so only the rates change places.
        |step, stride| as_step(stride, [0, 4, 2, 3, 1, 5, 6, 7, 8][step]),
    ]));
}

#[test]
fn a_run_that_stops_early() {
    stopped(run_all([|step, stride| stride.idle = step >= 3]));
}

#[test]
fn another_rate_momentum_or_decay() {
    let case = small();
    let terms = case.job.terms();
    let recipe = || terms.recipe.clone();
    let others = [
        (Recipe { learning_rate: 0.101, ..recipe() }, 0.875),
        (recipe(), 0.876),
        (recipe(), 0.0),
        (Recipe { weight_decay: 0.0, ..recipe() }, 0.875),
    ];
    stopped(others.map(|(recipe, momentum)| {
        run(&case, |_, stride| stride.schedule = Schedule::new(&recipe, terms.rows, momentum).unwrap())
    }));
}

const JUMPS: [Plot; 4] = [
    |step, stride| jump(stride, |layers| layers[0].weight[[1, 2]] += i32::from(step == JOINT)),
    |step, stride| jump(stride, |layers| layers[1].bias[0] += 9 * i32::from(step == JOINT)),
    // Only the weights of the step before, which the momentum reads.
    |step, stride| {
        stride.from.previous =
            moved(&stride.from.previous, |layers| layers[0].weight[[1, 2]] += 9 * i32::from(step == JOINT))
    },
    // Within a shard.
    |step, stride| jump(stride, |layers| layers[1].weight[[0, 1]] -= i32::from(step == JOINT + 1)),
];

#[test]
fn a_jump_in_either_of_the_weights_at_a_joint() {
    stopped(run_all(JUMPS));
}

#[test]
fn a_remainder_out_of_range() {
    let forgers = run_all(JUMPS).map(Forger::with_fitted_remainders);
    for forger in &forgers {
        let broken = forger.broken();
        assert!(broken.iter().all(|name| name.ends_with("/remainder/limb 1 is in its table")), "{broken:?}");
        assert!(
            forger.clone().without(|name| broken.iter().any(|own| own == name)).passes_its_own_circuits()
        );
    }
    stopped(forgers);
}

/// Jumps by 1 and −1 before some steps, in weights that stand at `[matrix, unit, input]`. Odd matrices are biases.
fn two_jumps(places: [(usize, [usize; 3]); 2]) {
    let case = small();
    stopped([run(&case, |step, stride| {
        for ((_, [matrix, unit, input]), by) in
            places.into_iter().zip([1, -1]).filter(|((at, _), _)| *at == step)
        {
            let mut weights = matrices(&stride.from.model);
            weights[matrix][[unit, input]] += by;
            stride.from.model = model_of(&stride.from.model, &weights);
        }
    })]);
}

#[test]
fn two_jumps_that_would_cancel_over_the_joints() {
    two_jumps([(JOINT, [0, 1, 2]), (2 * JOINT, [0, 1, 2])]);
}

#[test]
fn two_jumps_that_would_cancel_over_the_units() {
    two_jumps([(JOINT, [0, 0, 2]), (JOINT, [0, 1, 2])]);
}

#[test]
fn two_jumps_that_would_cancel_over_the_inputs() {
    two_jumps([(JOINT, [0, 1, 0]), (JOINT, [0, 1, 1])]);
}

#[test]
fn two_jumps_that_would_cancel_over_the_layers() {
    two_jumps([(JOINT, [0, 0, 1]), (JOINT, [2, 0, 1])]);
}

#[test]
fn two_jumps_that_would_cancel_between_a_weight_and_a_bias() {
    two_jumps([(JOINT, [0, 1, 0]), (JOINT, [1, 1, 0])]);
}

/// A tile of the first layer is one unit's three weights and a filler. That has an update of its own, so its
/// remainder cannot make up for a real one.
#[test]
fn a_filler_that_would_cancel_a_remainder() {
    let mut forger = Forger::honest(&small());
    assert_eq!(forger.circuits.steps.as_ref().unwrap().parameters[0].tiles.bits, [0, 2]);
    forger.edits = [(2, -1), (3, 1)]
        .map(|(row, by)| edit("step/layers.0.weight/remainder/limb 0", by).in_row(row))
        .into();
    assert!(forger.broken().is_empty());
    stopped([forger]);
}

/// An honest run from a W0 whose first weight is one more.
fn from_other_weights(case: &Case) -> Forger {
    run(case, |step, stride| {
        if step == 0 {
            jump(stride, |layers| layers[0].weight[[0, 0]] += 1);
            stride.from.previous = stride.from.model.clone();
        }
    })
}

#[test]
fn other_first_weights() {
    stopped([small(), from_given_weights()].iter().map(from_other_weights));
}

#[test]
fn other_first_weights_that_the_first_remainder_would_cancel() {
    let mut forger = from_other_weights(&small());
    forger.taken[0].remainders[0][[0, 0]] += 1;
    assert!(forger.broken().is_empty());
    stopped([forger]);
}

#[test]
fn a_start_that_is_already_moving() {
    stopped(run_all([|step, stride| {
        stride.from.previous =
            moved(&stride.from.previous, |layers| layers[0].bias[0] += 9 * i32::from(step == 0))
    }]));
}

#[test]
fn given_weights_that_the_owner_did_not_commit_to() {
    let mut case = from_given_weights();
    case.job.data.initial_model = moved(&case.job.data.initial_model, |layers| layers[1].bias[0] += 1);
    stopped([Forger::honest(&case)]);
}

#[test]
fn a_model_other_than_the_last_weights() {
    let honest = Forger::honest(&small());
    let changes: [fn(&mut [Tensors<i32>]); 2] =
        [|layers| layers[0].weight[[2, 2]] += 1, |layers| layers[1].bias[0] -= 1];
    stopped(changes.map(|change| Forger { case: honest.case.with_layers(change), ..honest.clone() }));
}

#[test]
fn a_step_on_another_batch() {
    let case = small();
    let rows = case.job.rows();
    let relabelled = Rows::new(
        rows.inputs().to_owned(),
        Labels::Values((0..10).map(|row| rows.labels().get(row) + 99 * i32::from(row == 9)).collect()),
    );
    let forgers = [
        Forger::train(&case, |step, stride| {
            stride.batch = stride.schedule.batch(if step == 4 { 3 } else { step })
        }),
        // Two steps read each other's, so that every row is read as often as it should be.
        Forger::train(&case, |step, stride| {
            stride.batch = stride.schedule.batch([1, 0, 2, 3, 4, 5, 6, 7, 8][step])
        }),
        // Two rows change places between batches, in every epoch.
        Forger::train_on(&case, rows.select(&[0, 1, 2, 4, 3, 5, 6, 7, 8, 9]), |_, _| ()),
        Forger::train_on(&case, relabelled.unwrap(), |_, _| ()),
    ];
    assert!(forgers.iter().all(|forger| forger.case.model != case.model && forger.broken().is_empty()));
    stopped(forgers);
}

/// A row of zeros is what the owner's padding holds. Through the biases it still has a gradient.
#[test]
fn a_dead_row_that_moves_a_weight() {
    let case = from_given_weights();
    let rows = case.job.rows();
    let inputs = concatenate![Axis(0), rows.inputs(), Array2::zeros((2, 3))];
    let labels =
        Labels::Values((0..12).map(|row| if row < 10 { rows.labels().get(row) } else { 0 }).collect());
    let whole = |_, stride: &mut Stride| stride.batch = stride.batch.start..stride.batch.start + 4;
    let mut forger = Forger::train_on(&case, Rows::new(inputs, labels).unwrap(), whole);
    forger.circuits.plan.shards.iter_mut().for_each(|shard| shard.gaps.clear());
    assert!(forger.case.model != case.model && forger.passes_its_own_circuits());
    stopped([forger]);
}

/// The weights after one more step at the rate 0, in which only the momentum moves them, and that step's cells.
fn coasting() -> Forger {
    let mut forger = Forger::honest(&small());
    let schedule = forger.case.job.terms().schedule().unwrap();
    let previous = model_of(&forger.case.model, &forger.taken[LAST].weights);
    let position = Position { step: LAST + 1, model: forger.case.model.clone(), previous };
    let mut trainer = Trainer::new(schedule, position).unwrap();
    forger.taken.extend(take(&mut trainer, &forger.rows, &[schedule.batch(LAST + 1)]).unwrap());
    assert_ne!(*trainer.model(), forger.case.model);
    forger.case.model = trainer.model().clone();
    forger
}

#[test]
fn a_dead_step_that_moves_a_weight() {
    stopped([coasting()]);
}

#[test]
fn a_dead_step_with_cells_of_its_own() {
    let mut forger = coasting();
    let last = &mut forger.circuits.plan.shards[2];
    last.rows.end = last.rows.start + last.height;
    assert!(forger.taken.len() * 4 == last.rows.end && forger.broken().is_empty());
    stopped([forger]);
}

/// All of a job but its claim or its epochs, signed by the same owner under the same id.
fn sibling(case: &Case, change: impl FnOnce(&mut crate::SetupOptions)) -> Case {
    let mut options = small_options();
    options.job_id = Some(case.job.terms().job_id);
    change(&mut options);
    Case::signed_by(case.key.clone(), small_rows(), &options)
}

#[test]
fn a_proof_of_convergence_or_of_a_shorter_run() {
    let case = small();
    let shorter = sibling(&case, |options| options.epochs = Some(2)).trained().unwrap();
    let weaker = sibling(&case, |options| {
        (options.claim, options.epochs, options.momentum) = (Claim::Convergence, None, None)
    });
    for other in [shorter, Case { model: case.model.clone(), ..weaker }] {
        let proof = other.proof();
        assert!(other.verify(&proof).is_accepted());
        // The server can give it the header that the job calls for, too.
        let relabelled = resealed(&proof, |file| file[12] = 2);
        let offer =
            |proof: Vec<u8>| case.verify_files(&other.model_file(), &proof, &Default::default()).unwrap();
        assert_stopped([proof, relabelled].map(|proof| offer(proof).reason()), Reason::Proof);
    }
}
