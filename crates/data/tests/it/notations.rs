//! Columns of numbers with marks, multiples, mixed units or mixed percent signs.

use veridl_data::{Options, Percent, Schema, Task};

use crate::support::*;

/// Eight amounts as they are spelled and as they are, in turn.
#[track_caller]
fn assert_read_as(pairs: [(&str, f64); 8]) {
    let file = column_file("amount", &|row| format!("\"{}\"", pairs[row % 8].0.replace('"', "\"\"")));
    let prepared = assert_like(&file, &column_file("amount", &|row| pairs[row % 8].1.to_string()));
    assert_noted(&prepared.notes, &["\"amount\": read", "--categorical"]);
}

#[test]
fn marks_leave_the_value() {
    assert_read_as([
        ("4.5**", 4.5),
        ("7.25 (p)", 7.25),
        ("3[12]", 3.0),
        ("~9", 9.0),
        ("<0.5", 0.5),
        ("2,500+", 2500.0),
        ("6.5²", 6.5),
        ("8 bp", 8.0),
    ]);
    assert_read_as([
        ("1", 1.0),
        ("2", 2.0),
        ("3†", 3.0),
        ("4.5e", 4.5),
        ("5 E", 5.0),
        ("6 est.", 6.0),
        ("7", 7.0),
        ("(2)", -2.0),
    ]);
}

#[test]
fn every_number_may_be_flagged() {
    let file = |flags: [&str; 3]| {
        column_file("rate", &|row| format!("{:.2}{}", 9.0 * noise(row, 1), flags[row % 3]))
    };
    assert_like(&file([" p", "a", " e"]), &file([""; 3]));
}

#[test]
fn multiples_are_multiplied_out() {
    assert_read_as([
        ("950", 950.0),
        ("1.1K", 1100.0),
        ("$2.3m", 2.3e6),
        ("4 million", 4e6),
        ("10k+", 1e4),
        ("0.07B", 7e7),
        ("-3M", -3e6),
        ("2 lakh", 2e5),
    ]);
}

#[test]
fn units_of_one_dimension_are_converted() {
    assert_read_as([
        ("1 hr 5 mins", 3900.0),
        ("45m", 2700.0),
        ("1h30", 5400.0),
        ("PT2M5S", 125.0),
        ("1 day, 30 sec", 86_430.0),
        ("2 hours and 1 minute", 7260.0),
        ("1.5h", 5400.0),
        ("0", 0.0),
    ]);
    let (month, year) = (30.436_875, 365.2425);
    let terms = [("1W", 7.0), ("1M", month), ("2 months", 2.0 * month), ("1Y", year)];
    let others = [("3d", 3.0), ("2w 1d", 15.0), ("1y 1m", year + month), ("2 years", 2.0 * year)];
    assert_read_as([terms, others].concat().try_into().unwrap());
    let sizes = [("512 B", 512.0), ("2 kB", 2e3), ("1.5MB", 1.5e6), ("1 KiB", 1024.0)];
    let others = [("3 GB", 3e9), ("9 kb", 9e3), ("70 bytes", 70.0), ("2 MiB", 2_097_152.0)];
    assert_read_as([sizes, others].concat().try_into().unwrap());
    let grams = [("2 kg", 2e3), ("500 g", 500.0), ("1.5kg", 1500.0), ("1 kg 20 g", 1020.0)];
    let others = [("7 g", 7.0), ("3 kgs", 3e3), ("40g", 40.0), ("90 grams", 90.0)];
    assert_read_as([grams, others].concat().try_into().unwrap());

    let height = |row: usize| 60 + row % 17;
    let feet =
        with_column("h", &Options::default(), &|row| format!("{}'{}\"", height(row) / 12, height(row) % 12));
    let inches = with_column("h", &Options::default(), &|row| height(row).to_string());
    assert!(input(&feet, 0).iter().zip(input(&inches, 0)).all(|(a, b)| (a - b).abs() < 1e-4));
}

#[test]
fn names_with_digits_stay_names() {
    let role =
        |cell: &dyn Fn(usize) -> String| with_column("a", &Options::default(), cell).columns[0].role.clone();
    assert_eq!(role(&|row| format!("{}{}", 30 + row % 7, ["M", "F"][row % 2])), "14 categories");
    assert_eq!(role(&|row| format!("{}{}", 5 + row % 4, ["a", "b", "b+"][row % 3])), "12 categories");
    assert_eq!(role(&|row| format!("{} {}", 1 + row % 7, ["b", "c", "d"][row % 3])), "21 categories");
    assert_eq!(role(&cycle(&["5k", "10k", "1M"])), "3 categories");
    assert_eq!(role(&|row| format!("{}{}", row % 7, ["", "+"][row % 2])), "14 categories");
    assert_eq!(role(&|row| format!("{} ({})", row % 7, ["red", "blue"][row % 2])), "14 categories");
    assert_eq!(role(&cycle(&["3.10.12", "3.11.10", "2.45.11"])), "3 categories");
    assert_eq!(role(&cycle(&["1510-01", "2210-04", "1733-11"])), "3 categories");

    let grades = table("x,y", 80, |row| format!("{},{}{}", noise(row, 0), row % 8, ["", "+"][row / 40]));
    assert_eq!(read(grades).schema.outputs(), 16);
}

