//! Tables with two readings: a note or a question names the cause, and a flag settles it.

use veridl_data::Options;

use crate::support::*;

fn coded(code: &str) -> String {
    column_file("depth", &|row| {
        if row % 11 == 3 { code.into() } else { format!("{:.1}", 5.0 + 30.0 * noise(row, 1)) }
    })
}

#[test]
fn a_code_for_a_missing_value_is_named() {
    for code in ["-9999", "999.9", "99", "-1", "-200", "1e+20", "65535", "6999", "-999.25"] {
        let flag = format!("--missing{}{code}", if code.starts_with('-') { "=" } else { " " });
        match code {
            // It lies too near the other values to drown them.
            "-1" => assert_noted(&read(coded(code)).notes, &["18 cells of \"depth\"", &flag]),
            _ => assert_refused(
                coded(code),
                &Options::default(),
                &["18 cells of \"depth\"", &flag, &flag.replace("--", "--not-")],
            ),
        }
        assert_like_with(&coded(code), &coded(""), &options(|o| o.read.missing = words(&[code])));
        let kept = read_with(coded(code), &options(|o| o.read.not_missing = words(&[code])));
        assert_not_noted(&kept.notes, "--missing");
    }
    let several = coded("-998").replacen("\n-998", "\n-999", 5).replacen("\n-998", "\n9999", 3);
    assert_refused(several, &Options::default(), &["--missing='-999,-998,9999'"]);
    let flag = column_file("days", &|row| if row % 20 == 0 { row / 20 } else { 999 }.to_string());
    assert_noted(&read(flag).notes, &["--missing 999"]);
    let balance = |row: usize| {
        if row.is_multiple_of(20) { -9999.0 } else { (9e4 * (noise(row, 1) - 0.5)).round() }.to_string()
    };
    assert_refused(column_file("balance", &balance), &Options::default(), &["--missing=-9999"]);
    let classes = table("x,y", 40, |row| format!("{},{}", noise(row, 0), ["0", "1", "2", "-9"][row % 4]));
    assert_refused(classes, &Options::default(), &["10 cells of \"y\"", "--missing=-9"]);
}

#[test]
fn ordinary_extremes_are_not_called_codes() {
    let cells: [&dyn Fn(usize) -> String; 5] = [
        &cycle(&["499", "599", "999"]),
        &|row| (row % 100).to_string(),
        &|row| (row as i64 % 12 - 1).to_string(),
        &|row| if row % 2 == 0 { 0 } else { 5000 + row % 30 }.to_string(),
        &|row| format!("{:.0}", (9.0 * noise(row, 1)).exp()),
    ];
    for cell in cells {
        assert_not_noted(&with_column("a", &Options::default(), cell).notes, "--missing");
    }
}

#[test]
fn a_missing_number_matches_in_any_spelling_and_any_column() {
    let flag = options(|o| o.read.missing = words(&["-999"]));
    for spelling in ["-999.00", "-9.99e2", "−999", "\"-999,0\""] {
        assert_like_with(&coded(spelling), &coded(""), &flag);
    }
    let towns = |code| column_file("town", &cycle(&["Bern", "Graz", code]));
    assert_like_with(&towns("-999.0"), &towns(""), &flag);
}

#[test]
fn a_code_that_is_a_value_elsewhere_is_missing_in_its_own_column_only() {
    let file = |header: &str, code: &str| {
        table(header, 90, |row| {
            let depth = if row % 9 == 0 { code.into() } else { format!("{:.1}", 20.0 + 9.0 * noise(row, 1)) };
            format!("{depth},{},{}", row as i64 % 5 - 2, row as i64 % 3 - 1)
        })
    };
    assert_refused(file("depth,step,y", "-1"), &Options::default(), &["--missing 'depth=-1'"]);
    let flag = options(|o| o.read.missing = words(&["depth=-1"]));
    let mut prepared = assert_like_with(&file("depth,step,y", "-1"), &file("depth,step,y", ""), &flag);
    assert_eq!((prepared.rows.count(), prepared.columns[1].missing), (90, 0));
    // The schema's name for the column counts, whatever the other table calls it.
    let answers = written(&predict(&mut prepared, file("depth,step,y", "")));
    assert_eq!(written(&predict(&mut prepared, file("DEPTH,Step,y", "-1.0"))), answers);
}

#[test]
fn a_code_with_thousands_is_asked_about_once() {
    let flag = options(|o| o.read.missing = words(&["-9999"]));
    assert_refused(coded("\"-9,999\""), &Options::default(), &["--missing=-9999"]);
    assert_eq!(read_with(coded("\"-9,999\""), &flag).rows, read(coded("")).rows);
}

#[test]
fn new_spreadsheet_errors_are_missing() {
    for error in ["#SPILL!", "#CALC!", "#GETTING_DATA", "#WERT!", "Err:502"] {
        let towns = |code| column_file("town", &cycle(&["Bern", "Graz", code]));
        assert_like(&towns(error), &towns(""));
    }
}

