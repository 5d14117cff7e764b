//! Reading a table against a schema, and what is written.

use veridl_data::{ReadOptions, Scale, Score};
use veridl_dnn::{Activation, Model, Tensors};

use crate::support::*;

/// A model without hidden layers on one unscaled input.
fn linear(training: &str, weights: &[i32], file: &str) -> veridl_data::Result<veridl_data::Predictions> {
    let mut schema = read_with(training, &scaled(Scale::None)).schema;
    let architecture = set_dense(&mut schema, Activation::Relu, Vec::new());
    let weight = ndarray::Array2::from_shape_fn((weights.len(), 1), |(unit, _)| weights[unit] << 24);
    let model =
        Model::new(&architecture, vec![Tensors { weight, bias: vec![0; weights.len()].into() }]).unwrap();
    veridl_data::predict(file.as_bytes(), &ReadOptions::default(), &schema, &model)
}

#[test]
fn classes_probabilities_and_accuracy() {
    let predictions =
        linear("x,y\n-20,low\n20,up\n", &[-1, 1], "x,y\n0,low\n20,UP.\n-20,up\n20,\n20,side\n").unwrap();
    let up = "up,0.000000,1.000000\n";
    let expected = format!("prediction,low,up\nlow,0.500000,0.500000\n{up}low,1.000000,0.000000\n{up}{up}");
    assert_eq!(written(&predictions), expected);
    assert_eq!(predictions.score().unwrap().to_string(), "accuracy 0.5000 (2 of 4 labelled rows)");
    assert_noted(predictions.notes(), &["\"side\"", "counted as wrong"]);
    let mut plain = Vec::new();
    predictions.write_csv(&mut plain, false).unwrap();
    assert_eq!(plain, b"prediction\nlow\nup\nlow\nup\nup\n");
}

#[test]
fn values_and_their_score() {
    let predictions = linear("x,y\n1,0.5\n2,7\n", &[2], "x,y\n-1.25,-2.5\n1,1\n2,6\n50,?\n").unwrap();
    assert_eq!(written(&predictions), "prediction\n-2.5\n2\n4\n100\n");
    assert_eq!(predictions.score().unwrap().to_string(), "R² 0.8630, RMSE 1.291 (3 labelled rows)");
}

#[test]
fn labels_are_matched_by_value_or_by_truth() {
    let score = |training, file| linear(training, &[-1, 1], file).unwrap().score();
    let perfect = Some(Score::Accuracy { rows: 2, correct: 2 });
    assert_eq!(score("x,y\n1,2\n2,10\n", "x,y\n-1,2.0\n1,1e1\n"), perfect);
    assert_eq!(score("x,y\n1,No\n2,Yes\n", "x,y\n-1,false\n1,1\n"), perfect);
    assert_eq!(score("x,y\n1,0\n2,1\n", "x,y\n-1,FALSE\n1,TRUE\n"), perfect);
    assert_eq!(score("x,y\n1,0\n2,1\n", "x,y\n-1,\n1,\n"), None);
}

#[test]
fn a_row_that_overflows_the_network_is_named() {
    let error = linear("x,y\n1,a\n2,b\n", &[-1, 1], "x\n1\n\n5000\n").unwrap_err();
    assert_noted(&[error.to_string()], &["line 4", "--scale standard"]);
}

#[test]
fn formulas_stay_text_and_negative_numbers_stay_numbers() {
    let classes = ["=cmd|' /C calc'!A0", "+x", "-1+1", "@sum", "-3", "\u{1b}[31mred\u{202e}", "a\tb"];
    let file = table("x,y", 14, |row| format!("{row}.5,{}", classes[row % 7]));
    let csv = written(&predict(&mut read(&file), &file));
    let header = r"prediction,\u{1b}[31mred\u{202e},'+x,'-1+1,-3,'=cmd|' /C calc'!A0,'@sum,a\tb";
    assert_eq!(csv.lines().next(), Some(header));
    assert!(
        csv.lines().skip(1).all(|line| header.split(',').any(|name| line.starts_with(&format!("{name},"))))
    );
}

#[test]
fn columns_in_any_order_with_or_without_label_and_header() {
    let mut prepared = read(clean().csv());
    let expected = written(&predict(&mut prepared, clean().csv()));
    let unlabelled = clean().each_line(|cells| drop(cells.pop()));
    let shuffled = clean().each_line(|cells| {
        cells.reverse();
        cells.insert(2, cells[0].clone() + " again");
    });
    for sheet in [shuffled, unlabelled.headless(), unlabelled.clone()] {
        assert_eq!(written(&predict(&mut prepared, sheet.csv())), expected);
    }
    assert_eq!(predict(&mut prepared, unlabelled.csv()).score(), None);
    assert_eq!(written(&predict(&mut read(clean().headless().csv()), clean().csv())), expected);
}

#[test]
fn each_row_alone_gets_the_answer_that_it_gets_among_the_others() {
    let (sheet, mut prepared) = (clean(), read(clean().csv()));
    let all = written(&predict(&mut prepared, sheet.csv()));
    for (cells, expected) in sheet.0.iter().zip(all.lines()).skip(1) {
        for lines in [vec![cells.clone()], vec![sheet.0[0].clone(), cells.clone()]] {
            assert_eq!(written(&predict(&mut prepared, Sheet(lines).csv())).lines().nth(1), Some(expected));
        }
    }
}

