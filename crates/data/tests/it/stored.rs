//! Every field and every word that a schema can hold keeps its spelling and its place.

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

const PICTURES: &str = r#"{
  "format": "veridl-schema", "version": 4, "job_id": "00ff",
  "salt": "0707070707070707070707070707070707070707070707070707070707070707",
  "network": {"inputs": 2, "convolutions": {"picture": {"channels": 1, "height": 1, "width": 2},
    "layers": [{"filters": 3, "kernel": [1, 2], "stride": [1, 1], "padding": [0, 1], "pool": [1, 3]}]},
    "hidden": [], "outputs": 2, "activation": "relu", "task": "classify", "loss": "mse"},
  "scale": "standard", "has_header": true, "conventions": {"decimal": null, "date_order": null}, "missing": [],
  "picture": {"shape": {"channels": 1, "height": 1, "width": 2}, "channels": [{"centre": 9.5, "spread": 2.5}],
    "range": [0.0, 255.0], "resize": "triangle", "grey": true},
  "columns": [{"name": "a", "kind": "pixel"}, {"name": "b", "kind": "pixel"}, {"name": "y", LABEL}]
}"#;

#[test]
fn pictures_are_kept_and_checked() {
    let text = PICTURES.replace("LABEL", CLASSES);
    assert_kept(&text);
    for (old, new, cause) in [
        (r#""version": 4"#, r#""version": 3"#, "has no pictures"),
        (r#""spread": 2.5"#, r#""spread": 0.0"#, "impossible scaling"),
        (r#"{"centre": 9.5, "spread": 2.5}"#, "", "channels do not agree"),
        (r#"{"name": "a", "kind": "pixel"},"#, "", "not its picture's pixels"),
        (r#""height": 1, "width": 2}, "ch"#, r#""height": 2, "width": 1}, "ch"#, "does not fit"),
    ] {
        crate::gallery::assert_fails(Schema::from_json(text.replace(old, new).as_bytes()), &[cause]);
    }
}
