//! The default terms.

use ndarray::Array2;
use veridl_dnn::{
    Activation, Architecture, Labels, Loss, Model, Position, Recipe, Rows, Schedule, Stop, Task, Trainer,
    evaluate, loss, score_sum,
};
use veridl_prove::SetupOptions;
use veridl_prove::defaults::{self, fixed_steps};
use veridl_verify::Claim;

use crate::support::{Random, bent, classifier, every_kind, labelled, on_threads, regression, run, table};

/// What setup gives this network under the claim `convergence`, before any trial.
pub fn default_recipe(architecture: Architecture, rows: &Rows, seed: u64) -> Recipe {
    let mut options = SetupOptions::default();
    options.claim = Claim::Convergence;
    options.hidden = Some(architecture.hidden.clone());
    options.activation = Some(architecture.activation);
    options.loss = Some(architecture.loss);
    options.classes = Some(architecture.outputs);
    options.seed = Some(seed);
    let mut recipe = options.recipe(rows).unwrap();
    assert_eq!(recipe.architecture, architecture);
    options.measure(&mut recipe, rows).unwrap();
    recipe
}

#[test]
fn an_honest_server_meets_them_with_every_kind_of_network() {
    type Target = fn(&[f64]) -> f64;
    // A linear model is fair on the first, perfect on the second and useless on the third.
    let targets: [Target; 3] = [bent, |x| x[0] - x[1], |x| x[0] * x[1]];
    for kind in every_kind(3, &[]) {
        let architecture = Architecture { hidden: defaults::hidden(200, 3, kind.outputs), ..kind };
        for (case, target) in targets.into_iter().enumerate() {
            let rows = table(&architecture, 200, target);
            let (outcome, _) = run(&default_recipe(architecture.clone(), &rows, 1), &rows);
            assert_eq!((outcome.stop, outcome.missed), (Stop::Converged, None), "{case}: {architecture:?}");
        }
    }
}

#[test]
fn with_nothing_to_learn_the_bound_stays_below_the_constant() {
    let found = |architecture, labels| {
        defaults::max_loss(&architecture, &Rows::new(Array2::zeros((4, 1)), labels).unwrap())
    };
    let classes = Labels::Classes(vec![0, 0, 1, 2]);
    let entropy = Architecture { loss: Loss::CrossEntropy, ..classifier(1, &[]) };
    let cases = [
        (found(classifier(1, &[]), classes.clone()), 0.3125, 0.27),
        (found(entropy, classes), 1.5 * 2f64.ln(), 0.91),
        (found(regression(1, &[]), Labels::Values(vec![0, 0, 0, 4 << 16])), 1.5, 1.3),
    ];
    for (found, constant, bound) in cases {
        let found = found.unwrap();
        assert!(
            (found.constant - constant).abs() < 1e-15 && (found.linear - constant).abs() < 1e-4,
            "{found:?}"
        );
        assert_eq!(found.bound, bound);
    }
    assert!(
        found(regression(1, &[]), Labels::Values(vec![7; 4])).unwrap_err().to_string().contains("same label")
    );
}

#[test]
fn the_bound_is_a_quarter_of_the_way_up_from_a_linear_fit_at_any_scale() {
    let architecture = regression(3, &[8]);
    for scale in [1.0, 1000.0] {
        let mut random = Random::new(1);
        let inputs = Array2::from_shape_simple_fn((500, 3), || scale * random.normal());
        let rows = labelled(&architecture, &inputs, |x| (x[0] - 2.0 * x[1]) / scale + 3.0);
        let found = defaults::max_loss(&architecture, &rows).unwrap();
        let target = 0.75 * found.linear + 0.25 * found.constant;
        assert!(found.linear < 0.01 * found.constant, "{found:?}");
        assert!((target..target * 1.25).contains(&found.bound), "{found:?}");
    }
}

/// The network that `setup` picks. One output is a regression.
pub fn network(count: usize, inputs: usize, outputs: usize) -> Architecture {
    let hidden = defaults::hidden(count, inputs, outputs);
    match outputs {
        1 => regression(inputs, &hidden),
        _ => Architecture { outputs, loss: Loss::CrossEntropy, ..classifier(inputs, &hidden) },
    }
}

/// The models of both claims, which must meet their default terms.
pub fn honest_models(recipe: &Recipe, rows: &Rows) -> [Model; 2] {
    let (outcome, _) = run(recipe, rows);
    assert_eq!(outcome.missed, None, "{recipe:?}");

    let recipe = with_fixed_steps(recipe, rows);
    let model = followed(&recipe, rows);
    let end = evaluate(&model, rows, recipe.learning_rate, recipe.weight_decay).unwrap();
    assert_eq!(recipe.missed(end.e1, end.e2), None, "{recipe:?}");
    [outcome.last.model, model]
}

