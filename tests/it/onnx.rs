//! The exported graph, run by ONNX Runtime on raw columns that Python reads for itself.

use std::process::Command;

use veridl::Predictor;
use veridl::data::Onnx;
use veridl_data::{Prepared, ReadOptions, Scale, Schema};
use veridl_dnn::{Activation, Loss, Model};

use crate::models::{self, TABLES, trained};
use crate::support::*;

fn exported(schema: &Schema, model: &Model) -> Onnx {
    Predictor::unverified(schema.clone(), &model.to_safetensors()).unwrap().to_onnx().unwrap()
}

/// A folder for each case, and one run of Python over them all.
struct Cases(tempfile::TempDir);

impl Cases {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn add(&self, name: &str, prepared: &Prepared, model: &Model, file: &[u8]) {
        let folder = self.0.path().join(name.replace('/', "-"));
        std::fs::create_dir(&folder).unwrap();
        let predictions =
            veridl_data::predict(file, &ReadOptions::default(), &prepared.schema, model).unwrap();
        let onnx = exported(&prepared.schema, model);
        assert!(onnx.notes.iter().all(|note| note.contains("days since 1970")), "{name}: {:?}", onnx.notes);
        std::fs::write(folder.join("table"), file).unwrap();
        std::fs::write(folder.join("predictions.csv"), written(&predictions)).unwrap();
        std::fs::write(folder.join("model.onnx"), onnx.bytes).unwrap();
    }

    fn check(self) {
        let python = std::env::var_os("VERIDL_PYTHON").unwrap_or("python3".into());
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/check_onnx.py");
        let folders = std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        assert!(Command::new(python).arg(script).args(folders).status().unwrap().success());
    }
}

#[test]
#[ignore = "needs VERIDL_DATA, and Python with onnx and onnxruntime"]
fn onnx_runtime_agrees_on_every_public_table() {
    let cases = Cases::new();
    for ((name, label, rows, ..), &activation) in TABLES.into_iter().zip(Activation::ALL.iter().cycle()) {
        let mut prepared = models::load(name, label);
        let model = trained(&mut prepared, activation, Some(200_000 / rows));
        cases.add(name, &prepared, &model, &std::fs::read(models::path(name)).unwrap());
    }
    cases.check();
}

#[test]
#[ignore = "needs Python with onnx and onnxruntime"]
fn onnx_runtime_agrees_on_awkward_columns() {
    let cases = Cases::new();
    let add = |name: &str, scale, training: &str, file: &str| {
        let mut prepared = read_with(training, &scaled(scale));
        let model = model(&mut prepared);
        cases.add(name, &prepared, &model, file.as_bytes());
    };
    let gaps = |row: usize, text: &str| if row % 7 == 3 { String::new() } else { text.into() };
    let training = clean()
        .respell(JOINED, |row, day| gaps(row, &format!("{day}T{:02}:{:02}:07", row % 24, row)))
        .respell(PRICE, |_, price| format!("{}", 3e8 + price.parse::<f64>().unwrap()))
        .respell(MEMBER, gaps)
        .set(3, CITY, "nEW  york");
    let other = training
        .clone()
        .respell(CITY, |row, city| {
            [city.to_uppercase(), city.to_lowercase(), "Oslo".into(), "NA".into(), format!("{city}.")]
                [row % 5]
                .clone()
        })
        .respell(MEMBER, |row, _| ["TRUE", "n", "Yes", "0", "maybe"][row % 5].into())
        .set(3, CITY, "nEW  york")
        .set(4, WEIGHT, "1e30")
        .set(5, VISITS, "")
        .set(6, JOINED, "1950-03-04T05:06:07");
    add("standard", Scale::Standard, &training.csv(), &other.csv());
    add("minmax", Scale::MinMax, &training.csv(), &other.csv());

    let tail = table("x,y", 300, |row| format!("{},{}", noise(row, 0), (1.0 - noise(row, 1)).powi(-2)));
    assert_noted(&read(&tail).notes, &["logarithmic"]);
    add("long tail", Scale::Standard, &tail, &tail);
    add("unscaled", Scale::None, "x,y\n1.5,2.5\n-3,4\n", "x,y\n0.5,2.5\nNA,4\n-2,9\n");
    let words = table("colour,zip,y", 30, |row| {
        format!("{},0{},{}", ["red", "blue"][row % 2], 2134 + row % 4, row % 3)
    });
    add("text alone", Scale::Standard, &words, &words.replace(",02135", ",2135"));

    let marked = table("x,zero,y", 60, |row| {
        let x = ["-999".into(), "-999.0".into(), noise(row, 0).to_string()][(row % 9).min(2)].clone();
        format!("{x},{},{}", row % 4, row % 3)
    });
    let mut prepared =
        read_with(&marked, &options(|o| o.read.missing = vec!["-999".into(), "zero=1.0".into()]));
    let model = model(&mut prepared);
    cases.add("markers", &prepared, &model, marked.as_bytes());
    cases.check();
}