#[test]
fn spellings_that_were_merged_can_be_kept_apart() {
    let file = |genes: [&str; 3], classes: [&str; 2]| {
        table("gene,x,y", 60, |row| format!("{},{},{}", genes[row % 3], noise(row, 0), classes[row / 30]))
    };
    let cased = file(["AA", "Aa", "aa"], ["1.1", "1.10"]);
    let twin = file(["a", "b", "c"], ["p", "q"]);
    let prepared = assert_like_with(&cased, &twin, &options(|o| o.exact = words(&["gene", "y"])));
    assert_eq!(prepared.schema.classes(), ["1.1", "1.10"]);

    let merged = read(table("gene,y", 60, |row| {
        format!("{},{}", ["Bern", "bern", "Graz"][row % 3], ["mild", "Mild", "keen", "keen"][row % 4])
    }));
    assert_noted(&merged.notes, &["\"bern\" with \"Bern\"", "--exact gene"]);
    assert_noted(&merged.notes, &["\"mild\" with \"Mild\"", "--exact y"]);
}

#[test]
fn a_class_that_may_be_a_slip_is_named() {
    let file = table("x,y", 90, |row| {
        format!("{},{}", noise(row, 0), if row == 8 { "sikc" } else { ["sick", "well"][row % 2] })
    });
    assert_noted(&read(file).notes, &["\"sikc\" on line 10", "--missing"]);
    assert_refused("x,y\n1,Q\n2,q\n", &Options::default(), &["one class", "--exact y"]);
}

#[test]
fn a_word_for_missing_can_be_a_value() {
    let file = |namibia: &str| {
        table("from,x,to", 60, |row| {
            let (code, x) = (|turn: usize| ["DE", "FR", namibia][turn % 3], noise(row, 0).to_string());
            format!("{},{},{}", code(row), if row % 4 == 1 { "NA" } else { &x }, code(row / 7))
        })
    };
    let as_input = read_with(file("NA"), &options(|o| o.label = Some("x".into())));
    assert_noted(&as_input.notes, &["\"from\"", "--not-missing NA"]);
    let kept = assert_like_with(&file("NA"), &file("NAM"), &options(|o| o.read.not_missing = words(&["NA"])));
    assert_not_noted(&kept.notes, "missing");
    for classes in [["yes", "no", "NA"], ["1", "2", "NA"]] {
        let file = table("x,y", 30, |row| format!("{},{}", noise(row, 0), classes[row % 3]));
        assert_eq!(read_with(file, &options(|o| o.read.not_missing = words(&["NA"]))).schema.outputs(), 3);
    }

    assert_refused(
        "x,y\n1,null\n2,full\n3,full\n",
        &Options::default(),
        &["one class", "--not-missing null"],
    );
    assert_not_noted(&with_column("sex", &Options::default(), &cycle(&["male", "female", "NA"])).notes, "NA");
}

#[test]
fn a_copy_of_the_label_is_named() {
    let notes = |copy: &dyn Fn(usize, f64) -> String, label: &dyn Fn(f64) -> String| {
        let line = |row| format!("{},{},{}", noise(row, 0), copy(row, noise(row, 1)), label(noise(row, 1)));
        read(table("x,copy,y", 400, line)).notes
    };
    let (class, price) = (
        |z: f64| ["ill", "well", "unsure"][(z * 3.0) as usize].into(),
        |z: f64| format!("{:.2}", 9.0 + 50.0 * z),
    );
    for notes in [
        notes(&|_, z| ["K", "G", "U"][(z * 3.0) as usize].into(), &class),
        notes(&|row, z| (if row == 5 { 1 } else { (z * 3.0) as usize * 7 % 5 }).to_string(), &class),
        notes(&|row, z| if row % 4 == 0 { "" } else { ["K", "G", "U"][(z * 3.0) as usize] }.into(), &class),
        notes(&|_, z| (z < 0.03).to_string(), &|z| u8::from(z < 0.03).to_string()),
        notes(&|_, z| format!("{:.4}", -(9.0 + 50.0 * z).ln()), &price),
    ] {
        assert_noted(&notes, &["read off \"copy\" alone", "--drop copy"]);
    }
    for notes in [
        notes(&|row, z| ((z * 3.0 + 0.4 * noise(row, 2)) as usize).to_string(), &class),
        notes(&|row, _| (row % 3).to_string(), &|z| u8::from(z < 0.02).to_string()),
        notes(&|row, z| (z + 0.1 * noise(row, 2)).to_string(), &price),
    ] {
        assert_not_noted(&notes, "read off");
    }
}

#[test]
fn no_row_with_a_label_is_left_out_however_far_that_is() {
    let sound = table("x,y", 150, |row| format!("{},{:.2}", noise(row, 0), 20.0 + 10.0 * noise(row, 1)));
    for far in ["2550", "-999", "1e15"] {
        let prepared = read(format!("{sound}0.5,{far}\n"));
        assert_eq!(prepared.rows.count(), 151);
        assert_noted(&prepared.notes, &["cut back for training: line 152"]);
    }
}