/// The recipe with the rules of `training` in the place of those of `convergence`.
pub fn with_fixed_steps(recipe: &Recipe, rows: &Rows) -> Recipe {
    let (architecture, batch_size) = (&recipe.architecture, fixed_steps::batch_size(rows.count()));
    Recipe {
        learning_rate: fixed_steps::learning_rate(architecture, rows, batch_size),
        threshold: fixed_steps::threshold(rows),
        batch_size,
        max_epochs: fixed_steps::epochs(architecture.task, rows.count(), batch_size),
        ..recipe.clone()
    }
}

/// The model at the end of the recipe's schedule.
pub fn followed(recipe: &Recipe, rows: &Rows) -> Model {
    let schedule = Schedule::new(recipe, rows.count(), fixed_steps::MOMENTUM).unwrap();
    let start = Position::start(&Model::from_seed(&recipe.architecture, recipe.seed).unwrap());
    let mut trainer = Trainer::new(schedule, start).unwrap();
    (0..schedule.steps()).try_for_each(|_| trainer.step(rows).map(drop)).unwrap();
    trainer.model().clone()
}

fn untrained_loss(recipe: &Recipe, rows: &Rows) -> f64 {
    loss(&Model::from_seed(&recipe.architecture, recipe.seed).unwrap(), rows).unwrap().to_f64()
}

pub fn constant_loss(recipe: &Recipe, rows: &Rows) -> f64 {
    defaults::max_loss(&recipe.architecture, rows).unwrap().constant
}

/// Default terms that refuse W0 and every constant answer.
pub fn demanding_recipe(architecture: Architecture, rows: &Rows, seed: u64) -> Recipe {
    let recipe = default_recipe(architecture, rows, seed);
    let refused = untrained_loss(&recipe, rows).min(constant_loss(&recipe, rows));
    assert!(recipe.max_loss < refused, "{refused} meets {recipe:?}");
    recipe
}

/// Normal inputs, of which the first explains this share of the label's variance.
fn noisy(architecture: &Architecture, count: usize, share: f64, seed: u64) -> Rows {
    with_noise(architecture, count, share, seed, |random| {
        (0..architecture.inputs).map(|_| random.normal()).collect()
    })
}

fn with_noise(
    architecture: &Architecture,
    count: usize,
    share: f64,
    seed: u64,
    draw: impl Fn(&mut Random) -> Vec<f64>,
) -> Rows {
    let mut random = Random::new(seed);
    let cells = (0..count).flat_map(|_| draw(&mut random)).collect();
    let inputs = Array2::from_shape_vec((count, architecture.inputs), cells).unwrap();
    let random = std::cell::RefCell::new(random);
    labelled(architecture, &inputs, |x| {
        share.sqrt() * x[0] + (1.0 - share).sqrt() * random.borrow_mut().normal()
    })
}

#[test]
fn noisy_tables_of_categories_meet_terms_that_refuse_w0_and_a_constant() {
    for (seed, count, categories, outputs) in
        [(1, 130, 9, 3), (2, 300, 30, 1), (3, 450, 14, 3), (4, 200, 20, 1)]
    {
        let architecture = network(count, 1 + 3 * categories, outputs);
        let rows = with_noise(&architecture, count, 0.15, seed, |random| {
            let mut row = vec![0.0; architecture.inputs];
            row[0] = random.normal();
            (0..3).for_each(|column| row[1 + column * categories + random.below(categories)] = 1.0);
            row
        });
        honest_models(&demanding_recipe(architecture, &rows, seed), &rows);
    }
}

#[test]
fn noise_gets_more_decay_than_a_clean_label_on_any_number_of_threads() {
    let architecture = network(250, 8, 1);
    let by_rule = defaults::weight_decay(&architecture, 250);
    let recipe = |share| default_recipe(architecture.clone(), &noisy(&architecture, 250, share, 5), 1);
    let (clean, blurred) = (recipe(1.0), on_threads(1, || recipe(0.4)));
    assert!(clean.weight_decay.max(by_rule) < blurred.weight_decay, "{clean:?}, {blurred:?}");
    assert_eq!(on_threads(3, || recipe(0.4)), blurred);
}

#[test]
fn a_rare_class_meets_the_terms_of_either_loss_and_the_default_beats_a_constant() {
    // Uniform inputs leave the rare rows no tail to stand out in.
    let mut random = Random::new(6);
    let inputs = Array2::from_shape_simple_fn((600, 3), || random.below(226_000) as i32 - 113_000);
    let mut heights = inputs.column(1).to_vec();
    heights.sort_unstable();
    let classes = inputs.column(1).iter().map(|&height| u32::from(height >= heights[590])).collect();
    let rows = Rows::new(inputs, Labels::Classes(classes)).unwrap();
    let models =
        |loss| honest_models(&demanding_recipe(Architecture { loss, ..network(600, 3, 2) }, &rows, 1), &rows);
    models(Loss::Mse);
    for model in models(Loss::CrossEntropy) {
        // Always answering the usual class gets 590 right.
        assert!(score_sum(&model, &rows).unwrap() > 590);
    }
}

