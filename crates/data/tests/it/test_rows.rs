//! Test rows, from a share of the table or from a file of their own.

use veridl_data::{Options, Prepared, ReadOptions, Scale, Split, TestRows};
use veridl_dnn::{Labels, Rows};

use crate::support::*;

fn drawing(share: f64, seed: u64) -> Options {
    options(|o| (o.test_share, o.spell_test_rows) = (Some(Split { share, seed }), true))
}

fn tested(prepared: &Prepared, file: impl AsRef<[u8]>) -> TestRows {
    prepared.test_rows(file.as_ref(), &ReadOptions::default()).unwrap()
}

fn labels(rows: &Rows) -> Vec<i32> {
    (0..rows.count()).map(|row| rows.labels().get(row)).collect()
}

#[test]
fn a_share_is_what_its_rows_would_be_in_a_file_of_their_own() {
    for label in ["kind", "price"] {
        let (file, mut options) = (clean().csv(), drawing(0.2, 1));
        options.label = Some(label.into());
        let drawn = read_with(&file, &options);
        let table = String::from_utf8(drawn.test_table.unwrap().csv).unwrap();
        let date = |line: &str| line.split(',').skip(JOINED).collect::<String>();
        let is_drawn = |line: &&str| table.lines().skip(1).any(|other| date(other) == date(line));
        options.test_share = None;
        let rest =
            read_with(file.lines().filter(|line| !is_drawn(line)).collect::<Vec<_>>().join("\n"), &options);
        assert_eq!((&rest.rows, &rest.schema, rest.rows.count()), (&drawn.rows, &drawn.schema, 48));
        assert_eq!(tested(&rest, &table).rows, drawn.test.unwrap().rows);
    }
}

#[test]
fn each_class_is_drawn_in_its_proportion_and_stays_in_training() {
    let sizes = [140, 41, 12, 5, 1, 1];
    let classes: Vec<_> = (0..6).flat_map(|class| vec![class; sizes[class]]).collect();
    let file = table("x,y", 200, |row| format!("{},c{}", noise(row, 0), classes[row]));
    for (seed, share) in (0..12).zip([0.05, 0.2, 0.5, 0.9].into_iter().cycle()) {
        let prepared = read_with(&file, &drawing(share, seed));
        let [training, test] = [&prepared.rows, &prepared.test.unwrap().rows].map(labels);
        assert_eq!(test.len() as f64, (share * 200.0).round());
        for (class, size) in (0..).zip(sizes) {
            let drawn = test.iter().filter(|&&label| label == class).count();
            assert!(
                training.contains(&class) && (drawn as f64 - share * size as f64).abs() <= 2.0,
                "{share}: {drawn}"
            );
        }
    }
}

#[test]
fn the_seed_picks_rows_that_are_not_held_out() {
    let file = table("x,y", 50, |row| format!("{}.5,c{}", row * row, row % 2));
    let tables = |seed| {
        let mut options = drawing(0.3, seed);
        options.holdout = Some(Split { share: 0.2, seed });
        let prepared = read_with(&file, &options);
        assert_eq!(prepared.rows.count(), 25);
        [prepared.holdout, prepared.test_table].map(|table| String::from_utf8(table.unwrap().csv).unwrap())
    };
    let [held, drawn] = tables(1);
    assert_eq!([held.lines().count(), drawn.lines().count()], [11, 16]);
    assert!(held.lines().skip(1).all(|line| !drawn.lines().any(|other| other == line)));
    assert!(tables(1)[1] == drawn && tables(2)[1] != drawn);
}

#[test]
fn impossible_shares() {
    for share in [0.0, 1.0, f64::NAN] {
        assert_refused(clean().csv(), &drawing(share, 1), &["--test-share", "between 0 and 1"]);
    }
    assert_refused("x,y\n1,a\n2,b\n", &drawing(0.5, 1), &["too few", "--test-share"]);
    assert_refused(clean().csv(), &drawing(0.99, 1), &["too few"]);
    let numbers = table("x,y", 30, |row| format!("{},{}", noise(row, 0), noise(row, 1)));
    assert_refused(numbers, &drawing(0.01, 1), &["R²", "1 test row", "all alike"]);
}

#[test]
fn columns_match_by_name_in_any_order() {
    let prepared = read(clean().csv());
    let shuffled = clean().each_line(|cells| {
        cells.reverse();
        cells.insert(2, "spare".into());
    });
    assert_eq!(tested(&prepared, shuffled.joined(";")).rows, prepared.rows);
}

