//! Tables that `setup` cannot read for sure. It asks, and each flag that it names gives that reading.

use veridl_data::{LineBreaks, Options};

use crate::support::*;

fn labelled(class: impl Fn(usize) -> &'static str) -> String {
    table("x,y", 200, |row| format!("{},{}", noise(row, 0), class(row)))
}

#[test]
fn a_common_word_for_missing_may_be_a_class() {
    for classes in [
        ["EU", "APAC", "NA"],
        ["full", "half", "null"],
        ["yes", "no", "N/A"],
        ["yes", "no", "none"],
        ["1", "2", "None"],
    ] {
        let (file, word) = (labelled(|row| classes[row % 3]), classes[2]);
        let flags = [format!("--not-missing {word}"), format!("--missing {word}")];
        assert_refused(&file, &Options::default(), &["66 rows", &flags[0], &flags[1]]);
        assert_eq!(read_with(&file, &options(|o| o.read.not_missing = words(&[word]))).schema.outputs(), 3);
        assert_eq!(read_with(&file, &options(|o| o.read.missing = words(&[word]))).rows.count(), 134);
    }
    // Among codes, even a rare one is likely to be a code.
    let rare =
        |classes: [&'static str; 2]| labelled(move |row| if row < 6 { "NA" } else { classes[row % 2] });
    assert_refused(rare(["DE", "FR"]), &Options::default(), &["--not-missing NA"]);
    assert_noted(&read(rare(["sick", "well"])).notes, &["left out 6 rows without a label"]);
    assert_noted(&read(labelled(|row| ["1", "2", "NA"][row % 3])).notes, &["left out 66 rows"]);
}

#[test]
fn letter_case_may_tell_symbols_apart() {
    for names in [
        ["RR", "Rr", "rr", "XY"],
        ["a", "A", "b", "B"],
        ["CO", "Co", "Fe", "Ni"],
        ["AaBb", "AABb", "aabb", "x"],
    ] {
        let file = labelled(|row| names[row % 4]);
        assert_refused(&file, &Options::default(), &["--exact y", "--categorical y"]);
        assert_eq!(read_with(&file, &options(|o| o.exact = words(&["y"]))).schema.outputs(), 4);
        assert!(read_with(&file, &options(|o| o.categorical = words(&["y"]))).schema.outputs() < 4);
        assert_refused(
            column_file("gene type", &cycle(&names)),
            &Options::default(),
            &["--exact 'gene type'"],
        );
    }
    for names in [
        ["yes", "Yes", "no", "no"],
        ["M", "m", "F", "f"],
        ["NY", "ny", "CA", "ca"],
        ["Large", "large", "small", "small"],
    ] {
        assert_eq!(read(labelled(|row| names[row % 4])).schema.outputs(), 2, "{names:?}");
    }
}

#[test]
fn amounts_in_two_currencies_are_not_added() {
    let file = |[one, other]: [&str; 2]| {
        column_file("price", &|row| [one, other][row % 2].replace('#', &(10 + row * 37 % 90).to_string()))
    };
    let signs = [["$#", "¥#"], ["# €", "# £"], ["USD #", "EUR #"], ["# USD", "# CHF"], ["A$#", "US$#"]];
    let words_too = [["€#", "# kr"], ["# zł", "# Kč"], ["$#", "#元"], ["£#.50", "#.25p"], ["# °C", "# °F"]];
    for pair in signs.into_iter().chain(words_too) {
        assert_refused(
            file(pair),
            &Options::default(),
            &["\"price\" mixes the currencies", "--numeric price", "--drop price"],
        );
    }
    let plain = read(file(["#", "#"])).rows;
    assert_eq!(read_with(file(["$#", "¥#"]), &options(|o| o.numeric = words(&["price"]))).rows, plain);
    assert_eq!(read(file(["$#", "USD #"])).rows, plain);
    assert_eq!(read(file(["$# each", "$# each"])).rows, plain);
    // These are seats.
    assert_eq!(read(file(["#A", "#B"])).rows.count(), 200);
}

#[test]
fn a_last_column_of_remarks_is_not_taken_for_the_label() {
    let file = labelled(|row| ["late", "check"].get(row % 20).copied().unwrap_or(""));
    assert_refused(&file, &Options::default(), &["only 20 of 200 rows", "--label"]);
    assert_eq!(read_with(&file, &options(|o| o.label = Some("y".into()))).rows.count(), 20);
}

#[test]
fn many_values_in_another_form_are_not_lost() {
    let file = column_file("age", &|row| {
        if row % 8 == 0 { "30-40".into() } else { (18 + row * 7 % 60).to_string() }
    });
    assert_refused(&file, &Options::default(), &["25 cells", "\"30-40\" on line 2", "--numeric age"]);
    assert_eq!(
        read_with(&file, &options(|o| o.numeric = words(&["age"]))).rows,
        read(file.replace("30-40", "")).rows
    );
}

#[test]
fn times_with_and_without_a_zone_are_not_mixed() {
    let file = |zone: &str| {
        column_file("at", &|row| format!("2024-03-{:02} 10:30{}", 1 + row % 28, ["", zone][row % 2]))
    };
    assert_refused(file("Z"), &Options::default(), &["\"at\"", "zone", "--numeric at"]);
    assert_eq!(read_with(file("Z"), &options(|o| o.numeric = words(&["at"]))).rows, read(file("")).rows);
}

#[test]
fn stray_quotes_do_not_swallow_rows() {
    let end_rows = options(|o| o.read.line_breaks = Some(LineBreaks::EndRows));
    for (opens, closes, last) in [("\"", "\"", 30), ("\"", "\"", 5), ("\"big", "pipe 12\"", 30)] {
        for place in 0..3 {
            let file = table("a,b,c,y", 50, |row| {
                let mut cells =
                    vec![format!("{:.2}", noise(row, 0)), format!("{}", row % 7), ["p", "q"][row % 2].into()];
                cells.insert(
                    place,
                    if row == 4 {
                        opens
                    } else if row == last {
                        closes
                    } else {
                        "fine"
                    }
                    .into(),
                );
                cells.join(",")
            });
            let lines = format!("closes on line {}", last + 2);
            assert_refused(
                &file,
                &Options::default(),
                &["line 6", &lines, "--line-breaks end-rows", "in-cells"],
            );
            assert_eq!(read_with(&file, &end_rows).rows.count(), 50);
            let joined = read_with(&file, &options(|o| o.read.line_breaks = Some(LineBreaks::InCells)));
            assert_eq!(joined.rows.count(), 50 - (last - 4));
        }
    }
}

#[test]
fn stray_quotes_on_adjacent_lines_of_words_are_noticed_too() {
    let file = "name,kind\nbo,x\n\"al,y\ncy\",x\ndi,y\n";
    assert_refused(file, &Options::default(), &["line 3", "closes on line 4"]);
}

#[test]
fn prose_of_several_lines_is_one_cell() {
    for prose in ["12 Main St, Apt 4\nSpringfield, IL", "one, two\nthree, four, five\nsix, seven", "a\n\nb"] {
        let file =
            table("x,address,y", 40, |row| format!("{},\"{prose}\",{}", noise(row, 0), ["p", "q"][row % 2]));
        assert_eq!(read(file).rows.count(), 40);
    }
}

#[test]
fn a_line_may_be_longer_than_the_sample() {
    let line =
        |row: usize| Vec::from_iter((0..3000).map(|column| format!("{:.400}", noise(row, column)))).join(",");
    let file = Vec::from_iter((0..3).map(line)).join("\n");
    let prepared = read_with(file, &options(|o| o.read.header = Some(false)));
    assert_eq!((prepared.rows.count(), prepared.columns.len()), (3, 3000));
}

#[test]
fn advice_can_be_pasted() {
    let file = column_file("gain", &|row| {
        ["-inf", "inf"].get(row).map_or(noise(row, 1).to_string(), |&word| word.into())
    });
    assert_refused(&file, &Options::default(), &["line 2", "--missing='-inf,inf'"]);
    assert_refused(file.replace("\ninf", "\n1"), &Options::default(), &["say --missing=-inf"]);
    assert_eq!(
        read_with(&file, &options(|o| o.read.missing = words(&["-inf", "inf"]))).columns[0].missing,
        2
    );
}

#[test]
fn hundreds_beside_three_decimals_may_be_thousands() {
    let file = "paid\ty\n950\ta\n1.050\tb\n2.400\ta\n";
    assert_refused(file, &Options::default(), &["\"1.050\"", "--decimal point", "--decimal comma"]);
    assert_eq!(read(file.replace("950", "3")).rows, read("paid,y\n3,a\n1.05,b\n2.4,a\n").rows);
}
