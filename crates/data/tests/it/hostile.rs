//! Whatever the bytes, there is an answer or a message, and nothing unprintable in either.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use veridl_data::{Scale, Schema, Split};

use crate::support::*;

const PIECES: [&str; 58] = [
    ",",
    ",",
    ",",
    ";",
    "\t",
    "|",
    " ",
    "\n",
    "\n",
    "\r",
    "\"",
    "\"\"",
    "\\",
    "1",
    "0",
    "-",
    ".",
    "2.5",
    "1,234",
    "1e308",
    "-1e308",
    "1e-320",
    "a",
    "B",
    "é",
    "€",
    "%",
    "kg",
    "yes",
    "NA",
    "#",
    "01/02/2024",
    "9999-12-31",
    "25:61",
    "10:30",
    "+",
    "Total",
    "sep=",
    "\u{1b}",
    "\u{85}",
    "\u{feff}",
    "\0",
    "=",
    "'",
    "½",
    "ß",
    "20240131",
    "id",
    "2h",
    "1.5M",
    "*",
    "[1]",
    "²",
    "-999",
    "18.30.00",
    "1880",
    "Q2",
    "_",
];

fn text(pieces: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&PIECES[..]), pieces).prop_map(|pieces| pieces.concat())
}

/// Loose pieces, a grid of them, or the clean table with a few cells and bytes changed.
fn file() -> impl Strategy<Value = Vec<u8>> {
    let grid = (1..4usize)
        .prop_flat_map(|width| prop::collection::vec(prop::collection::vec(text(0..3), width), 1..9));
    let changes = prop::collection::vec((1..8usize, 0..7usize, text(0..4)), 0..9);
    let changed = (changes, any::<(prop::sample::Index, u8)>()).prop_map(|(changes, (at, byte))| {
        let sheet =
            changes.iter().fold(clean(), |sheet, (line, column, text)| sheet.set(*line, *column, text));
        let mut bytes = sheet.csv().into_bytes();
        *at.get_mut(&mut bytes) = byte;
        bytes
    });
    prop_oneof![3 => text(0..40).prop_map(String::into_bytes), 6 => grid.prop_map(|rows| Sheet(rows).csv().into_bytes()), 1 => changed]
}

fn is_printable(text: &str) -> bool {
    !text.contains(char::is_control)
}

#[test]
fn no_input_panics() {
    let config =
        Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let scale = prop::sample::select(&[Scale::Standard, Scale::MinMax, Scale::None][..]);
    let [read, refused, answered, unanswered] = [0; 4].map(Cell::new);
    let count = |outcome: &Cell<usize>| outcome.set(outcome.get() + 1);
    let ran = TestRunner::new(config).run(
        &(file(), file(), scale, any::<bool>()),
        |(file, other, scale, holds)| {
            let options = options(|o| {
                o.scale = scale;
                o.holdout = holds.then_some(Split { share: 0.3, seed: 1 });
            });
            let mut prepared = match veridl_data::prepare(file.as_slice(), &options) {
                Ok(prepared) => prepared,
                Err(error) => {
                    count(&refused);
                    prop_assert!(is_printable(&error.to_string()));
                    return Ok(());
                }
            };
            count(&read);
            prop_assert!(prepared.notes.iter().all(|note| is_printable(note)));
            prop_assert!(prepared.columns.iter().all(|column| is_printable(&column.name)));
            prop_assert_eq!(
                &Schema::from_json(prepared.schema.to_json().as_bytes()).unwrap(),
                &prepared.schema
            );
            let model = model(&mut prepared);
            veridl::Predictor::unverified(prepared.schema.clone(), &model.to_safetensors())
                .unwrap()
                .to_onnx()
                .unwrap();
            for file in [file, other] {
                let outcome = try_predict(&mut prepared, file);
                count(if outcome.is_ok() { &answered } else { &unanswered });
                match outcome {
                    Ok(predictions) => {
                        let csv = written(&predictions);
                        prop_assert!(
                            csv.lines().all(is_printable) && csv.lines().count() == predictions.rows() + 1
                        );
                    }
                    Err(error) => prop_assert!(is_printable(&error.to_string())),
                }
            }
            Ok(())
        },
    );
    ran.unwrap();
    // A reader that refused every file, or none, would leave half of the checks above untried.
    let outcomes = [read, refused, answered, unanswered].map(Cell::into_inner);
    assert!(outcomes.iter().all(|&count| count >= 100), "read, refused, answered, unanswered: {outcomes:?}");
}
