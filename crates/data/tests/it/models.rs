//! The public tables, and a model that is trained on any table.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use veridl_data::Prepared;
use veridl_dnn::{Activation, Model, Recipe};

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

/// A relative `VERIDL_DATA` counts from the workspace's root. Packages at two depths include this file, so the
/// root is found by its lock file.
pub fn path(name: &str) -> PathBuf {
    let data = std::env::var_os("VERIDL_DATA").expect("VERIDL_DATA must name the folder of public data");
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|folder| folder.join("Cargo.lock").exists()).unwrap().join(data).join(name)
}

pub fn load(name: &str, label: &str) -> Prepared {
    read_with(std::fs::read(path(name)).unwrap(), &options(|o| o.label = Some(label.into())))
}

/// Trains for at most `max_epochs`, or else until the loss is low and has settled.
pub fn trained(prepared: &mut Prepared, activation: Activation, max_epochs: Option<usize>) -> Model {
    let architecture = set_dense(&mut prepared.schema, activation, vec![16]);
    let mut rows = prepared.rows.clone();
    rows.shuffle(1);
    let recipe = Recipe {
        architecture: architecture.clone(),
        learning_rate: 0.1,
        weight_decay: 0.001,
        threshold: 0.001,
        max_loss: 0.25,
        batch_size: (rows.count() / 10).clamp(10, 100),
        max_epochs: max_epochs.unwrap_or(5000),
        seed: 1,
    };
    let start = Model::from_seed(&architecture, 1).unwrap();
    let outcome = veridl_dnn::train(&recipe, &rows, start, |_| ControlFlow::Continue(())).unwrap();
    assert!(max_epochs.is_some() || outcome.missed.is_none(), "{:?}", outcome.missed);
    outcome.last.model
}
