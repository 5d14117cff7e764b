//! Public tables, as their publishers saved them, through the binaries with default terms.

use std::fs;

use crate::desk::{Desk, Ran, public_data, runs};

/// A file, its label (a position, if the file has no header), the score of scikit-learn's default MLP, and the lowest
/// mean score that will do.
const TABLES: [(&str, &str, f64, f64); 10] = [
    ("tables/iris.data", "5", 0.933, 0.834),
    ("tables/wdbc.csv", "diagnosis", 1.0, 0.974),
    ("tables/penguins.csv", "species", 1.0, 0.956),
    ("tables/heart.csv", "target", 0.867, 0.817),
    ("tables/winequality-red.csv", "quality", 0.608, 0.589),
    ("tables/bank-additional.csv", "y", 0.892, 0.872),
    ("tables/telco-churn.csv", "Churn", 0.779, 0.760),
    ("tables/auto-mpg.data", "mpg", 0.873, 0.843),
    ("tables/seoul-bike.csv", "Rented Bike Count", 0.845, 0.9),
    ("adult/adult.data", "15", 0.839, 0.819),
];

fn desk_with(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    files.iter().for_each(|(name, file)| desk.write(name, fs::read(public_data().join(file)).unwrap()));
    desk
}

/// The accuracy or R² of `predict` on `test`, worked out here from the labels in the file.
fn score(desk: &Desk, labels: &[String], regression: bool) -> f64 {
    let predicted = desk.ok("owner predict test --unverified").out;
    let pairs: Vec<(&str, &String)> = predicted.lines().skip(1).zip(labels).collect();
    assert_eq!(predicted.lines().count(), 1 + labels.len());
    let mean = |term: &dyn Fn(&str, &str) -> f64| {
        pairs.iter().map(|(p, y)| term(p, y)).sum::<f64>() / pairs.len() as f64
    };
    if !regression {
        return mean(&|p, y| f64::from(p == y));
    }
    let number = |text: &str| text.parse::<f64>().unwrap();
    let centre = mean(&|_, y| number(y));
    1.0 - mean(&|p, y| (number(p) - number(y)).powi(2)) / mean(&|_, y| (number(y) - centre).powi(2))
}

/// One cell of a line. No label in these files comes after a cell that holds a separator.
fn cell(line: &str, position: usize) -> Option<&str> {
    let cell = match [';', ','].into_iter().find(|&separator| line.matches(separator).count() > 3) {
        Some(separator) => line.split(separator).nth(position),
        None => line.split_whitespace().nth(position),
    };
    cell.map(|cell| cell.trim().trim_matches(['"', '\u{feff}']))
}