#[test]
fn a_label_in_front_and_a_dropped_id_may_be_absent() {
    let file = table("id,y,x", 30, |row| format!("{row},{},{}", row % 2, noise(row, 0)));
    let mut prepared = read_with(file, &options(|o| o.label = Some("y".into())));
    let expected = written(&predict(&mut prepared, "7,1,0.25\n"));
    for file in ["7,0.25\n", "0.25\n", "x\n0.25\n"] {
        assert_eq!(written(&predict(&mut prepared, file)), expected);
    }
    assert_eq!(predict(&mut prepared, "x\n\"\"\n0.5\nNA\n").rows(), 3);
    assert_noted(
        &[try_predict(&mut prepared, "1,2,0.5,4.5\n").unwrap_err().to_string()],
        &["4 columns", "on 3"],
    );
}

#[test]
fn an_unseen_category_counts_as_missing_and_is_reported() {
    let mut prepared = read(clean().csv());
    let unseen = predict(&mut prepared, clean().set(9, CITY, "Oslo\u{7}").csv());
    assert_noted(unseen.notes(), &["city", "unseen", "\"Oslo\\u{7}\" on line 9"]);
    assert_eq!(written(&unseen), written(&predict(&mut prepared, clean().csv())));
}

#[test]
fn a_missing_or_wrong_column_is_named() {
    let mut prepared = read(clean().csv());
    let mut error = |sheet: Sheet| [try_predict(&mut prepared, sheet.csv()).unwrap_err().to_string()];
    assert_noted(
        &error(clean().each_line(|cells| drop(cells.remove(CITY)))),
        &["column \"city\" is missing"],
    );
    assert_noted(&error(clean().set(1, PRICE, "prices")), &["\"price\" is missing", "\"prices\""]);
    assert_noted(
        &error(clean().respell(PRICE, |_, _| "dear".into())),
        &["line 2", "\"price\" has 60 of 60 cells"],
    );
}

#[test]
fn percent_signs_meet_the_fractions_of_a_workbook() {
    let file = |spell: &dyn Fn(usize) -> String| {
        table("rate,y", 40, |row| format!("{},{}", spell(3 + row * 7 % 13), row % 2))
    };
    let (fractions, percents) = (file(&|n| format!("0.{n:02}")), file(&|n| format!("{n}%")));
    for (training, other) in [(&fractions, &percents), (&percents, &fractions)] {
        let mut prepared = read(training);
        let converted = predict(&mut prepared, other);
        assert_noted(converted.notes(), &["12%", "0.12"]);
        assert_eq!(written(&converted), written(&predict(&mut prepared, training)));
    }
}

#[test]
fn another_jobs_model_is_refused() {
    let (schema, other) = (read(clean().csv()).schema, model(&mut read("x,y\n1,a\n2,b\n")));
    assert!(
        veridl_data::predict(clean().csv().as_bytes(), &ReadOptions::default(), &schema, &other).is_err()
    );
}

#[test]
fn kept_columns_come_first_and_every_name_is_distinct() {
    let keep = options(|o| o.read.keep = vec!["ID".into(), "prediction".into(), "1".into()]).read;
    let file = "x,id,prediction\n1.50,007,=A1\n2,,old\n";
    let mut prepared = read("x,y\n1,prediction\n2,prediction_\n");
    let csv = written(&try_predict_with(&mut prepared, file.as_bytes(), &keep).unwrap());
    let lines = Vec::from_iter(csv.lines());
    assert_eq!(lines[0], "id,prediction___,x,prediction,prediction__,prediction_");
    assert!(
        lines[1].starts_with("007,'=A1,1.50,prediction") && lines[2].starts_with(",old,2,prediction"),
        "{csv}"
    );

    let (mut prepared, wrong) = (read(clean().csv()), options(|o| o.read.keep = vec!["cyty".into()]).read);
    let error = try_predict_with(&mut prepared, clean().csv().as_bytes(), &wrong).unwrap_err();
    assert_noted(&[error.to_string()], &["--keep \"cyty\"", "\"city\""]);
}

#[test]
fn answers_outside_the_labels_are_counted_or_clipped() {
    let mut schema = read_with("x,y\n-9,0.5\n9,4.25\n", &scaled(Scale::None)).schema;
    let architecture = set_dense(&mut schema, Activation::Relu, Vec::new());
    let layer = Tensors { weight: ndarray::array![[1 << 24]], bias: vec![0].into() };
    let model = Model::new(&architecture, vec![layer]).unwrap();
    let run = |clip| {
        veridl_data::predict(
            "x\n-3\n2\n8\n".as_bytes(),
            &options(|o| o.read.clip = clip).read,
            &schema,
            &model,
        )
        .unwrap()
    };
    assert_eq!(written(&run(false)), "prediction\n-3\n2\n8\n");
    assert_noted(run(false).notes(), &["0.5 to 4.25", "2 of 3 answers", "--clip"]);
    assert_eq!(written(&run(true)), "prediction\n0.5\n2\n4.25\n");
    assert_not_noted(run(true).notes(), "--clip");
}

#[test]
fn the_schema_keeps_the_type_of_the_classes() {
    for (classes, kind) in [
        (["1", "2"], "integer"),
        (["1.0", "2.0"], "float"),
        (["True", "False"], "boolean"),
        (["01", "02"], "text"),
        (["yes", "no"], "text"),
    ] {
        let schema = read(table("x,y", 9, |row| format!("{},{}", noise(row, 0), classes[row % 2]))).schema;
        assert!(schema.to_json().contains(&format!("\"type\": \"{kind}\"")), "{classes:?}");
    }
}

#[test]
fn a_class_with_a_control_character_is_read_back_from_the_saved_rows() {
    let file = table("x,y", 200, |row| {
        format!("{},{}", noise(row, 0), if row > 150 { "a\0b" } else { ["c\u{7}d", "e"][row % 2] })
    });
    assert_like(&file, &file.replace(['\0', '\u{7}'], "_"));
}