#[test]
#[ignore = "needs Python with onnx and onnxruntime"]
fn onnx_runtime_runs_the_integers_where_one_step_of_the_grid_would_show() {
    let cases = Cases::new();
    for (&activation, classes) in Activation::ALL.iter().flat_map(|kind| [(kind, 3), (kind, 100)]) {
        // Inputs that float32 holds, and few enough places that sums often fall on a tie.
        let file = table("a,b,y", 2000, |row| {
            let [a, b] = [0, 1].map(|stream| (noise(row, stream) * 4096.0).floor() / 1024.0 - 2.0);
            format!("{a},{b},{}", row % classes)
        });
        let mut prepared = read_with(&file, &scaled(Scale::None));
        let (inputs, outputs, task) =
            (prepared.schema.inputs(), prepared.schema.outputs(), prepared.schema.task());
        let (hidden, loss) = (vec![2, 2, 2, 2], Loss::Mse);
        let network =
            veridl::Architecture { inputs, convolutions: None, hidden, outputs, activation, task, loss };
        prepared.schema.set_network(network.clone()).unwrap();
        // Twin units, a hair apart, whose difference each layer magnifies.
        let mut layers = Model::from_seed(&network, 1).unwrap().layers().to_vec();
        layers[0].weight.assign(&ndarray::array![[1 << 17, 5 << 24], [(1 << 17) + 600, 5 << 24]]);
        for layer in &mut layers[1..] {
            for (unit, mut weights) in (0..).zip(layer.weight.rows_mut()) {
                let size = (20 + 40 * unit) << 24;
                weights.assign(&ndarray::array![-size + (1 << 15), size]);
            }
        }
        let model = Model::new(&network, layers).unwrap();
        assert!(exported(&prepared.schema, &model).is_exact);
        cases.add(&format!("{activation} {classes}"), &prepared, &model, file.as_bytes());
    }
    cases.check();
}

#[test]
fn float32_is_kept_only_while_it_is_safe_over_the_whole_range_of_each_column() {
    let is_exact = |scale, factor: i32| {
        let mut prepared =
            read_with(table("x,y", 50, |row| format!("{},{}", noise(row, 0), row % 2)), &scaled(scale));
        let model = model(&mut prepared);
        let mut layers = model.layers().to_vec();
        layers.iter_mut().for_each(|layer| layer.weight *= factor);
        let model = Model::new(model.architecture(), layers).unwrap();
        exported(&prepared.schema, &model).is_exact
    };
    assert!(!is_exact(Scale::Standard, 1) && !is_exact(Scale::Standard, 4));
    assert!(is_exact(Scale::Standard, 100) && is_exact(Scale::None, 4));
}

#[test]
fn a_column_too_fine_for_float32_is_kept_exact_and_warned_of() {
    let mut prepared = read(table("stamp,y", 50, |row| format!("{},{}", 1e9 + noise(row, 0), row % 2)));
    let mut values = input(&prepared, 0);
    values.dedup();
    assert_eq!(values.len(), 50);
    let model = model(&mut prepared);
    assert_noted(&exported(&prepared.schema, &model).notes, &["float32", "\"stamp\""]);
}

fn warnings(file: String) -> Vec<String> {
    let mut prepared = read(file);
    let model = model(&mut prepared);
    exported(&prepared.schema, &model).notes
}

#[test]
fn a_label_beyond_float32_is_warned_of() {
    let label = |size: f64| {
        warnings(table("x,y", 50, |row| format!("{},{:e}", noise(row, 0), size * (noise(row, 1) + 0.5))))
    };
    for size in [1e40, -1e40, 1e-42] {
        assert_noted(&label(size), &["float32", "\"y\"", "inf or 0"]);
    }
    assert!(label(1e30).is_empty() && label(1e-30).is_empty());
}

#[test]
fn dates_that_could_be_fed_raw_are_warned_of() {
    let dates = |spell: fn(usize) -> String| {
        warnings(table("date,y", 28, |row| format!("{},{}", spell(row + 1), row % 2)))
    };
    assert_noted(&dates(|day| format!("202401{day:02}")), &["\"date\"", "days since 1970", "20240131"]);
    assert_noted(&dates(|day| (45_291 + 3 * day).to_string()), &["\"date\"", "days since 1970"]);
    assert!(dates(|day| format!("{day}/01/2024")).is_empty());
}

#[test]
fn a_numeric_marker_matches_by_value_as_it_does_in_the_graph() {
    let file = |marker: &str| {
        table("x,y", 40, |row| {
            format!("{},{}", if row % 5 == 0 { marker.into() } else { noise(row, 0).to_string() }, row % 2)
        })
    };
    let marked = options(|o| o.read.missing = vec!["-999".into()]);
    assert_eq!(read_with(file("-999.00"), &marked).rows, read(file("")).rows);
}

#[test]
fn another_jobs_model_is_refused() {
    let (schema, other) = (read(clean().csv()).schema, model(&mut read("x,y\n1,a\n2,b\n")));
    assert!(Predictor::unverified(schema, &other.to_safetensors()).is_err());
}
