//! A score on test rows, from the flags to the certificate.

use serde_json::json;

use crate::desk::{Desk, SETUP_TRAINING};
use crate::synthetic::flowers;

fn with_test_file() -> Desk {
    let desk = Desk::new();
    desk.write("test.csv", flowers(40, 2));
    desk
}

#[test]
fn the_proved_accuracy_is_predicts_and_the_verdict_reads_as_a_certificate() {
    let desk = with_test_file();
    let setup = format!("{SETUP_TRAINING} --seed 1 --test test.csv --min-score 0.5");
    desk.ok(&setup)
        .says(&["40 rows, to prove the accuracy on, which must be at least 0.5"])
        .warns_of_nothing();
    let facts = desk.ok("owner inspect signature.bin --json").json();
    assert_eq!(
        json!([facts["test_rows"], facts["min_score"], facts["private_model"]]),
        json!([40, 0.5, false])
    );
    desk.ok("server train --certify").says(&["of 40 test rows"]);

    let verdict = desk.verdict("", None);
    let (test, correct) = (&verdict["test"], verdict["test"]["correct"].as_u64().unwrap());
    desk.ok("owner predict test.csv").remarks(&[&format!("({correct} of 40 labelled rows)")]);
    assert_eq!(
        json!([
            test["rows"],
            test["metric"],
            test["score"],
            test["min_score"],
            test["units"],
            verdict["model_commitment"]
        ]),
        json!([40, "accuracy", correct as f64 / 40.0, 0.5, null, null])
    );
    let [key, job, model] = ["key_id", "job_id", "model_sha256"].map(|name| verdict[name].as_str().unwrap());
    let low = format!("95% interval {:.2}", (test["interval"][0].as_f64().unwrap() * 100.0).floor() / 100.0);
    desk.ok("verifier verify").says(&[key, job, model, "60 signed rows", "24 steps", "of 40 test rows", &low]).says(&[
        "does not show that the rows are true, or that the owner did not choose the test rows with the result in view",
    ]);
    desk.ok("owner audit");

    // The same flags finish the same job, and other test rows do not.
    desk.remove(&["signature.bin"]);
    desk.ok(&setup);
    desk.remove(&["signature.bin"]);
    desk.write("test.csv", flowers(40, 3));
    desk.refuses(&setup, 2, &["job.bin", "is not of the job"]);
}

#[test]
fn the_model_and_the_schema_are_the_same_without_test_rows() {
    let (desk, plain) = (Desk::new(), Desk::new());
    // These would move every mean, and add a class.
    desk.write("test.csv", flowers(40, 2).replace(",1", ",91") + &other_class());
    for (desk, flags) in [(&desk, "--test test.csv"), (&plain, "")] {
        desk.ok(&format!("{SETUP_TRAINING} --seed 1 {flags}"));
        desk.ok("server train");
    }
    assert!(desk.read("model.safetensors") == plain.read("model.safetensors"));
    let columns = |desk: &Desk| {
        serde_json::from_str::<serde_json::Value>(&desk.text("schema.json")).unwrap()["columns"].take()
    };
    assert_eq!(columns(&desk), columns(&plain));
}

/// A row of a species that no training row has.
fn other_class() -> String {
    let row = flowers(1, 9).lines().nth(1).unwrap().to_owned();
    format!("{},orchid\n", row.rsplit_once(',').unwrap().0)
}

#[test]
fn a_share_of_a_regression_can_be_saved_and_scored_again() {
    let desk = Desk::new();
    let rows = (0..90).map(|row| {
        format!("{},{}\n", f64::from(row * 37 % 91) / 7.0, f64::from(row * 37 % 91 + row % 5) * 1.5)
    });
    desk.write("line.csv", format!("x,y\n{}", rows.collect::<String>()));
    let setup = "owner setup line.csv --hidden 4 --epochs 9 --max-loss 9 --seed 1 --holdout 0.1";
    desk.ok(&format!("{setup} --test-share 0.2 --save-test drawn.csv --min-score -5"))
        .says(&["drawn.csv (18 rows)"]);
    desk.ok("server train --certify");
    let verdict = desk.verdict("", None);
    let test = &verdict["test"];
    assert_eq!(
        json!([verdict["rows"], test["rows"], test["metric"], test["interval"]]),
        json!([63, 18, "r2", null])
    );
    assert_eq!(test["units"], json!({"logarithmic": false, "clipped": false}));
    let score = format!("R² {:.4}", test["score"].as_f64().unwrap());
    desk.ok("owner predict drawn.csv").remarks(&[&score]);
    desk.ok("verifier verify").says(&[&score, "the least score is -5", "is the owner's word"]);
}

