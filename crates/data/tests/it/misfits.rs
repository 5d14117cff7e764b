//! Tables that are not what the model was trained on, in `predict` and as test rows.

use veridl_data::{Options, Prepared, ReadOptions, Schema};

use crate::support::*;

/// The first `rows` rows of a table whose first column is under test.
fn file(rows: usize, cell: &dyn Fn(usize) -> String) -> String {
    table("it,x,y", rows, |row| format!("{},{},{}", cell(row), noise(row, 0), row % 2))
}

fn size(row: usize) -> f64 {
    30.0 + 25.0 * noise(row, 1)
}

#[track_caller]
fn assert_asked(prepared: &mut Prepared, other: &str, words: &[&str]) {
    let asked = [try_predict(prepared, other).unwrap_err().to_string()];
    assert_noted(&asked, &[&["column \"it\"", "--anyway"], words].concat());
    assert_eq!(
        prepared.test_rows(other.as_bytes(), &ReadOptions::default()).unwrap_err().to_string(),
        asked[0]
    );

    let anyway = options(|o| o.read.anyway = true).read;
    let answers = try_predict_with(prepared, other.as_bytes(), &anyway).unwrap();
    assert_eq!(answers.rows(), other.lines().count() - 1);
    assert_noted(answers.notes(), words);
    assert_eq!(prepared.test_rows(other.as_bytes(), &anyway).unwrap().rows.count(), answers.rows());
}

#[test]
fn another_unit_is_asked_about() {
    let mut prepared = read(file(200, &|row| format!("{:.1}", size(row))));
    for (factor, offset) in [(1.0 / 25.4, 0.0), (2.2, 0.0), (1.8, 32.0), (1000.0, 0.0), (0.14, -6.0)] {
        assert_asked(
            &mut prepared,
            &file(40, &|row| (size(row) * factor + offset).to_string()),
            &["far outside"],
        );
    }
    // Shrunk values may well lie within the range, if that starts at 0.
    let mut prepared = read(file(200, &|row| (row * 37 % 101).to_string()));
    assert_asked(
        &mut prepared,
        &file(40, &|row| ((row * 37 % 101) as f64 / 100.0).to_string()),
        &["far smaller"],
    );
}

#[test]
fn another_sign_is_asked_about_even_in_one_row() {
    let spelled = |rows, form: &str| file(rows, &|row| form.replace('#', &format!("{:.2}", size(row))));
    for (training, other, word) in [
        ("$#", "£#", "£"),
        ("# EUR", "USD #", "$"),
        ("# mm", "# in", "in in"),
        ("# kr", "$#", "$"),
        ("$#", "# SEK", "sek"),
    ] {
        let mut prepared = read(spelled(200, training));
        assert_asked(&mut prepared, &spelled(1, other), &[word]);
        assert_eq!(
            written(&predict(&mut prepared, spelled(9, "#"))),
            written(&predict(&mut prepared, spelled(9, training)))
        );
    }
}

#[test]
fn labels_in_another_currency_are_not_scored() {
    let file = |sign: &str| table("x,y", 60, |row| format!("{},{sign}{:.2}", noise(row, 0), size(row)));
    let mut prepared = read(file("$"));
    let error = prepared.test_rows(file("£").as_bytes(), &ReadOptions::default()).unwrap_err();
    assert_noted(&[error.to_string()], &["\"y\" is in £", "--anyway"]);
    assert!(prepared.test_rows(file("£").as_bytes(), &options(|o| o.read.anyway = true).read).is_ok());
    let answers = predict(&mut prepared, file("£"));
    assert_eq!((answers.rows(), answers.score().is_none()), (60, true));
}

#[test]
fn dates_of_another_era_are_asked_about() {
    let dates = |year: i32| file(60, &|row| format!("{year}-{:02}-{:02}", 1 + row % 12, 1 + row % 28));
    let mut prepared = read(dates(2024));
    assert_asked(&mut prepared, &dates(1970), &["60 dates", "decades"]);
    assert_eq!(predict(&mut prepared, dates(2031)).rows(), 60);
}

#[test]
fn a_far_value_is_named_even_if_it_is_not_cut() {
    let mut prepared = read(file(200, &|row| size(row).to_string()));
    assert_noted(predict(&mut prepared, file(2, &cycle(&["41", "95"]))).notes(), &["\"95\" on line 3"]);
}

#[test]
fn a_zone_in_only_one_table_is_asked_about() {
    let times = |zone: &str| file(60, &|row| format!("2024-05-{:02} {:02}:15{zone}", 1 + row % 28, row % 24));
    assert_asked(&mut read(times("+09:00")), &times(""), &["without a zone"]);
    assert_asked(&mut read(times("")), &times(" CET"), &["with a zone"]);
    assert_like(&times("+01:00"), &times(" CET"));
}

