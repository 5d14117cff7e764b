//! `--layers`, `--hidden none` and `--skip-losses`, from the flag to the verdict.

use serde_json::{Value, json};

use crate::desk::Desk;

fn fields<const N: usize>(object: &Value, names: [&str; N]) -> Value {
    names
        .map(|name| object.get(name).unwrap_or_else(|| panic!("no {name} in {object}")).clone())
        .to_vec()
        .into()
}

#[test]
fn dense_layers_have_two_spellings() {
    let desk = Desk::new();
    for (flag, layers, hidden) in [
        ("--layers 5,3", "5,3", json!([5, 3])),
        ("--hidden 5,3", "5,3", json!([5, 3])),
        ("--layers none", "none", json!([])),
        ("--hidden none", "none", json!([])),
    ] {
        desk.ok(&format!("owner setup data.csv --force --epochs 1 --max-loss 9 {flag}"));
        let facts = desk.ok("owner inspect signature.bin --json").json();
        let names = ["layers", "hidden", "picture", "precision", "skip_losses"];
        assert_eq!(fields(&facts, names), json!([layers, hidden, null, "wide", false]));
    }
}

#[test]
fn each_refusal_gives_its_reason_and_the_way_out() {
    let desk = Desk::new();
    let refusals: [(&str, &[&str]); 11] = [
        ("--layers 5 --hidden 5", &["twice", "--hidden", "--layers"]),
        ("--hidden conv2:1", &["--hidden", "--layers"]),
        ("--layers 5,pool", &["--layers", "right after a convolution"]),
        ("--layers 0", &["1 to", "--layers"]),
        ("--layers conv2:1", &["needs pictures", "--image"]),
        ("--layers conv2:1 --prove convergence", &["convolution", "--prove convergence"]),
        ("--layers conv2:1 --scheme pairing", &["convolution", "--scheme pairing"]),
        ("--layers conv2:1 --max-loss 1", &["convolution", "--max-loss", "--min-score"]),
        ("--layers conv2:1 --threshold 1", &["convolution", "--threshold"]),
        ("--skip-losses --max-loss 1", &["--max-loss", "--skip-losses"]),
        ("--skip-losses --prove convergence", &["nothing would be proved", "--skip-losses"]),
    ];
    for (flags, words) in refusals {
        desk.refuses(&format!("owner setup data.csv {flags}"), 2, words);
    }
}

#[test]
fn a_job_without_losses_says_what_it_does_not_prove() {
    const NO_QUALITY: &str = "nothing about the model's quality is proved";
    let desk = Desk::new();
    desk.ok("owner setup data.csv --skip-losses --hidden 4 --epochs 2").says(&[NO_QUALITY, "--test"]);
    let facts = desk.ok("owner inspect job.bin --json").json();
    assert_eq!(fields(&facts, ["threshold", "max_loss", "skip_losses"]), json!([null, null, true]));
    desk.ok("server train --certify --plot loss.svg");
    assert!(!desk.text("loss.svg").contains("max loss"));

    desk.ok("verifier verify").says(&[NO_QUALITY]);
    let verdict = desk.ok("verifier verify --json").json();
    assert_eq!(fields(&verdict, ["e1", "e2", "threshold", "max_loss"]), json!([null, null, null, null]));
    for flag in ["--max-loss 9", "--require convergence"] {
        assert_eq!(desk.run(&format!("verifier verify --json {flag}")).exits(1).json()["reason"], "claim");
    }
    desk.ok("owner predict data.csv");

    // A killed run knows its model by the mark, which holds no loss.
    desk.remove(&["proof.bin"]);
    desk.ok("server train --certify");
}
