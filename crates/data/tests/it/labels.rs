//! Which column is the label, what task it sets, and the order of the classes.

use veridl_data::Task;
use veridl_dnn::Labels;

use crate::support::*;

fn labelled(labels: &[&str]) -> String {
    table("x;y", 2 * labels.len(), |row| format!("{:.4};{}", noise(row, 0), labels[row % labels.len()]))
}

#[test]
fn the_label_is_found_by_name_then_case_then_position() {
    let label = |wanted: &str| {
        let prepared =
            read_with("A,a,1,Bee\n1,2,3,4\n2,7,5,9\n", &options(|o| o.label = Some(wanted.into())));
        prepared.schema.label().to_owned()
    };
    assert_eq!(["a", "A", "bee", "1", "2"].map(label), ["a", "A", "Bee", "1", "a"]);
    assert_noted(&read(clean().csv()).notes, &["last column", "\"kind\""]);
}

#[test]
fn classes_ascend_by_value_or_by_bytes() {
    let numbers = read(labelled(&["10", "9", "-1", "9.0", "9"]));
    assert_eq!(numbers.schema.classes(), ["-1", "9", "10"]);
    assert_eq!(numbers.rows.labels(), &Labels::Classes([2, 1, 0, 1, 1].repeat(2)));
    assert_eq!(read(labelled(&["apple", "Pear", "10", "9"])).schema.classes(), ["10", "9", "Pear", "apple"]);
    assert_eq!(read(labelled(&["Yes", "No", "Yes", "No", "Y", "false"])).schema.classes(), ["No", "Yes"]);
}

#[test]
fn the_task_follows_the_label_and_says_so() {
    let whole = |distinct: usize| table("x,y", 63, |row| format!("{},{}", noise(row, 0), row % distinct));
    let task = |task| options(|o| o.task = Some(task));
    assert_noted(&read(whole(20)).notes, &["classify", "--task regress"]);
    assert_noted(&read(whole(21)).notes, &["regress", "--task classify"]);
    assert_eq!([20, 21].map(|distinct| read(whole(distinct)).schema.outputs()), [20, 1]);
    assert_eq!(read(labelled(&["0.5", "1.5"])).schema.task(), Task::Regress);
    assert_eq!(read_with(whole(21), &task(Task::Classify)).schema.outputs(), 21);
    assert_eq!(read_with(whole(3), &task(Task::Regress)).schema.task(), Task::Regress);
    let chosen = read_with(whole(21), &options(|o| o.categorical = vec!["y".into()]));
    assert_eq!(chosen.schema.classes()[..3], ["0", "1", "2"]);
}

#[test]
fn a_row_without_a_label_is_left_out_and_counted() {
    let file = clean().csv() + "900,1,Oslo,no,2020-01-01,5,\n800,2,Oslo,no,2020-01-01,5,NA\n";
    let prepared = read(file);
    assert_eq!(prepared.rows, read(clean().csv()).rows);
    assert_eq!(prepared.columns[KIND].missing, 2);
    assert_noted(&prepared.notes, &["2 rows without a label", "line 62, line 63"]);
}

#[test]
fn a_stray_word_in_a_number_label_is_no_class() {
    let prepared = read(table("x,y", 40, |row| format!("{row}.5,{}", noise(row, 0))) + "3,pending\n");
    assert_eq!((prepared.schema.task(), prepared.rows.count()), (Task::Regress, 40));
    assert_noted(&prepared.notes, &["\"pending\" on line 42"]);
}

#[test]
fn categorical_makes_a_class_of_a_word_that_would_be_missing() {
    let file = labelled(&["1", "2", "none"]);
    assert_eq!(read(&file).schema.classes(), ["1", "2"]);
    let chosen = read_with(&file, &options(|o| o.categorical = vec!["y".into()]));
    assert_eq!(chosen.schema.classes(), ["1", "2", "none"]);
}

#[test]
fn classes_too_long_for_a_float_stay_apart() {
    let labels = ["10000000000000000001", "9000000000000000002", "9000000000000000001"];
    let mut prepared = read(labelled(&labels));
    assert_eq!(prepared.schema.classes(), [labels[2], labels[1], labels[0]]);
    let tested = prepared.test_rows(labelled(&labels).as_bytes(), &Default::default()).unwrap();
    assert_eq!(tested.rows.labels(), &Labels::Classes([2, 1, 0].repeat(2)));
    assert!(written(&predict(&mut prepared, "x\n0.5\n")).contains("9000000000000000002"));
}
