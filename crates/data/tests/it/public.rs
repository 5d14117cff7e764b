//! The public tables, as their publishers saved them.

use std::path::{Path, PathBuf};

use veridl_data::{Prepared, ReadOptions, Score};
use veridl_dnn::Activation;

use crate::scaling::trained;
use crate::support::*;

/// Each file with its label, its rows, its outputs and the columns that should be left out.
pub const TABLES: [(&str, &str, usize, usize, &[&str]); 10] = [
    ("tables/iris.data", "5", 150, 3, &[]),
    ("tables/wdbc.csv", "diagnosis", 569, 2, &["id"]),
    ("tables/penguins.csv", "species", 344, 3, &[]),
    ("tables/heart.csv", "target", 303, 2, &[]),
    ("tables/winequality-red.csv", "quality", 1599, 6, &[]),
    ("tables/bank-additional.csv", "y", 4119, 2, &[]),
    ("tables/telco-churn.csv", "Churn", 7043, 2, &["customerID"]),
    ("tables/auto-mpg.data", "mpg", 398, 1, &["car_name"]),
    ("tables/seoul-bike.csv", "Rented Bike Count", 8760, 1, &[]),
    ("adult/adult.data", "15", 32_561, 2, &[]),
];

pub fn path(name: &str) -> PathBuf {
    let data = std::env::var_os("VERIDL_DATA").expect("VERIDL_DATA must name the folder of public data");
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(data).join(name)
}

pub fn load(name: &str, label: &str) -> Prepared {
    read_with(std::fs::read(path(name)).unwrap(), &options(|o| o.label = Some(label.into())))
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn every_table_is_read_whole_with_only_its_ids_left_out() {
    for (name, label, rows, outputs, dropped) in TABLES {
        let prepared = load(name, label);
        let left_out = prepared.columns.iter().filter(|column| column.role.starts_with("left out"));
        assert_eq!(left_out.map(|column| &column.name).collect::<Vec<_>>(), dropped, "{name}");
        assert_eq!((prepared.rows.count(), prepared.schema.outputs()), (rows, outputs), "{name}");
    }
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn adult_test_is_scored_as_it_is() {
    let mut prepared = load("adult/adult.data", "15");
    let model = trained(&mut prepared, Activation::Relu, Some(8));
    let file = std::fs::File::open(path("adult/adult.test")).unwrap();
    let score =
        veridl_data::predict(file, &ReadOptions::default(), &prepared.schema, &model).unwrap().score();
    assert!(matches!(score, Some(Score::Accuracy { rows: 16_281, correct: 13_700.. })), "{score:?}");
}
