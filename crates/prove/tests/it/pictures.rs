//! The defaults for pictures.

use ndarray::Array2;
use veridl_dnn::{Architecture, Labels, Model, Position, Recipe, Rows, Schedule, Shape, Task, Trainer, loss};
use veridl_prove::SetupOptions;
use veridl_prove::defaults::{self, Open, Start, TrialFault, fixed_steps, pictures};
use veridl_verify::{Claim, Scheme};

use crate::support::{Random, every_convolutional_kind, every_kind, labelled};

fn options(picture: &str) -> SetupOptions {
    let mut options = SetupOptions::default();
    (options.picture, options.seed) = (Some(picture.parse().unwrap()), Some(1));
    options
}

/// Pictures of two classes, with every pixel at −1 or 1.
fn noise(options: &SetupOptions, count: usize) -> Rows {
    let mut random = Random::new(1);
    let pixel = || [-1 << 16, 1 << 16][random.below(2)];
    let inputs = Array2::from_shape_simple_fn((count, options.picture.unwrap().values()), pixel);
    Rows::new(inputs, Labels::Classes((0..count as u32).map(|row| row % 2).collect())).unwrap()
}

#[test]
fn the_layers_follow_the_shape() {
    for (picture, layers) in [
        ("1x8x8", "conv12:3:p1,pool,conv24:3:p1,pool,64"),
        ("1x28x28", "conv12:4:s2:p1,pool,conv24:3:p2,pool,64"),
        ("3x32x32", "conv12:4:s2:p1,pool,conv24:3:p1,pool,64"),
        ("3x224x224", "conv8:7:s5:p2,conv12:5:s3:p3,pool,conv24:3:p1,pool,64"),
        ("6x1x128", "conv12:1x4:s1x2:p0x1,pool:1x2,conv24:1x3:p0x1,pool:1x2,64"),
        ("3x3x5", "32,32"),
        ("60000x4x4", "conv12:3:p1,pool,conv24:3:p1,64"),
    ] {
        let options = options(picture);
        assert_eq!(options.architecture(&noise(&options, 2)).layers().to_string(), layers, "{picture}");
    }
}

#[test]
fn any_shape_gets_few_sums_and_loses_no_pixel() {
    let sides = || (1..70).chain([100, 224, 257, 500, 1000, 5000, 1 << 20]);
    let shapes = sides().flat_map(|height| sides().map(move |width| Shape { channels: 1, height, width }));
    for picture in shapes.filter(|picture| (16..=1 << 20).contains(&picture.values())) {
        let layers = pictures::layers(picture, 3).unwrap().to_string();
        let architecture = every_convolutional_kind(&picture.to_string(), &layers).remove(0);
        assert_eq!(architecture.validate(), Ok(()), "{picture}: {layers}");
        let network = architecture.network();
        assert!(network.units() < 30_000 && network.entries() < 100_000, "{picture}: {layers}");
        for slide in network.maps().flat_map(|map| [map.windows.down, map.windows.across]) {
            let end = slide.start + ((slide.outputs - 1) * slide.stride + slide.kernel) as i64;
            assert!(end >= slide.inputs as i64, "{picture}: {layers}");
        }
    }
}

#[test]
fn an_option_that_needs_the_losses_is_refused_beside_the_default_network() {
    let changes: [fn(&mut SetupOptions); 4] = [
        |options| options.claim = Claim::Convergence,
        |options| options.scheme = Scheme::Pairing,
        |options| options.max_loss = Some(0.5),
        |options| options.threshold = Some(0.5),
    ];
    for change in changes {
        let mut options = options("1x8x8");
        change(&mut options);
        let key = veridl_core::keys::SecretKey::generate().unwrap().public_key();
        let settled =
            veridl_prove::settle(noise(&options, 2), &options, [0; 32], &key, veridl_verify::SILENT);
        assert!(settled.is_err_and(|refusal| refusal.to_string().contains("with a convolution")));
    }
}

