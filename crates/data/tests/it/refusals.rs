//! Unusable input gets one message with the cause, the line and the way out.

use veridl_data::{Options, Scale, Task};

use crate::support::*;

#[track_caller]
fn refused(file: impl AsRef<[u8]>, words: &[&str]) {
    assert_refused(file, &Options::default(), words);
}

#[test]
fn too_little_to_train_on() {
    for empty in ["", "\n \n", "\u{feff}", ",,\n"] {
        refused(empty, &["empty"]);
    }
    refused("a,b,y\n", &["header but no rows"]);
    refused("a,b,y\n1,2,x\n", &["line 2", "only row"]);
    refused("1,2,x\n", &["line 1", "only row"]);
    refused("a,y\n1,x\n2,X\n4,\n", &["only one class", "--label"]);
    refused("a,y\n1,\n2,NA\n", &["\"y\" is empty"]);
    refused("a,y\n1,x\n1,z\n", &["no column is left", "constant"]);
}

#[test]
fn ragged_rows() {
    for line in [2, 3, 40, 61] {
        for end in ["\n", "\r\n", "\r"] {
            let (mut short, mut long) = (clean(), clean());
            short.0[line - 1].pop();
            long.0[line - 1].push("x".into());
            refused(short.csv().replace('\n', end), &[&format!("line {line}:"), "6 cells", "have 7"]);
            refused(long.csv().replace('\n', end), &[&format!("line {line}:"), "8 cells", "have 7"]);
        }
    }
    refused("a,b,y\n1,2,x\n3,z\n", &["line 3", "2 cells"]);
    refused("a,b,y\n1,2,x\n3,4,5,z\n", &["line 3", "4 cells"]);
    refused("a,b,y\n1.5,2,3,x\n2.5,4,5,z\n3.5,4,5,z\n", &["line 1", "3 names", "4 cells"]);
    refused(clean().csv() + "4.", &["line 62", "1 cell "]);
    refused("a,b,y\n1,\"two\nlines\",x\n3,z\n4,5,x\n", &["line 4"]);
}

#[test]
fn an_unclosed_quote_does_not_swallow_rows() {
    refused("a,y\n1,x\n2,\"z\n3,x\n4,z\n", &["line 3", "quote"]);
    refused("a,y\n1,x\n2,\"z\n3,x\n4,\"z\"\n5,x\n", &["line 3", "quote"]);
    refused("\"a,y\n1,x\n", &["line 1", "quote"]);
}

#[test]
fn unknown_columns() {
    let file = clean().csv();
    assert_refused(
        &file,
        &options(|o| o.label = Some("knid".into())),
        &["--label", "did you mean \"kind\"?"],
    );
    assert_refused(&file, &options(|o| o.label = Some("8".into())), &["7 columns", "\"weight\""]);
    assert_refused(&file, &options(|o| o.label = Some("0".into())), &["not a column"]);
    assert_refused(&file, &options(|o| o.drop = vec!["prise".into()]), &["--drop", "\"price\""]);
    assert_refused(&file, &options(|o| o.drop = vec!["kind".into()]), &["--drop \"kind\" is the label"]);
    assert_refused(
        clean().headless().csv(),
        &options(|o| o.label = Some("kind".into())),
        &["no header", "position"],
    );
}

#[test]
fn infinite_numbers() {
    for text in ["inf", "-Infinity", "1e999", "∞"] {
        let file = clean().set(7, WEIGHT, text).csv();
        refused(&file, &["line 7", "weight", "infinite", "--missing"]);
        assert_clean_with(&file, &options(|o| o.read.missing = vec![text.into()]));
    }
    refused("x,y\n1,2.5\n2,inf\n3,1\n", &["line 3", "infinite"]);
}

#[test]
fn values_past_the_grid_without_scaling() {
    assert_refused("x,y\n1,a\n16384,b\n", &scaled(Scale::None), &["line 3", "--scale standard"]);
    assert_refused("x,y\n1,0.5\n2,-20000\n", &scaled(Scale::None), &["line 3", "--scale standard"]);
}

#[test]
fn labels_that_do_not_fit_the_task() {
    assert_refused(
        clean().csv(),
        &options(|o| o.task = Some(Task::Regress)),
        &["line 2", "not a number", "--task"],
    );
    let classes = |count: usize| table("x,y", 2050, |row| format!("{},c{}", noise(row, 0), row % count));
    assert_eq!(read(classes(1024)).schema.outputs(), 1024);
    refused(classes(1025), &["1025 classes", "--label"]);
}

#[test]
fn other_formats_are_named() {
    let random: Vec<u8> = (0..999).map(|index| (noise(index, 0) * 256.0) as u8).collect();
    for (file, name) in [
        (&b"PAR1\x15\x04\x15\x10"[..], "Parquet"),
        (b"[\n  {\"a\": 1, \"b\": 2}\n]", "JSON"),
        (b"{\"a\":1,\"y\":2}\n{\"a\":2,\"y\":3}\n", "JSON"),
        (&crate::files::gzip(b"[[1,2],[3,4]]"), "JSON"),
        (b"<!DOCTYPE html>\n<html>", "HTML"),
        (b"<?xml version=\"1.0\"?>", "XML"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"% iris\n@RELATION iris\n", "ARFF"),
        (&random, "binary"),
        (&[0; 64], "binary"),
    ] {
        refused(file, &[name, "CSV"]);
    }
    assert_eq!(read("PAR1,[b],y\n1,5,x\n2,3,z\n").rows.features(), 2);
}

#[test]
fn an_endless_table_is_refused_at_the_limit_on_rows() {
    struct Endless;
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let (lines, _) = buffer.as_chunks_mut();
            lines.fill(*b"1,2\n");
            Ok(4 * lines.len())
        }
    }
    let error =
        veridl_data::prepare(std::io::BufReader::new(Endless), &Options::default()).unwrap_err().to_string();
    assert!(error.contains("line 16777217") && error.contains("limit of 16777216 rows"), "{error}");
}
