//! Parquet files that pandas, Polars, pyarrow and DuckDB wrote, against their twins in CSV.
//! `tests/parquet/make.py` makes both.

use std::path::Path;

use veridl_data::{Decimal, Delimiter, Options, Prepared, Source};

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
    let mut names: Vec<_> = names
        .filter(|name| {
            name.ends_with(".parquet") && !["empty.parquet", "shops.parquet"].contains(&name.as_str())
        })
        .collect();
    names.sort();
    assert_eq!(names.len(), 20);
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
fn nested_text_and_bytes_are_named_and_left_out() {
    let mut prepared = with_notes("small.nested.parquet", &Options::default());
    assert_noted(&prepared.notes, &["left out \"place\", \"hash\", \"tags\", \"photo\""]);
    assert_not_noted(predict(&mut prepared, stored("small.nested.parquet")).notes(), "photo");
    let dropped = read_with(stored("small.nested.parquet"), &options(|o| o.drop = vec!["tags".into()]));
    assert_eq!(dropped.rows, prepared.rows);
    assert_not_noted(&with_notes("small.unnamed-index.parquet", &Options::default()).notes, "index");
}

#[test]
fn whole_numbers_are_categories_if_declared_so_and_not_if_only_packed_by_a_dictionary() {
    let prepared = read(stored("shops.parquet"));
    assert_eq!(roles(&prepared)[..2], ["3 categories", "number"]);
}

fn parts(files: &[Vec<u8>]) -> veridl_data::Result<Prepared> {
    let named = files.iter().enumerate().map(|(place, file)| (format!("part-{place}"), file.clone()));
    veridl_data::prepare(Source::Parts(named.collect()), &Options::default())
}

#[test]
fn parts_give_their_rows_in_order_and_must_agree() {
    let twice = |name| {
        let text = String::from_utf8(twin(name)).unwrap();
        read(format!("{text}{}", text.split_once('\n').unwrap().1)).rows
    };
    let small =
        ["empty", "small.gzip", "empty", "small.delta"].map(|name| stored(&format!("{name}.parquet")));
    assert_eq!(parts(&small).unwrap().rows, twice("small"));
    assert_eq!(parts(&[stored("years.parquet"), stored("years.parquet")]).unwrap().rows, twice("years"));
    for (second, cause) in [(stored("years.parquet"), "columns differ"), (small[1][..99].to_vec(), "damaged")]
    {
        assert_noted(&[parts(&[small[1].clone(), second]).unwrap_err().to_string()], &["\"part-1\"", cause]);
    }
}

#[test]
fn files_joined_end_to_end_are_refused() {
    let small = stored("small.none.parquet");
    for (between, second) in [("", "small.none.parquet"), ("", "polars.parquet"), ("\n", "empty.parquet")] {
        let joined = [&small, between.as_bytes(), &stored(second)].concat();
        assert_refused(joined, &Options::default(), &["joined with cat", "folder"]);
    }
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
fn flags_for_text_change_nothing_or_are_refused() {
    let for_text = options(|o| {
        (o.read.delimiter, o.read.encoding) = (Some(Delimiter::Byte(b';')), Some("utf-16le".into()));
    });
    assert_not_noted(&with_notes("spark.parquet", &for_text).notes, "--delimiter");
    let file = stored("spark.parquet");
    assert_refused(&file, &options(|o| o.read.skip_footer = Some(1)), &["--skip-footer", "remove the rows"]);
    with_notes("spark.parquet", &options(|o| (o.read.skip_rows, o.read.is_shared) = (Some(2), true)));
    assert_refused(&file, &options(|o| o.read.sheet = Some("1".into())), &["not a workbook"]);
    assert_eq!(read_with(&file, &options(|o| o.read.decimal = Some(Decimal::Comma))).rows, read(&file).rows);
    let unnamed = read_with(&file, &options(|o| o.read.header = Some(false)));
    assert_eq!((&unnamed.rows, unnamed.columns[0].name.as_str()), (&read(&file).rows, "1"));
}

#[test]
fn a_file_without_rows_is_refused() {
    assert_refused(stored("empty.parquet"), &Options::default(), &["no rows"]);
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
        for round in 0..100 {
            let mut file = original.clone();
            for change in 0..=round % 3 {
                let pick = |offset: u64, count: usize| {
                    (noise(3 * round + change, stream + offset) * count as f64) as usize
                };
                let (place, random) = (pick(0, file.len()), pick(1, 256) as u8);
                file[place] = [0, 0xff, file[place] ^ 1 << (random % 8), random][pick(2, 4)];
            }
            refused += usize::from(veridl_data::prepare(&file[..], &Options::default()).is_err());
        }
    }
    assert!(refused > 400, "{refused}");
}