#[test]
fn the_schedule_follows_the_count_and_the_size() {
    let terms = |picture: &str, count: usize| {
        let options = options(picture);
        let architecture = options.architecture(&noise(&options, 2));
        let batch_size = pictures::batch_size(&architecture, count);
        (
            batch_size,
            pictures::epochs(Task::Classify, count, batch_size),
            defaults::weight_decay(&architecture, count),
        )
    };
    assert_eq!(terms("3x32x32", 100), (16, 58, 0.0047));
    assert_eq!(terms("3x32x32", 10_000), (64, 10, 0.0047));
    assert_eq!(terms("1x28x28", 60_000), (64, 5, 0.00068));
    assert_eq!(terms("3x224x224", 10_000), (32, 5, 0.0047));
    assert_eq!(terms("1x1024x1024", 1000), (8, 12, 0.0047));
}

#[test]
fn the_rate_looks_at_channels_and_not_at_single_pixels() {
    let options = options("1x16x16");
    let rate = |pixel: fn(usize) -> i32| {
        let inputs = Array2::from_shape_fn((640, 256), |(_, column)| pixel(column) << 16);
        let rows = Rows::new(inputs, noise(&options, 640).labels().clone()).unwrap();
        options.recipe(&rows).unwrap().learning_rate
    };
    // Each pixel is a constant, which would call for a far lower rate in a table.
    assert_eq!(rate(|column| if column % 16 == 0 { 4 } else { 0 }), 0.022);
    assert_eq!(rate(|column| column as i32), 1e-5);
}

/// Smooth waves, so that neighbouring pixels are nearly one column. The label is the wave's height.
fn waves(architecture: &Architecture) -> Rows {
    let mut random = Random::new(5);
    let mut inputs = Array2::zeros((96, 64));
    for mut picture in inputs.rows_mut() {
        let (height, phase) = (random.normal(), random.normal());
        for (pixel, value) in picture.indexed_iter_mut() {
            *value = height + 0.5 * (phase + pixel as f64 / 9.0).sin() + 0.2 * random.normal();
        }
    }
    labelled(architecture, &inputs, |pixels| pixels.iter().sum::<f64>() / 64.0)
}

#[test]
fn every_kind_of_network_learns_at_the_rate_of_the_rule() {
    for kind in every_kind(64, &[]) {
        let (mut options, rows) = (options("1x8x8"), waves(&kind));
        (options.activation, options.loss) = (Some(kind.activation), Some(kind.loss));
        options.epochs = Some(20);
        let mut recipe = options.recipe(&rows).unwrap();
        assert_eq!(options.measure(&mut recipe, &rows), Ok(None));

        let schedule = Schedule::new(&recipe, rows.count(), fixed_steps::MOMENTUM).unwrap();
        let initial = Model::from_seed(&recipe.architecture, 1).unwrap();
        let mut trainer = Trainer::new(schedule, Position::start(&initial)).unwrap();
        (0..schedule.steps()).for_each(|_| _ = trainer.step(&rows).unwrap());
        let constant = defaults::max_loss(&kind, &rows).unwrap().constant;
        let share = loss(trainer.model(), &rows).unwrap().to_f64() / constant;
        assert!(share < 0.5, "{kind:?}: {share}");
    }
}

#[test]
fn the_trial_lowers_a_rate_that_diverges_and_refuses_no_job_for_its_loss() {
    let (mut options, rows) = (options("1x8x8"), waves(&every_kind(64, &[]).remove(2)));
    options.epochs = Some(2);
    let by_rule = options.recipe(&rows).unwrap();
    let initial = Model::from_seed(&by_rule.architecture, 1).unwrap();
    let start =
        Start { rows: &rows, initial: &initial, momentum: Some(fixed_steps::MOMENTUM), has_losses: false };
    let tried = |learning_rate, is_open| {
        let mut recipe = Recipe { learning_rate, threshold: 0.0, ..by_rule.clone() };
        let open = Open { learning_rate: is_open, weight_decay: true, threshold: true, max_loss: None };
        defaults::try_out(&mut recipe, start, open).unwrap().map(|()| recipe.learning_rate)
    };
    assert_eq!(tried(by_rule.learning_rate, true), Ok(by_rule.learning_rate));
    assert!(matches!(tried(2.2, false).unwrap_err().fault, TrialFault::Diverged { .. }));
    assert!(tried(2.2, true).unwrap() < 0.5);
    // A step this small learns nothing, which is the owner's affair.
    assert_eq!(tried(1e-9, false), Ok(1e-9));
}
