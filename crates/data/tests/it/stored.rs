//! Every field and every word that a schema of version 3 can hold keeps its spelling and its place.

use veridl_data::Schema;

const SCHEMA: &str = r#"{
  "format": "veridl-schema", "version": 3, "job_id": "00ff",
  "salt": "0707070707070707070707070707070707070707070707070707070707070707",
  "network": {"inputs": 9, "hidden": [4], "outputs": 2, "activation": "relu", "task": "classify", "loss": "mse"},
  "scale": "standard", "has_header": true, "conventions": {"decimal": "point", "date_order": "dmy"},
  "missing": ["?"], "not_missing": ["NA"],
  "columns": [
    {"name": "a", "kind": "dropped", "reason": "constant"},
    {"name": "b", "kind": "number", "unit": "kg", "percent": true, "notation": "marked", SCALING,
     "seen": {"rows": 9, "missing": 0.5, "range": [0.0, 1.0], "small": [0.1, 0.2], "signs": ["$"], "has_zone": true}},
    {"name": "c", "kind": "number", SCALING, "seen": {"rows": 0, "missing": 0.0}},
    {"name": "d", "kind": "yes-no", SCALING},
    {"name": "e", "kind": "date", SCALING, "periods": [7.0], "first_year": 1950},
    {"name": "f", "kind": "date", SCALING, "periods": []},
    {"name": "g", "kind": "category", "categories": ["x"], "spellings": ["X"], "exact": true},
    {"name": "h", "kind": "category", "categories": ["x"]},
    {"name": "y", LABEL}
  ]
}"#;
const SCALING: &str = r#""scaling": {"low": 0.0, "high": 1.0, "centre": 0.5, "spread": 2.0, "fill": 0.25,
  "marks_missing": false, "float32": true}"#;
const CLASSES: &str =
    r#""kind": "classes", "classes": ["0", "1"], "values": [0.0, 1.0], "exact": true, "type": "text""#;
const TARGET: &str = r#""kind": "target", "unit": "m", "notation": "lengths", "knee": 2.0,
  "low": 0.0, "high": 1.0, "centre": 0.5, "spread": 2.0"#;

/// The hashed form follows from the JSON alone, so a schema that is written as it was read keeps its hash.
#[track_caller]
fn assert_kept(text: &str) {
    let written = Schema::from_json(text.as_bytes()).unwrap().to_json();
    assert_eq!(String::from_iter(written.split_whitespace()), String::from_iter(text.split_whitespace()));
}

#[test]
fn a_classifier_with_each_word_in_turn() {
    let text = SCHEMA.replace("SCALING", SCALING).replace("LABEL", CLASSES);
    for (first, others) in [
        ("relu", "sigmoid tanh"),
        ("mse", "cross-entropy"),
        ("standard", "minmax none"),
        ("point", "comma"),
        ("dmy", "mdy ymd hms"),
        ("marked", "multiples periods durations sizes lengths masses shares points"),
        ("text", "boolean integer float"),
    ] {
        assert!(text.contains(first));
        others.split(' ').for_each(|other| assert_kept(&text.replace(first, other)));
    }
}

#[test]
fn a_regression() {
    let text = SCHEMA.replace("SCALING", SCALING).replace("LABEL", TARGET);
    assert_kept(&text.replace("classify", "regress").replace(r#""outputs": 2"#, r#""outputs": 1"#));
}
