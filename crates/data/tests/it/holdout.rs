//! Rows kept from training.

use veridl_data::{Options, Score, Split};

use crate::support::*;

fn holding(share: f64, seed: u64) -> Options {
    options(|o| o.holdout = Some(Split { share, seed }))
}

#[test]
fn the_schema_knows_only_the_training_rows() {
    let file = clean().csv();
    let prepared = read_with(&file, &holding(0.2, 1));
    let holdout = prepared.holdout.unwrap();
    assert_eq!((prepared.rows.count(), holdout.rows), (48, 12));

    let held = String::from_utf8(holdout.csv).unwrap();
    let date = |line: &str| line.split(',').skip(JOINED).collect::<String>();
    let is_held = |line: &&str| held.lines().skip(1).any(|other| date(other) == date(line));
    let rest = read(file.lines().filter(|line| !is_held(line)).collect::<Vec<_>>().join("\n"));
    assert_eq!((rest.rows, rest.schema), (prepared.rows, prepared.schema));
}

#[test]
fn the_seed_alone_picks_the_rows() {
    let held = |file: String, seed| read_with(file, &holding(0.2, seed)).holdout.unwrap().csv;
    let european = clean()
        .respell(PRICE, |_, text| text.replace('.', ","))
        .respell(WEIGHT, |_, text| text.replace('.', ","));
    assert_eq!(held(european.joined(";"), 1), held(clean().csv(), 1));
    assert_ne!(held(clean().csv(), 2), held(clean().csv(), 1));
}

#[test]
fn predict_reads_the_held_out_rows_as_it_reads_the_table() {
    let awkward = clean()
        .respell(CITY, |_, city| format!("={}", city.replace(' ', "\n\u{1b}")))
        .respell(WEIGHT, |row, text| format!("{} kg", text.replace('.', ",") + ["", "25"][row % 2]))
        .respell(PRICE, |_, text| text.replace('.', ",") + "%")
        .respell(KIND, |_, kind| format!("@{kind}"))
        .set(1, VISITS, "+visits");
    for file in [awkward.joined(";"), awkward.headless().joined(";")] {
        let mut prepared = read_with(&file, &holding(0.3, 5));
        let csv = String::from_utf8(prepared.holdout.take().unwrap().csv).unwrap();
        assert!(![",=", ",@", ",+", "\u{1b}"].iter().any(|sign| csv.contains(sign)), "{csv}");
        let (held, all) = (predict(&mut prepared, csv), written(&predict(&mut prepared, &file)));
        assert_eq!(held.notes(), []);
        assert!(matches!(held.score(), Some(Score::Accuracy { rows: 18, .. })));
        assert!(written(&held).lines().all(|line| all.contains(line)));
    }
}

#[test]
fn every_class_stays_in_training() {
    let file = table("x,y", 30, |row| format!("{},c{}", noise(row, 0), row.min(5)));
    for seed in 0..20 {
        let rows = read_with(&file, &holding(0.7, seed)).rows;
        assert!((0..6).all(|class| (0..rows.count()).any(|row| rows.labels().get(row) == class)));
    }
}

#[test]
fn impossible_shares() {
    for share in [0.0, 1.0, 20.0, f64::NAN] {
        assert_refused(clean().csv(), &holding(share, 1), &["--holdout", "between 0 and 1"]);
    }
    assert_refused("x,y\n1,a\n2,b\n", &holding(0.5, 1), &["too few"]);
}