#[test]
fn a_certificate_names_other_units_and_given_first_weights() {
    let desk = Desk::new();
    let rows = (0..200)
        .map(|row| format!("{},{}\n", f64::from(row) / 3.0, 1e9_f64.powf((f64::from(row) / 200.0).powi(2))));
    desk.write("wide.csv", format!("x,y\n{}", rows.collect::<String>()));
    let setup = "owner setup wide.csv --hidden 3 --epochs 1 --max-loss 9 --seed 1 --test-share 0.2";
    desk.ok(setup).says(&["logarithmic scale"]);
    desk.ok("server train --model start");
    desk.ok(&format!("{setup} --init start --force"));
    desk.ok("server train --certify");
    desk.ok("verifier verify").says(&["on a logarithmic scale", "may be the test rows"]);
}

#[test]
fn a_score_under_the_least() {
    let desk = with_test_file();
    desk.write("test.csv", desk.text("test.csv") + &other_class());
    let setup = desk.ok(&format!("{SETUP_TRAINING} --seed 1 --test test.csv --min-score 1"));
    setup.warns(&["test.csv", "1 row with a label that is none of", "orchid"]);
    let under = ["on 41 test rows is under the least score of 1", "--min-score"];
    desk.run("server train --certify").exits(1).remarks(&under);
    assert!(!desk.path("proof.bin").exists());
    desk.refuses("server certify", 1, &[under[0], "--anyway"]);
    desk.ok("server certify --anyway").warns(&[under[0]]);

    for flags in ["", "--min-score 0.1"] {
        let verdict = desk.verdict(flags, Some("score-too-low"));
        assert!(
            verdict["detail"].as_str().unwrap().contains(under[0]) && verdict["test"]["min_score"] == 1.0
        );
    }
    desk.run("verifier verify --min-score 0.1")
        .says(&["REJECTED", "95% interval"])
        .remarks(&["cannot lower"]);
    desk.refuses("owner predict test.csv", 1, &[under[0]]);
    desk.ok("owner export --unverified").warns(&[under[0]]);
    desk.ok("owner audit").warns(&[under[0]]);
}

#[test]
fn a_verifier_can_ask_for_a_score() {
    let desk = Desk::new();
    desk.ok(&format!("{SETUP_TRAINING} --seed 1 --test-share 0.5 --epochs 1").replacen("--epochs 6", "", 1));
    desk.ok("server train --certify");
    let test = desk.verdict("", None)["test"].take();
    let score = test["score"].as_f64().unwrap();
    assert!(test["min_score"].is_null() && score < 0.99, "{test}");
    assert_eq!(desk.verdict(&format!("--min-score {score}"), None)["test"]["min_score"], score);
    desk.verdict(&format!("--min-score {}", score + 0.001), Some("score-too-low"));
    for least in ["90", "NaN", "high"] {
        desk.refuses(&format!("verifier verify --min-score {least}"), 2, &["--min-score", "at most 1"]);
    }
    desk.write("proof.bin", "junk");
    assert!(desk.verdict("", Some("proof"))["test"].is_null());

    let stored = Desk::stored(1, "zk");
    stored.verdict("--min-score 0", Some("claim"));
    stored
        .run("verifier verify --require convergence --min-score 0")
        .says(&["no signed test rows", "--test-share"]);
}

#[test]
fn flags_and_files_that_will_not_do() {
    let desk = with_test_file();
    desk.write(
        "unlabelled.csv",
        flowers(9, 2)
            .lines()
            .map(|line| format!("{}\n", line.rsplit_once(',').unwrap().0))
            .collect::<String>(),
    );
    desk.write("empty.csv", "");
    for (flags, words) in [
        ("--test lost.csv", &["lost.csv", "no such file"][..]),
        ("--test empty.csv", &["empty.csv"]),
        ("--test unlabelled.csv", &["unlabelled.csv", "\"species\" is missing"]),
        ("--test test.csv --test-sheet 2", &["test.csv", "leave out --test-sheet"]),
        ("--test test.csv --test-share 0.2", &["--test", "--test-share"]),
        ("--test test.csv --schema test.csv --force", &["test.csv"]),
        ("--test test.csv --min-score -0.5", &["accuracy from 0 to 1", "--min-score"]),
        ("--test-share 0.2 --save-test data.csv --force", &["data.csv"]),
        ("--test-share 20", &["between 0 and 1"]),
        ("--test-share 0.6 --holdout 0.6", &["too few", "holdout"]),
        ("--min-score 0.9", &["--min-score needs test rows", "--test-share"]),
    ] {
        desk.refuses(&format!("{SETUP_TRAINING} {flags}"), 2, words);
    }
    desk.refuses("owner setup - --test -", 2, &["both be standard input"]);
    for flag in ["--test test.csv", "--test-share 0.2", "--min-score 0.9", "--private-model"] {
        let name = flag.split(' ').next().unwrap();
        desk.refuses(
            &format!("owner setup data.csv --prove convergence {flag}"),
            2,
            &[&format!("{name} needs --prove training")],
        );
    }
    desk.ok(&format!("{SETUP_TRAINING} --test data.csv")).warns(&["data.csv", "60 of 60 test rows repeat"]);
}
