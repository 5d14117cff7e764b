//! Parquet files that pandas, Polars and pyarrow wrote, against their twins in CSV.
//! `tests/parquet/make.py` makes both.

use std::path::Path;

use veridl_data::{Decimal, Delimiter, Options, Prepared};

use crate::files::gzip;
use crate::support::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/parquet");

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(FOLDER).join(name)).unwrap()
}

/// Every file that has a twin, by name.
fn samples() -> Vec<String> {
    let names =
        std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> =
        names.filter(|name| name.ends_with(".parquet") && name != "empty.parquet").collect();
    names.sort();
    assert_eq!(names.len(), 15);
    names
}

fn twin(name: &str) -> Vec<u8> {
    stored(&format!("{}.csv", name.split('.').next().unwrap()))
}

fn with_notes(name: &str, options: &Options) -> Prepared {
    assert_twins(stored(name), options, twin(name), &Options::default())
}

#[test]
fn each_file_gives_its_twins_rows_schema_test_rows_and_answers() {
    for name in samples() {
        println!("{name}");
        let mut prepared = with_notes(&name, &Options::default());
        let tested = prepared.test_rows(&stored(&name)[..], &Default::default()).unwrap();
        assert_eq!(tested.rows, prepared.rows);
        let answers = [stored(&name), twin(&name)].map(|file| written(&predict(&mut prepared, file)));
        assert_eq!(answers[0], answers[1]);
    }
}

#[test]
fn durations_and_uuids_have_the_twins_text() {
    let as_text = options(|o| o.categorical = ["s", "ms", "us", "ns", "key"].map(String::from).into());
    for name in ["durations.parquet", "durations.polars.parquet"] {
        assert_twins(stored(name), &as_text, twin(name), &as_text);
    }
}

#[test]
fn what_is_left_out_is_named() {
    let notes = with_notes("small.nested.parquet", &Options::default()).notes;
    assert_noted(&notes, &["2 nested columns", "\"place\", \"tags\""]);
    assert_noted(&notes, &["1 binary column", "\"photo\""]);
    let notes = with_notes("small.unnamed-index.parquet", &Options::default()).notes;
    assert_noted(&notes, &["unnamed index", "reset_index"]);
    assert_noted(&notes, &["the label", "\"kind\""]);
}

#[test]
fn gzip_may_wrap_it() {
    assert_twins(
        gzip(&stored("polars.parquet")),
        &Options::default(),
        stored("polars.csv"),
        &Options::default(),
    );
}

#[test]
fn flags_for_text_are_answered() {
    let for_text = options(|o| {
        (o.read.delimiter, o.read.skip_rows) = (Some(Delimiter::Byte(b';')), Some(2));
        o.read.encoding = Some("utf-16le".into());
    });
    let notes = with_notes("spark.parquet", &for_text).notes;
    for flag in ["--delimiter", "--skip-rows", "--encoding"] {
        assert_noted(&notes, &[flag, "does not apply"]);
    }
    let file = stored("spark.parquet");
    assert_refused(&file, &options(|o| o.read.sheet = Some("1".into())), &["not a workbook"]);
    assert_eq!(read_with(&file, &options(|o| o.read.decimal = Some(Decimal::Comma))).rows, read(&file).rows);
    let unnamed = read_with(&file, &options(|o| o.read.header = Some(false)));
    assert_eq!((&unnamed.rows, unnamed.columns[0].name.as_str()), (&read(&file).rows, "1"));
}

#[test]
fn a_file_without_rows_is_refused() {
    assert_refused(stored("empty.parquet"), &Options::default(), &["Parquet", "no rows"]);
}

#[test]
fn a_file_cut_anywhere_is_called_damaged() {
    let file = stored("small.zstd.parquet");
    for length in 5..file.len() {
        assert_refused(&file[..length], &Options::default(), &["Parquet", "damaged"]);
    }
}

#[test]
fn changed_bytes_give_a_table_or_a_refusal_and_no_panic() {
    let mut refused = 0;
    for (name, stream) in samples().iter().zip((0u64..).step_by(4)) {
        let original = stored(name);
        for round in 0..300 {
            let mut file = original.clone();
            for change in 0..=round % 3 {
                let pick = |offset: u64, count: usize| {
                    (noise(3 * round + change, stream + offset) * count as f64) as usize
                };
                let (place, random) = (pick(0, file.len()), pick(1, 256) as u8);
                file[place] = [0, 0xff, file[place] ^ 1 << (random % 8), random][pick(2, 4)];
            }
            if let Err(error) = veridl_data::prepare(&file[..], &Options::default()) {
                // These words mean that a panic was caught.
                assert!(!error.to_string().contains("cannot be decoded"), "{name}, round {round}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