#[test]
fn thirty_classes_are_told_apart_on_new_rows() {
    let mut random = Random::new(8);
    let centres = Array2::from_shape_simple_fn((30, 6), || random.normal());
    let [rows, test] = [300, 300].map(|count| {
        let cell = |(row, column)| ((centres[(row % 30, column)] + 0.2 * random.normal()) * 65536.0) as i32;
        let classes = Labels::Classes((0..count as u32).map(|row| row % 30).collect());
        Rows::new(Array2::from_shape_fn((count, 6), cell), classes).unwrap()
    });
    for model in honest_models(&demanding_recipe(network(300, 6, 30), &rows, 1), &rows) {
        assert!(score_sum(&model, &test).unwrap() >= 285);
    }
}

#[test]
fn a_table_with_nothing_to_learn_meets_its_terms() {
    let architecture = network(3000, 1, 1);
    let rows = noisy(&architecture, 3000, 0.0, 9);
    let recipe = default_recipe(architecture, &rows, 1);
    assert!((1.05..1.32).contains(&(recipe.max_loss / constant_loss(&recipe, &rows))), "{recipe:?}");
    honest_models(&recipe, &rows);
}

#[test]
fn noise_that_a_network_learns_by_heart_is_nothing_to_learn() {
    let architecture = network(300, 2, 3);
    let asks_nothing = |&seed: &u64| {
        let rows = noisy(&architecture, 300, 0.0, seed);
        let recipe = default_recipe(architecture.clone(), &rows, 1);
        recipe.max_loss > constant_loss(&recipe, &rows)
    };
    assert_eq!((1..=3).filter(asks_nothing).count(), 3);
}

#[test]
fn a_recipe_that_cannot_learn_does_not_let_a_constant_pass() {
    // No linear model sees this label, and no network under this decay.
    let architecture = Architecture { activation: Activation::Sigmoid, ..regression(2, &[4]) };
    let rows = table(&architecture, 300, |x| x[0] * x[1]);
    let mut recipe = Recipe { weight_decay: 1.0, ..default_recipe(architecture, &rows, 1) };
    let found = defaults::measure(&mut recipe, &rows, 1.0..=1.0, usize::MAX).unwrap();
    assert!(found.linear > 0.95 * found.constant && found.bound < found.constant, "{found:?}");
    assert_eq!((recipe.weight_decay, recipe.max_loss), (1.0, found.bound));
}

#[test]
fn first_weights_that_beat_a_constant_by_luck_are_refused_too() {
    let architecture = regression(1, &[8]);
    let rows = noisy(&architecture, 200, 0.5, 10);
    let recipe = demanding_recipe(architecture.clone(), &rows, 1);
    let is_lucky = |&seed: &u64| {
        let untrained = untrained_loss(&Recipe { seed, ..recipe.clone() }, &rows);
        (0.92 * recipe.max_loss..recipe.max_loss).contains(&untrained)
    };
    let seed = (0..1000).find(is_lucky).unwrap();
    honest_models(&demanding_recipe(architecture, &rows, seed), &rows);
}

#[test]
fn the_defaults_are_those_of_the_docs() {
    assert_eq!(
        [1, 120, 230, 240, 479, 480, 1 << 20].map(fixed_steps::batch_size),
        [16, 16, 16, 32, 32, 64, 64]
    );
    let epochs = |task, rows| fixed_steps::epochs(task, rows, 64);
    assert_eq!([640, 1 << 20].map(|rows| epochs(Task::Classify, rows)), [200, 5]);
    assert_eq!([640, 6400, 12_800, 1 << 20].map(|rows| epochs(Task::Regress, rows)), [400, 100, 60, 5]);

    // Every input is `value` in two rows of twenty, with either sign, and else 0.
    let rates = |inputs, value: f64, hidden: &[usize], batch_size| -> Vec<f64> {
        let cell = |(row, _)| [value, -value].get(row).copied().unwrap_or(0.0);
        let rate = |architecture: Architecture| {
            let rows = labelled(&architecture, &Array2::from_shape_fn((20, inputs), cell), bent);
            fixed_steps::learning_rate(&architecture, &rows, batch_size)
        };
        every_kind(inputs, hidden).into_iter().take(6).map(rate).collect()
    };
    assert_eq!(rates(64, 3.0, &[32], 16), [0.1, 0.022, 0.015, 0.1, 0.022, 0.015]);
    assert_eq!(rates(64, 1.0, &[64], 64), [0.1, 0.1, 0.1, 0.1, 0.1, 0.022]);
    assert_eq!(rates(50, 3.0, &[], 64)[2], 0.0022);
}