#[test]
#[ignore = "needs VERIDL_DATA, and Python with onnx and onnxruntime"]
fn default_models_are_accepted_reach_each_floor_and_export() {
    // Training succeeds only if the terms hold, so CI proves one seed's job and saves the time.
    score_all("--prove convergence", |desk, _, seed, _| {
        if seed <= runs(1) {
            desk.ok("server certify --force");
            desk.ok("owner export --verified --force").warns_of_nothing();
            assert!(desk.onnx_difference() < 1e-3);
        }
    });
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn default_trainings_are_accepted_and_reach_each_floor() {
    // These proofs take longer, so CI makes one.
    score_all("--prove training --test test", |desk, file, seed, score| {
        if seed <= runs(0) || (file, seed) == (TABLES[0].0, 1) {
            desk.ok("server certify --force");
            assert_proved(desk, score);
        }
    });
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn unscaled_tables_train_to_their_terms_or_are_refused() {
    let mut trained = 0;
    for (file, label, ..) in TABLES {
        let (desk, _) = split(file, label);
        let mut setup = desk.command("owner setup train --prove training --scale none --seed 1");
        let setup = Ran::of(setup.args(["--label", label]));
        if setup.code == Some(0) {
            desk.ok("server train");
            trained += 1;
        } else {
            setup.exits(2).remarks(&["--scale standard"]);
        }
    }
    assert!(trained >= 3, "{trained}");
}

/// One epoch is enough for that, and leaves more rows near a tie than a whole training would.
#[test]
#[ignore = "needs VERIDL_DATA"]
fn the_proved_score_is_predicts_on_every_table() {
    for (index, (file, label, ..)) in TABLES.into_iter().enumerate() {
        let (desk, labels) = split(file, label);
        let private = if index % 2 == 0 { "--private-model" } else { "" };
        let flags =
            format!("--prove training --test test --epochs 1 --hidden 8 --max-loss 99 --seed 1 {private}");
        Ran::of(desk.command(&format!("owner setup train {flags}")).args(["--label", label])).exits(0);
        desk.ok("server train --certify");
        assert_proved(&desk, score(&desk, &labels, is_regression(label)));
    }
}

fn assert_proved(desk: &Desk, score: f64) {
    let test = desk.verdict("--require training", None)["test"].take();
    let (proved, slack) = (test["score"].as_f64().unwrap(), if test["metric"] == "r2" { 1e-3 } else { 0.0 });
    println!("proved {test}, predict {score}");
    assert!((proved - score).abs() <= slack);
}

fn is_regression(label: &str) -> bool {
    ["mpg", "Rented Bike Count"].contains(&label)
}

/// A desk with every fifth row in `test` and the others in `train`, and the labels of the former.
fn split(file: &str, label: &str) -> (Desk, Vec<String>) {
    let desk = desk_with(&[("table", file)]);
    let whole = desk.read("table");
    let mut rows: Vec<&[u8]> =
        whole.split_inclusive(|&byte| byte == b'\n').filter(|row| !row.trim_ascii().is_empty()).collect();
    let (header, position) = match label.parse::<usize>() {
        Ok(position) => (&[][..], position - 1),
        Err(_) => {
            let names = String::from_utf8_lossy(rows[0]).into_owned();
            (rows.remove(0), (0..100).find(|&i| cell(&names, i) == Some(label)).unwrap())
        }
    };
    let part = |test| rows.iter().enumerate().filter(move |(i, _)| (i % 5 == 4) == test).map(|(_, &row)| row);
    for (name, test) in [("train", false), ("test", true)] {
        desk.write(name, [header].into_iter().chain(part(test)).collect::<Vec<_>>().concat());
    }
    let labels: Vec<_> =
        part(true).map(|row| cell(&String::from_utf8_lossy(row), position).unwrap().to_owned()).collect();
    (desk, labels)
}

/// Trains on four fifths of each table with three seeds, and hands each job to `prove` with its score.
fn score_all(claim: &str, prove: impl Fn(&Desk, &str, usize, f64)) {
    let (mut short, mut lead) = (Vec::new(), 0.0);
    for (file, label, peer, floor) in TABLES {
        let (desk, labels) = split(file, label);
        let scores = [1, 2, 3].map(|seed| {
            let mut setup = desk.command(&format!("owner setup train --force --seed {seed} {claim}"));
            Ran::of(setup.args(["--label", label])).exits(0);
            desk.ok("server train --force");
            let score = score(&desk, &labels, is_regression(label));
            prove(&desk, file, seed, score);
            score
        });
        let mean = scores.iter().sum::<f64>() / 3.0;
        println!("{file}: mean {mean:.3} of {scores:.3?}, floor {floor}");
        short.extend((mean < floor).then(|| format!("{file}: {mean:.3} < {floor}")));
        lead += (mean - peer) / TABLES.len() as f64;
    }
    println!("{lead:+.4} on scikit-learn");
    assert!(short.is_empty() && lead >= 0.0, "{short:?}, {lead:+.4} on scikit-learn");
}

#[test]
#[ignore = "needs VERIDL_DATA"]
fn iris_and_adult_need_no_flag_and_adult_scores_85_percent() {
    for file in ["tables/iris.data", "adult/adult.data"] {
        let desk = desk_with(&[("train", file), ("test", "adult/adult.test")]);
        // The seed keeps the test repeatable, and changes no default.
        desk.ok("owner setup train --seed 1");
        desk.ok("server train --certify");
        desk.verdict("", None);
        if file.starts_with("adult") {
            let test = desk.text("test");
            let labels = test.lines().skip(1).filter_map(|line| cell(line, 14));
            let labels: Vec<_> = labels.map(|label| label.trim_end_matches('.').to_owned()).collect();
            let accuracy = score(&desk, &labels, false);
            println!("adult.test: {accuracy:.4}");
            assert!(labels.len() == 16_281 && accuracy >= 0.85, "{accuracy}");
        }
    }
}
