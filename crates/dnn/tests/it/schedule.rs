//! A training of fixed steps: its schedule, and its trainer against the plain arithmetic.

use proptest::prelude::*;
use veridl_core::fixed::round_shift;
use veridl_dnn::{
    Architecture, Error, Model, Position, Quantity, Recipe, Rows, Schedule, Tensors, Trainer, UpdateRule,
};

use crate::support::{
    Random, bent, cases, classifier, every_convolutional_kind, every_kind, on_threads, regression, table,
};
use crate::twin;

fn recipe(architecture: &Architecture, learning_rate: f64, batch_size: usize, epochs: usize) -> Recipe {
    let (architecture, max_epochs) = (architecture.clone(), epochs);
    Recipe {
        architecture,
        learning_rate,
        weight_decay: 0.01,
        threshold: 1.0,
        max_loss: 1.0,
        batch_size,
        max_epochs,
        seed: 1,
    }
}

fn schedule(learning_rate: f64, rows: usize, batch_size: usize, epochs: usize) -> Schedule {
    Schedule::new(&recipe(&classifier(2, &[]), learning_rate, batch_size, epochs), rows, 0.875).unwrap()
}

#[test]
fn the_rate_warms_up_for_a_tenth_of_the_steps_and_then_falls_in_a_line() {
    for steps in [2, 9, 10, 11, 2000] {
        let (schedule, warm_up) = (schedule(0.1, 1, 1, steps), steps.div_ceil(10));
        for step in 0..steps {
            let share = f64::min(
                (step + 1) as f64 / warm_up as f64,
                (steps - step) as f64 / (steps - warm_up) as f64,
            );
            assert_eq!(schedule.learning_rate(step), 0.1 * share, "step {step} of {steps}");
        }
    }
    assert_eq!(schedule(0.1, 1, 1, 1).learning_rate(0), 0.1);
}

#[test]
fn the_shift_is_the_first_that_brings_the_peak_to_16() {
    let peak = |rate, batch_size| {
        let UpdateRule { rate, shift, .. } = schedule(rate, 1, batch_size, 1).step(0);
        (rate, shift)
    };
    assert_eq!([256, 512].map(|batch_size| peak(0.1, batch_size)), [(26, 24), (52_429, 36)]);
    assert_eq!([15.5, 15.4].map(|multiplier| peak(multiplier / 65_536.0, 1).1), [24, 36]);
    assert_eq!(peak(1e-30, 1), (0, 84));
    // The decay is that of the rounded rate: 26 · 256 / 2^16 · 0.01 · 2^24.
    assert_eq!(
        (schedule(0.1, 1, 256, 1).step(0).decay, schedule(0.1, 1, 256, 1).step(0).momentum),
        (17_039, 7 << 21)
    );
}

#[test]
fn every_epoch_takes_the_rows_in_order_and_ends_in_a_short_batch() {
    let schedule = schedule(0.1, 10, 4, 2);
    assert_eq!(
        (0..schedule.steps()).map(|step| schedule.batch(step)).collect::<Vec<_>>(),
        [0..4, 4..8, 8..10, 0..4, 4..8, 8..10]
    );
}

/// The schedule by `docs/arithmetic.md`, or the step at which a value leaves its range.
fn plainly(schedule: Schedule, rows: &Rows, initial: &Model) -> Result<Model, usize> {
    let (mut before, mut now) = (initial.clone(), initial.clone());
    for step in 0..schedule.steps() {
        let batch = rows.select(&schedule.batch(step).collect::<Vec<_>>());
        let (gradient, UpdateRule { rate, decay, shift, .. }) =
            (twin::gradient(&now, &batch).ok_or(step)?, schedule.step(step));
        let mut layers = now.layers().to_vec();
        for ((Tensors { weight, bias }, before), sums) in
            layers.iter_mut().zip(before.layers()).zip(&gradient.layers)
        {
            let weights = weight.iter_mut().zip(&before.weight).zip(&sums.weight).map(|all| (all, decay));
            let biases = bias.iter_mut().zip(&before.bias).zip(&sums.bias).map(|all| (all, 0));
            for (((value, before), sum), decay) in weights.chain(biases) {
                let [old, before] = [*value, *before].map(i128::from);
                let new = old
                    - round_shift(
                        rate * sum + decay * old - schedule.step(0).momentum * (old - before),
                        shift,
                    );
                *value = new.try_into().or(Err(step))?;
            }
        }
        before = std::mem::replace(&mut now, Model::new(initial.architecture(), layers).or(Err(step))?);
    }
    Ok(now)
}

