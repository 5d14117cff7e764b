//! `schema.json` and its hashed form.

use serde_json::{Value, json};
use veridl_data::Schema;

use crate::support::*;

fn complete() -> Schema {
    let mut prepared = read(clean().csv());
    model(&mut prepared);
    prepared.schema.set_salt([7; 32]);
    prepared.schema.set_job_id("00ff".into());
    prepared.schema
}

fn edited(pointer: &str, value: Value) -> veridl_data::Result<Schema> {
    let mut json: Value = serde_json::from_str(&complete().to_json()).unwrap();
    *json.pointer_mut(pointer).unwrap() = value;
    Schema::from_json(json.to_string().as_bytes())
}

#[test]
fn every_float_comes_back() {
    let wide = table("a,b,y", 99, |row| {
        format!("{:e},{:e},{}", noise(row, 0) * 1e-250, noise(row, 1) * 1e99, (9.0 * noise(row, 2)).exp())
    });
    for schema in [complete(), read(wide).schema] {
        let again = Schema::from_json(schema.to_json().as_bytes()).unwrap();
        assert_eq!(again, schema);
        assert_eq!(again.canonical_bytes(), schema.canonical_bytes());
    }
}

#[test]
fn the_hashed_form_covers_all_but_the_job_id_and_the_layout() {
    let bytes = complete().canonical_bytes();
    assert_eq!(edited("/job_id", json!("other")).unwrap().canonical_bytes(), bytes);
    for (pointer, value) in [
        ("/salt", json!("08".repeat(32))),
        ("/network/activation", json!("relu")),
        ("/conventions/date_order", json!("mdy")),
        ("/missing", json!(["x"])),
        ("/columns/0/name", json!("mass")),
        ("/columns/0/scaling/centre", json!(1.25)),
        ("/columns/2/categories/0", json!("Oslo")),
        ("/columns/6/classes", json!(["Beta", "Alpha", "Gamma"])),
    ] {
        assert_ne!(edited(pointer, value).unwrap().canonical_bytes(), bytes, "{pointer}");
    }
}

#[test]
fn damaged_and_foreign_schemas_are_refused() {
    for (pointer, value, cause) in [
        ("/format", json!("other"), "another kind"),
        ("/version", json!(5), "newer"),
        ("/salt", json!("abc"), "salt"),
        ("/network/inputs", json!(3), "does not fit"),
        ("/columns", json!([]), "one label"),
        ("/columns/0/name", json!("price"), "one name"),
        ("/columns/0/kind", json!("\u{1b}[2J"), "unknown variant `\\u{1b}"),
        ("/columns/0/scaling/spread", json!(0), "range of inputs"),
        ("/columns/0/scaling/high", json!(1e30), "range of inputs"),
        ("/columns/2/categories/0", json!("NEW YORK"), "twice"),
        ("/columns/4/periods/0", json!(0), "period"),
        ("/columns/6/classes", json!(["a"]), "too few"),
    ] {
        assert_noted(&[edited(pointer, value).unwrap_err().to_string()], &[cause]);
    }
    let cut = Schema::from_json(&complete().to_json().as_bytes()[..200]);
    assert_noted(&[cut.unwrap_err().to_string()], &["not JSON"]);
}