#[test]
fn a_file_that_cannot_be_scored_is_refused() {
    let by = |label: &str| read_with(clean().csv(), &options(|o| o.label = Some(label.into())));
    let without = |column| clean().each_line(|cells| drop(cells.remove(column))).csv();
    for (label, file, words) in [
        ("kind", without(CITY), &["\"city\" is missing"][..]),
        ("kind", without(KIND), &["label column \"kind\" is missing"]),
        ("kind", clean().respell(KIND, |_, _| "NA".into()).csv(), &["no row has a label", "\"kind\""]),
        ("price", clean().respell(PRICE, |_, _| String::new()).csv(), &["no row has a label"]),
        ("price", clean().respell(PRICE, |_, _| "12.5".into()).csv(), &["R²", "60 test rows", "all alike"]),
    ] {
        let error = by(label).test_rows(file.as_bytes(), &ReadOptions::default()).unwrap_err();
        assert_noted(&[error.to_string()], words);
    }
}

#[test]
fn lines_skipped_for_the_table_never_cost_a_test_row_in_silence() {
    let (prepared, mut skipping) = (read(clean().csv()), ReadOptions::default());
    assert_noted(&tested(&prepared, clean().headless().csv()).notes, &["no header"]);
    skipping.skip_rows = Some(2);
    let error = prepared.test_rows(clean().csv().as_bytes(), &skipping).unwrap_err();
    assert_noted(&[error.to_string()], &["--skip-rows 2", "no header"]);
}

#[test]
fn repeats_and_unseen_classes_are_counted_and_rows_without_a_label_left_out() {
    let prepared = read("id,x,y\n1,0.5,a\n2,1.5,b\n3,2.5,a\n4,3.5,b\n");
    let test =
        tested(&prepared, "id,x,y\n7,0.5,a\n8,0.5,b\n9,1.0,\n10,3.50,B\n11,1.0,c\n12,2.0,d\n13,2.1,d\n");
    let unseen = Labels::UNSEEN as i32;
    assert_eq!(labels(&test.rows), [0, 1, 1, unseen, unseen, unseen]);
    assert_noted(&test.notes, &["left out 1 row without a label: line 4"]);
    assert_noted(&test.warnings, &["2 of 6 test rows repeat a training row", "line 2, line 5"]);
    assert_noted(&test.warnings, &["3 rows with a label that is none of", "\"c\" on line 6, \"d\""]);
    assert_eq!(tested(&prepared, "id,x,y\n7,0.6,a\n").warnings, []);
}

#[test]
fn labels_are_cut_back_only_where_the_training_rows_were_or_the_grid_ends() {
    let training = |last: f64| {
        table("x,y", 100, |row| format!("{},{}", noise(row, 0), if row == 99 { last } else { noise(row, 1) }))
    };
    let cut = read_with(training(1e4), &options(|o| o.read.not_missing = vec!["1e4".into()]));
    let (plain, test) = (read(training(0.5)), "x,y\n0.1,-30\n0.2,30\n0.3,0.5\n");
    let [whole, held] = [&plain, &cut].map(|prepared| tested(prepared, test));
    // An affine map keeps the ratio of two distances.
    let ratio = |test: &TestRows| {
        let labels = labels(&test.rows);
        f64::from(labels[1] - labels[2]) / f64::from(labels[2] - labels[0])
    };
    assert!((ratio(&whole) - 29.5 / 30.5).abs() < 1e-6 && !whole.clipped && whole.warnings.is_empty());
    assert!(
        ratio(&held) < 0.5
            && held.clipped
            && labels(&held.rows)[1] == *labels(&cut.rows).iter().max().unwrap()
    );
    assert_noted(&held.warnings, &["cut back 1 test label"]);
    for prepared in [plain, read_with(training(0.5), &scaled(Scale::None))] {
        let far = tested(&prepared, "x,y\n0.1,-1e300\n0.2,1e9\n");
        assert!(far.clipped && labels(&far.rows) == [1 - (1 << 30), (1 << 30) - 1]);
    }
}

#[test]
fn a_label_that_is_learnt_on_a_logarithmic_scale_is_scored_on_it() {
    let file = table("x,y", 200, |row| format!("{},{}", noise(row, 0), 1e9_f64.powf(noise(row, 1).powi(2))));
    let prepared = read(&file);
    let test = tested(&prepared, &file);
    assert!(test.logarithmic && test.rows == prepared.rows);
}
