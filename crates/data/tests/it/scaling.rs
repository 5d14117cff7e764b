//! The three scales, and values that would wreck training.

use veridl_data::{Options, ReadOptions, Scale, Score};
use veridl_dnn::Activation;

use crate::models::trained;
use crate::support::*;

fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt())
}

fn normal(row: usize, stream: u64) -> f64 {
    (-2.0 * (1.0 - noise(row, stream)).ln()).sqrt() * (std::f64::consts::TAU * noise(row, stream + 99)).cos()
}

fn r2(training: &str, test: &str, options: &Options) -> f64 {
    r2_within(None, training, test, options)
}

fn r2_within(max_epochs: Option<usize>, training: &str, test: &str, options: &Options) -> f64 {
    let mut prepared = read_with(training, options);
    let model = trained(&mut prepared, Activation::Relu, max_epochs);
    let predictions =
        veridl_data::predict(test.as_bytes(), &ReadOptions::default(), &prepared.schema, &model);
    let Some(Score::Fit { r2: Some(r2), .. }) = predictions.unwrap().score() else { panic!("no score") };
    r2
}

#[test]
fn none_leaves_every_column_in_its_place() {
    let file =
        table("id,same,zip,x,y", 40, |row| format!("{row},7,0{},-{row}.25,{}.5", 1000 + row % 3, 300 * row));
    let prepared = read_with(file, &scaled(Scale::None));
    let row: Vec<_> = (0..prepared.rows.features()).map(|index| input(&prepared, index)[38]).collect();
    assert_eq!(row, [38.0, 7.0, 1002.0, -38.25]);
    assert_eq!(targets(&prepared)[38], 11_400.5);
    assert_eq!(input(&read_with("blank,id,y\n,1,a\n,2,b\n,3,a\n", &scaled(Scale::None)), 1), [1.0, 2.0, 3.0]);
    assert_eq!(input(&read_with("x,y\n1,a\n,b\n4,a\n", &scaled(Scale::None)), 0), [1.0, 2.5, 4.0]);
}

#[test]
fn standard_gives_mean_0_and_deviation_1_at_any_size() {
    for (offset, size) in [(0.0, 1.0), (1e12, 1.0), (0.0, 1e-200), (-5e200, 1e200)] {
        let value = |row, stream| offset + size * normal(row, stream);
        let prepared = read(table("x,y", 200, |row| format!("{:e},{:e}", value(row, 0), value(row, 1))));
        for (mean, deviation) in [moments(&input(&prepared, 0)), moments(&targets(&prepared))] {
            assert!(mean.abs() < 1e-3 && (deviation - 1.0).abs() < 1e-3, "{size}: {mean} {deviation}");
        }
    }
}

#[test]
fn minmax_is_per_column_and_keeps_dark_pixels() {
    let pixel = |row: usize| if row == 0 { 255 } else { usize::from(row < 9) };
    let file = table("a,b,dark,y", 40, |row| format!("{},{},0,{}", pixel(row), 10 + row % 5, row % 2));
    let prepared = read_with(file, &scaled(Scale::MinMax));
    assert_eq!(input(&prepared, 0)[..2], [1.0, 257.0 / 65536.0]);
    assert_eq!(input(&prepared, 1)[..5], [0.0, 0.25, 0.5, 0.75, 1.0]);
    assert_eq!(input(&prepared, 2), [0.0; 40]);
}

#[test]
fn a_sparse_column_keeps_its_values_apart() {
    let amount = |row: usize| if row.is_multiple_of(25) { 100 * row } else { 0 };
    let values = input(&read(table("x,y", 500, |row| format!("{},{}", amount(row), row % 2))), 0);
    assert!(values.iter().step_by(25).is_sorted_by(|a, b| a < b));
}

#[test]
fn wild_features_do_not_flatten_the_rest() {
    let file = |wild: bool| {
        table("a,b,y", 400, |row| {
            let (a, b) = (normal(row, 0), normal(row, 1));
            format!("{},{b},{}", if wild && row % 100 == 7 { 1e15 } else { a }, 2.0 * a - b)
        })
    };
    for scale in [Scale::Standard, Scale::MinMax] {
        let mut prepared = read_with(file(true), &scaled(scale));
        assert!(input(&prepared, 0).iter().all(|value| value.abs() <= 10.0));
        assert_noted(&prepared.notes, &["cut back", "4 in \"a\""]);
        assert_noted(predict(&mut prepared, "a,b\n-1e300,0\n").notes(), &["\"a\": 1 value cut back"]);
        assert!(r2(&file(true), &file(false), &scaled(scale)) > 0.8, "{scale}");
    }
}

#[test]
fn a_long_tailed_label_is_learnt_and_answered_in_its_own_units() {
    for width in [1.0, 2.0] {
        let file = table("a,y", 500, |row| {
            format!("{},{}", normal(row, 0), 1000.0 * (width * normal(row, 0)).exp())
        });
        assert!(r2(&file, &file, &Options::default()) > 0.8, "{width}");
    }
}

#[test]
fn one_absurd_label_does_not_flatten_the_rest() {
    let file = table("a,y", 500, |row| format!("{},{}", normal(row, 0), 50.0 + 5.0 * normal(row, 0)));
    let spoilt = format!("{file}0.1,1e12\n");
    assert_noted(&read(&spoilt).notes, &["label", "1 value far from the rest"]);
    // No model meets the label that was cut back, so the training loss stays high.
    assert!(r2_within(Some(100), &spoilt, &file, &Default::default()) > 0.9);
}

#[test]
fn a_tail_that_the_label_follows_is_not_cut() {
    for power in [0.6, 1.0] {
        let line = |row| {
            let size = 20.0 / (noise(row, 0) + 1e-3).powf(power) - 19.0;
            format!("{size:.2},{:.2},{:.2}", noise(row, 1), 3.0 * size * (0.98 + 0.04 * noise(row, 2)))
        };
        let file = table("size,other,y", 400, line);
        assert_not_noted(&read(&file).notes, "cut back");
        assert!(r2(&file, &file, &Options::default()) > 0.98, "{power}");
        // A slip in either column is still cut.
        let notes = read(format!("{file}1e9,0.5,60\n20,0.5,-1e9\n")).notes;
        assert_noted(&notes, &["cut back", "1 in \"size\""]);
        assert_noted(&notes, &["cut back for training: line 403"]);
    }
}