fn follow(schedule: Schedule, rows: &Rows, initial: &Model) -> Result<Model, Error> {
    let mut trainer = Trainer::new(schedule, Position::start(initial))?;
    for step in 0..schedule.steps() {
        trainer.step(rows)?;
        if step % 3 == 0 {
            // A position is all that it carries.
            trainer = Trainer::new(schedule, trainer.position())?;
        }
    }
    Ok(trainer.model().clone())
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_trainer_is_the_plain_arithmetic_on_any_number_of_threads(
        seed: u64, kind in 0..9usize, depth in 0..3usize, batch_bits in 0..11usize, input_bits in 14..24u32,
        rate in prop::sample::select(vec![1e-20, 1e-5, 0.1, 0.1, 30.0]), momentum in 0.0..1.0,
    ) {
        let (mut random, architecture) = (Random::new(seed), &every_kind(4, &[5, 3][..depth])[kind]);
        let count = 1 + random.below(3 << batch_bits);
        let (rows, initial) = (random.rows(architecture, count, input_bits, 17), random.model(architecture, 23));
        let schedule = Schedule::new(&recipe(architecture, rate, 1 << batch_bits, 3), count, momentum).unwrap();
        let followed = on_threads(1, || follow(schedule, &rows, &initial));
        prop_assert_eq!(&followed, &on_threads(3, || follow(schedule, &rows, &initial)));
        let followed = followed.map_err(|error| match error {
            Error::StepDiverged { step, .. } => step,
            other => panic!("{other}"),
        });
        prop_assert_eq!(followed, plainly(schedule, &rows, &initial));
    }
}

#[test]
fn convolutions_are_trained_by_the_plain_arithmetic_too() {
    // The first batch has several chunks, and the last is short of one.
    for architecture in &every_convolutional_kind("2x6x5", "conv3:3:p1,pool,conv2:2:s1x2") {
        let (rows, initial) = (table(architecture, 70, bent), Model::from_seed(architecture, 1).unwrap());
        let schedule = Schedule::new(&recipe(architecture, 0.05, 64, 3), 70, 0.875).unwrap();
        let expected = plainly(schedule, &rows, &initial).unwrap();
        for threads in [1, 3] {
            assert_eq!(on_threads(threads, || follow(schedule, &rows, &initial)).unwrap(), expected);
        }
    }
}

#[test]
fn a_divergence_names_its_step_and_its_value() {
    let architecture = &regression(2, &[]);
    let (rows, initial) = (table(architecture, 20, bent), Model::from_seed(architecture, 1).unwrap());
    let schedule = Schedule::new(&recipe(architecture, 20.0, 16, 10), 20, 0.875).unwrap();
    let error = follow(schedule, &rows, &initial).unwrap_err();
    let Error::StepDiverged { step, steps: 20, cause } = error else { panic!("{error}") };
    assert_eq!((Err(step), cause.quantity), (plainly(schedule, &rows, &initial), Quantity::Weight));
    assert!(
        error.to_string().starts_with(&format!("step {} of 20 diverged: a weight of unit 1", step + 1)),
        "{error}"
    );
}

#[test]
fn rows_that_do_not_fit_are_an_error() {
    let architecture = &classifier(2, &[]);
    let start = Position::start(&Model::from_seed(architecture, 1).unwrap());
    let more_classes = Random::new(1).rows(&Architecture { outputs: 9, ..architecture.clone() }, 8, 16, 0);
    for rows in [
        table(&classifier(3, &[]), 8, bent),
        table(architecture, 7, bent),
        table(&regression(2, &[]), 8, bent),
        more_classes,
    ] {
        let refusal = Trainer::new(schedule(0.1, 8, 8, 1), start.clone()).unwrap().step(&rows);
        assert!(matches!(refusal, Err(Error::Invalid(_))), "{rows:?}");
    }
}
