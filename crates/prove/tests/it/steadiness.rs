//! The default rules on tables of odd shapes, on long ones, and on two that are one label apart.

use ndarray::Array2;
use veridl_dnn::{Labels, Model, Position, Recipe, Rows, Schedule, Trainer, loss};
use veridl_prove::defaults::fixed_steps;

use crate::defaults::{
    constant_loss, default_recipe, demanding_recipe, followed, honest_models, network, with_fixed_steps,
};
use crate::support::{Random, bent, every_kind, labelled};

/// Columns of three categories each, of which the first fills nine cells of ten.
fn mostly_one_category(count: usize, columns: usize) -> Array2<f64> {
    let (mut random, mut inputs) = (Random::new(1), Array2::zeros((count, 3 * columns)));
    for (row, column) in ndarray::indices((count, columns)) {
        inputs[(row, 3 * column + random.below(20).saturating_sub(17))] = 1.0;
    }
    inputs
}

/// Min-max scaled numbers, most of them close to 1.
fn near_the_top(count: usize, columns: usize) -> Array2<f64> {
    let mut random = Random::new(2);
    Array2::from_shape_simple_fn((count, columns), || 1.0 - (random.normal().powi(2) / 9.0).min(1.0))
}

#[test]
fn nearly_constant_inputs_get_a_rate_that_their_units_survive() {
    type Target = fn(&[f64]) -> f64;
    let cases: [(_, Target); 2] = [
        (mostly_one_category(300, 40), |x| 3.0 - x[0] - x[3] - x[6] - 0.6),
        (near_the_top(300, 60), |x| 4.0 * (x[0] + x[1] - 1.8)),
    ];
    let mut dead_at_a_tenth = 0;
    for (inputs, target) in cases {
        for outputs in [1, 3] {
            let architecture = network(300, inputs.ncols(), outputs);
            let rows = labelled(&architecture, &inputs, target);
            let recipe = demanding_recipe(architecture, &rows, 1);
            let share = |model| loss(&model, &rows).unwrap().to_f64() / constant_loss(&recipe, &rows);
            let shares = honest_models(&recipe, &rows).map(share);
            assert!(shares.iter().all(|&share| share < 0.6), "{shares:?}: {recipe:?}");

            let hasty = Recipe { learning_rate: 0.1, ..with_fixed_steps(&recipe, &rows) };
            dead_at_a_tenth += usize::from(share(followed(&hasty, &rows)) > 0.99);
        }
    }
    assert!(dead_at_a_tenth >= 2, "{dead_at_a_tenth}");
}

#[test]
fn a_long_regression_gets_most_of_what_twice_the_steps_would_give() {
    let (architecture, mut random) = (network(12_000, 8, 1), Random::new(3));
    let inputs = Array2::from_shape_simple_fn((12_000, 8), || random.normal());
    let rows = labelled(&architecture, &inputs, |x| 0.7 * x[0] + (3.0 * x[1]).sin() * (3.0 * x[2]).cos());
    let recipe = with_fixed_steps(&default_recipe(architecture, &rows, 1), &rows);
    let explained = |max_epochs| {
        let model = followed(&Recipe { max_epochs, ..recipe.clone() }, &rows);
        1.0 - loss(&model, &rows).unwrap().to_f64() / constant_loss(&recipe, &rows)
    };
    let [third, whole, twice] =
        [recipe.max_epochs / 3, recipe.max_epochs, 2 * recipe.max_epochs].map(explained);
    assert!(whole > third + 0.02 && whole > twice - 0.02, "{third}, {whole}, {twice}");
}

#[test]
fn the_terms_do_not_tell_how_many_rows_are_in_a_rare_class() {
    let mut random = Random::new(4);
    let inputs = Array2::from_shape_simple_fn((500, 4), || (65536.0 * random.normal()) as i32);
    let risks =
        Vec::from_iter(inputs.column(0).iter().map(|&x| f64::from(x) / 65536.0 + 0.6 * random.normal()));
    let terms = |positives: usize| {
        let is_positive = |risk| risks.iter().filter(|&other| other > risk).count() < positives;
        let classes = Labels::Classes(risks.iter().map(|risk| u32::from(is_positive(risk))).collect());
        let recipe = default_recipe(network(500, 4, 2), &Rows::new(inputs.clone(), classes).unwrap(), 1);
        [recipe.learning_rate, recipe.weight_decay, recipe.threshold, recipe.max_loss]
    };
    let signed = Vec::from_iter((24..34).map(terms));
    for term in signed.as_flattened() {
        assert_eq!(format!("{term:.1e}").parse(), Ok(*term));
    }
    assert!(signed.windows(2).filter(|pair| pair[0] != pair[1]).count() <= 2, "{signed:?}");
}

#[test]
fn the_default_rate_holds_on_inputs_that_are_nearly_one_column() {
    let mut random = Random::new(2);
    let shared: Vec<f64> = (0..150).map(|_| random.normal()).collect();
    let inputs = Array2::from_shape_fn((150, 200), |(row, _)| 0.98 * shared[row] + 0.2 * random.normal());
    let mut diverge_at_a_tenth = 0;
    for architecture in [&[][..], &[16], &[16; 4]].into_iter().flat_map(|hidden| every_kind(200, hidden)) {
        let rows = &labelled(&architecture, &inputs, bent);
        let (batch_size, initial) =
            (fixed_steps::batch_size(150), &Model::from_seed(&architecture, 1).unwrap());
        // A fifth of the usual steps, which makes the warm-up the steeper.
        let epochs = fixed_steps::epochs(architecture.task, 150, batch_size) / 5;
        let at = |rate| {
            let recipe = Recipe {
                architecture: architecture.clone(),
                learning_rate: rate,
                weight_decay: 0.01,
                threshold: 1.0,
                max_loss: 1.0,
                batch_size,
                max_epochs: epochs,
                seed: 1,
            };
            let schedule = Schedule::new(&recipe, 150, fixed_steps::MOMENTUM).unwrap();
            let mut trainer = Trainer::new(schedule, Position::start(initial)).unwrap();
            (0..schedule.steps()).try_for_each(|_| trainer.step(rows).map(drop))
        };
        assert_eq!(
            at(fixed_steps::learning_rate(&architecture, rows, batch_size)),
            Ok(()),
            "{architecture:?}"
        );
        diverge_at_a_tenth += usize::from(at(0.1).is_err());
    }
    assert!(diverge_at_a_tenth >= 3, "{diverge_at_a_tenth}");
}