#[test]
fn a_row_alone_is_read_as_the_training_table_was() {
    let views = |row: usize| format!("{}{}", 1 + row % 9, ["k", "M"][row % 2]);
    let mut prepared = with_column("views", &Options::default(), &views);
    let answer = written(&predict(&mut prepared, "views,x\n3000000,0.5\n"));
    assert_eq!(written(&predict(&mut prepared, "views,x\n3M,0.5\n")), answer);
    assert_ne!(written(&predict(&mut prepared, "views,x\n3k,0.5\n")), answer);
}

#[test]
fn a_label_with_multiples_is_regressed() {
    let file = |spell: &dyn Fn(usize) -> String| {
        table("x,y", 90, |row| format!("{},{}", noise(row, 0), spell(900 + 10 * row)))
    };
    let short = |n: usize| if n < 1000 { n.to_string() } else { format!("{}k", n as f64 / 1e3) };
    assert_eq!(assert_like(&file(&short), &file(&|n| n.to_string())).schema.task(), Task::Regress);
}

#[test]
fn answers_are_in_the_unit_of_most_labels_or_in_one_that_is_named() {
    let file = |pounds: usize| {
        table("x,y", 90, |row| {
            format!("{},{row}.5 {}", noise(row, 0), if row < pounds { "lb" } else { "kg" })
        })
    };
    assert_noted(&read(file(1)).notes, &["\"0.5 lb\" on line 2"]);
    assert_noted(predict(&mut read(file(40)), "x\n0.5\n").notes(), &["answers are in \"g\""]);
}

#[test]
fn numbers_without_their_percent_sign() {
    let rate = |row: usize| 1 + row * 7 % 90;
    let file = |bare: &dyn Fn(usize) -> String| {
        column_file("rate", &|row| if row % 3 == 0 { bare(rate(row)) } else { format!("{} %", rate(row)) })
    };
    let (shares, signed) = (file(&|n| format!("0.{n:02}")), file(&|n| format!("{n}%")));
    let mut prepared = assert_like(&shares, &signed);
    assert_noted(&prepared.notes, &["\"rate\"", "\"0.88\" as 88%", "--percent points"]);
    let mut answer = |cell| written(&predict(&mut prepared, format!("rate,x\n{cell},0.5\n")));
    assert_eq!(answer("0.01"), answer("1%"));
    assert_noted(
        &assert_like(&file(&|n| n.to_string()), &signed).notes,
        &["\"88\" as 88%", "--percent shares"],
    );

    let points = options(|o| o.read.percent = Some(Percent::Points));
    assert_not_noted(
        &assert_like_with(&shares, &file(&|n| format!("0.{n:02}%")), &points).notes,
        "--percent",
    );
}

#[test]
fn a_schema_of_version_1_knows_only_the_cells_that_it_was_trained_with() {
    let file = |odd: [&str; 4], town: &str| {
        table("amount,day,town,y", 200, |row| {
            let (amount, day) = (row % 50, format!("2024-03-{:02}", 1 + row % 28));
            match row {
                7 => format!("{},{},{town},0", odd[0], odd[1]),
                9 => format!("{},{},a,1", odd[2], odd[3]),
                _ => format!("{amount},{day},{},{}", ["a", "b", town][row % 3], row % 2),
            }
        })
    };
    let mut prepared = read_with(file([""; 4], "#X"), &options(|o| o.read.missing = vec!["49".into()]));
    let json = prepared.schema.to_json().replace("#X", "#SPILL!");
    let later = file(["12*", "20240301 10:00:00", "1.5k", "1880-01"], "#SPILL!");
    for (version, is_same) in [(1, true), (2, false)] {
        let json = json.replace("\"version\": 3", &format!("\"version\": {version}"));
        prepared.schema = Schema::from_json(json.as_bytes()).unwrap();
        let rows = |file: &str| prepared.test_rows(file.as_bytes(), &Default::default()).unwrap().rows;
        assert_eq!(rows(&later) == prepared.rows, is_same);
        assert_eq!(rows(&file([""; 4], "#SPILL!")) == prepared.rows, is_same);
        assert_eq!(rows(&later.replace("\n49,", "\n49.0,")) != rows(&later), is_same);
    }
}
