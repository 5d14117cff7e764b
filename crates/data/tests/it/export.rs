//! The exported graph, run by ONNX Runtime on raw columns that Python reads for itself.

use std::process::Command;

use veridl_data::{Prepared, ReadOptions, Scale};
use veridl_dnn::{Activation, Model};

use crate::public::{self, TABLES};
use crate::scaling::trained;
use crate::support::*;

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
        let onnx = veridl_data::to_onnx(&prepared.schema, model).unwrap();
        assert_eq!(onnx.notes, [""; 0], "{name}");
        std::fs::write(folder.join("table"), file).unwrap();
        std::fs::write(folder.join("predictions.csv"), written(&predictions)).unwrap();
        std::fs::write(folder.join("model.onnx"), onnx.bytes).unwrap();
    }

    fn check(self) {
        let python = std::env::var_os("VERIDL_PYTHON").unwrap_or("python3".into());
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/check_onnx.py");
        let folders = std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        assert!(Command::new(python).arg(script).args(folders).status().unwrap().success());
    }
}

#[test]
#[ignore = "needs VERIDL_DATA, and Python with onnx and onnxruntime"]
fn onnx_runtime_agrees_on_every_public_table() {
    let cases = Cases::new();
    for ((name, label, rows, ..), &activation) in TABLES.into_iter().zip(Activation::ALL.iter().cycle()) {
        let mut prepared = public::load(name, label);
        let model = trained(&mut prepared, activation, Some(200_000 / rows));
        cases.add(name, &prepared, &model, &std::fs::read(public::path(name)).unwrap());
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
    cases.check();
}

#[test]
fn a_column_too_fine_for_float32_is_kept_exact_and_warned_of() {
    let mut prepared = read(table("stamp,y", 50, |row| format!("{},{}", 1e9 + noise(row, 0), row % 2)));
    let mut values = input(&prepared, 0);
    values.dedup();
    assert_eq!(values.len(), 50);
    let model = model(&mut prepared);
    assert_noted(&veridl_data::to_onnx(&prepared.schema, &model).unwrap().notes, &["float32", "\"stamp\""]);
}