#[test]
fn an_empty_or_respelled_column_is_asked_about() {
    let mut numbers =
        read(file(200, &|row| if row % 25 == 0 { String::new() } else { size(row).to_string() }));
    assert_asked(&mut numbers, &file(40, &|_| String::new()), &["40 of 40 cells", "4%"]);
    let mut patchy = read(file(60, &|row| if row % 3 == 0 { size(row).to_string() } else { String::new() }));
    assert_asked(&mut patchy, &file(90, &|_| String::new()), &["90 of 90 cells"]);
    let coded = file(200, &|row| if row % 20 == 0 { "-999".into() } else { size(row).to_string() });
    assert_asked(&mut numbers, &coded, &["\"-999\"", "--missing"]);
    let mut towns = read(file(200, &cycle(&["Bern", "Graz", "Linz"])));
    assert_asked(&mut towns, &file(40, &cycle(&["B", "G", "L"])), &["\"B\" on line 2"]);
}

#[test]
fn test_labels_of_other_names_are_asked_about() {
    let (prepared, other) = (read(clean().csv()), clean().respell(KIND, |_, kind| kind[..1].into()).csv());
    let error = prepared.test_rows(other.as_bytes(), &ReadOptions::default()).unwrap_err();
    assert_noted(&[error.to_string()], &["\"kind\" has 60 labels", "--anyway"]);
    assert!(prepared.test_rows(other.as_bytes(), &options(|o| o.read.anyway = true).read).is_ok());
}

#[test]
fn gaps_new_categories_odd_rows_and_later_years_are_ordinary() {
    let mut numbers = read(file(200, &|row| size(row).to_string()));
    assert_eq!(
        predict(
            &mut numbers,
            file(40, &|row| if row % 4 == 0 { String::new() } else { size(row).to_string() })
        )
        .rows(),
        40
    );
    assert_eq!(predict(&mut numbers, file(1, &|_| String::new())).rows(), 1);
    let odd = predict(&mut numbers, file(3, &cycle(&["400", "600", "41"])));
    assert_noted(odd.notes(), &["column \"it\": 2 values cut back", "\"400\" on line 2"]);

    let mut towns = read(file(200, &cycle(&["Bern", "Graz", "Linz"])));
    assert_noted(
        predict(&mut towns, file(40, &cycle(&["Bern", "Graz", "Linz", "Wels"]))).notes(),
        &["10 cells", "\"Wels\""],
    );
    let mut years = read(file(200, &|row| (2015 + row % 8).to_string()));
    assert_eq!(predict(&mut years, file(40, &cycle(&["2023", "2024"]))).rows(), 40);
}

#[test]
fn a_column_that_is_mostly_zero_may_take_new_values() {
    let sparse = |rows, value: &dyn Fn(usize) -> usize| {
        file(rows, &|row| if row % 10 == 0 { value(row / 10).to_string() } else { "0".into() })
    };
    // One value tells nothing of how small the others can be.
    let mut prepared = read(sparse(200, &|row| if row == 0 { 173 } else { 0 }));
    assert_eq!(predict(&mut prepared, sparse(80, &|row| 8 + row)).rows(), 80);
    // Among many other far values, 96 to 99 are no code.
    let mut prepared = read(sparse(200, &|row| row % 3));
    assert_eq!(predict(&mut prepared, sparse(400, &|row| 80 + row)).rows(), 400);
}

#[test]
fn any_slice_of_the_training_table_gets_its_answers_in_the_whole() {
    let lines = |cell: &dyn Fn(usize) -> String| Vec::from_iter(file(300, cell).lines().map(String::from));
    let ascending: [&dyn Fn(usize) -> String; 3] = [
        &|row| (row as f64 / 25.0).exp().to_string(),
        &|row| if row < 90 { String::new() } else { format!("{row}.5") },
        &|row| if row < 150 { format!("rare {row}") } else { format!("usual {}", row % 4) },
    ];
    for lines in ascending.map(lines) {
        let choice =
            options(|o| o.categorical = Vec::from_iter(lines[1].contains("rare").then(|| "it".into())));
        let mut prepared = read_with(lines.join("\n"), &choice);
        let whole =
            Vec::from_iter(written(&predict(&mut prepared, lines.join("\n"))).lines().map(String::from));
        for rows in [1..2, 1..11, 1..31, 1..91, 291..301] {
            let slice = |lines: &[String]| [&lines[..1], &lines[rows.clone()]].concat().join("\n") + "\n";
            assert_eq!(written(&predict(&mut prepared, slice(&lines))), slice(&whole));
        }
    }
}

#[test]
fn an_older_schema_asks_what_it_can_tell() {
    let mut prepared = read_with(file(200, &|row| size(row).to_string()), &Options::default());
    let mut json: serde_json::Value = serde_json::from_str(&prepared.schema.to_json()).unwrap();
    json["version"] = 2.into();
    for column in json["columns"].as_array_mut().unwrap() {
        column.as_object_mut().unwrap().retain(|key, _| !["seen", "type"].contains(&key.as_str()));
    }
    prepared.schema = Schema::from_json(json.to_string().as_bytes()).unwrap();
    assert_asked(&mut prepared, &file(40, &|row| (size(row) * 1e3).to_string()), &["far outside"]);
    assert_eq!(predict(&mut prepared, file(40, &|_| String::new())).rows(), 40);
}

#[test]
fn rows_without_a_label_show_what_is_ordinary_too() {
    let line = |row| {
        if row % 2 == 0 { format!(",{},", 900 + row) } else { format!("{0},{0},{1}", size(row), row % 4) }
    };
    let file = table("it,x,y", 200, line);
    assert_eq!(predict(&mut read(&file), &file).rows(), 200);
}
