//! What stands above, below and beside the table.

use veridl_data::Options;

use crate::support::*;

#[test]
fn no_header() {
    let prepared = assert_clean(clean().headless().csv());
    assert_eq!(prepared.schema.label(), "7");
    assert_noted(&prepared.notes, &["no header", "--header"]);
}

#[test]
fn titles_and_comments_are_passed_over_aloud() {
    for top in [
        "Members\n",
        "Members, by city\n\n",
        "Members,,,,,,\n,,,,,,\n",
        "# exported 2024-01-01\n# a, b, c, d, e, f, g\n",
        "Exported by,Finance\nRows,60\n\n",
        "Exported by,Finance,,,,,\nRows,60,,,,,\n,,,,,,\n",
        "Measures,,Details,,,Counts,\n",
        "Report,Q1,,,,,\nRows,60,,,,,\n",
        "Date,2024-01-01,by,Finance,in,Oslo\n",
        "```csv\n",
    ] {
        assert_noted(
            &assert_clean(format!("{top}{}", clean().csv())).notes,
            &["passed over line", "--skip-rows"],
        );
    }
    assert_clean(format!("|1x3 Cross validator\n{}", clean().headless().joined(", ")));
    assert_clean(format!("Members, by city, age, sex, and job\n\n{}", clean().headless().csv()));
    assert_clean(format!("Members, by city, 2024\n{}", clean().joined(";")));
    assert_clean(format!("Members\n{}", clean().joined("  ")));
}

#[test]
fn skip_rows_settles_a_title_that_looks_like_the_table() {
    let file = format!("1,2,\"x\n3,4,5,6,7,8,9\n{}", clean().csv());
    assert_clean_with(&file, &options(|o| o.read.skip_rows = Some(2)));
    assert_refused(&file, &options(|o| o.read.skip_rows = Some(99)), &["--skip-rows"]);
}

#[test]
fn units_under_the_header() {
    for units in ["\nkg,EUR,,,,per year,\n", "\n,$,,,,,\n", "\n,,,,,visits,\n", "\n-,-,,,,-,\n"] {
        assert_noted(&assert_clean(clean().csv().replacen('\n', units, 1)).notes, &["line 2"]);
    }
}

#[test]
fn a_first_row_with_stray_words_is_still_a_row() {
    let file = table("x,colour,y", 30, |row| {
        format!("{},{},{}", noise(row, 0), ["red", "blue"][row % 2], ["a", "b", "c"][row % 3])
    });
    assert_eq!(read(file.replacen('\n', "\nbroken,red,a\n", 1)).rows.count(), 31);
    assert_eq!(read(file.replacen('\n', "\nbroken,green,d\n", 1)).rows.count(), 31);
    assert_eq!(read(clean().headless().set(1, WEIGHT, "heavy").csv()).rows.count(), 60);
}

#[test]
fn empty_rows_and_columns() {
    let file = clean().csv();
    let gaps = format!("\n\n{}\n  \n,,,,,,\n,,\n", file.replacen('\n', "\n\n,,,,,,\n", 5));
    assert_clean_with(gaps, &options(|o| o.read.empty_rows = Some(veridl_data::EmptyRows::Skip)));
    assert_clean(format!("\n\n{}\n  \n,,\n", file.replacen('\n', "\n\n", 5)));
    assert_clean(file.replace('\n', ",,\n"));
    assert_clean(file.replacen('\n', ",\n", 1));
    assert_clean(file.replace('\n', ",\n").replacen(",\n", "\n", 1));
    assert_clean(clean().headless().csv().replace('\n', ",\n"));
    assert_clean(clean().each_line(|cells| cells.insert(0, String::new())).csv());
}

#[test]
fn footers_and_totals() {
    for bottom in ["Total,600000,,,,,\n", "\nSource: synthetic\n", "(60 rows)\n", "# end\n", "```\n"] {
        assert_noted(&assert_clean(clean().csv() + bottom).notes, &["line 6"]);
    }
    assert_eq!(read("name,x,y\na,1,2\nb,2,5\na,4,2\nTotal,7,9\n").rows.count(), 3);
    assert_eq!(read("firm,x,y\nBP,1,2\nShell,2,5\nBP,4,2\nTotal,3,5\n").rows.count(), 4);
}

#[test]
fn files_joined_with_their_headers() {
    let mut sheet = clean();
    sheet.0.insert(31, sheet.0[0].clone());
    assert_noted(&assert_clean(sheet.csv()).notes, &["line 32"]);
}

#[test]
fn a_markdown_table() {
    let lines = clean().0.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect::<String>();
    assert_clean(lines.replacen('\n', "\n|---|---|:--|---|---|---|---|\n", 1));
}

#[test]
fn repeated_and_empty_names() {
    let prepared = read(clean().set(1, PRICE, "weight").set(1, CITY, "").set(1, VISITS, "weight").csv());
    assert_eq!(prepared.rows, read(clean().csv()).rows);
    let names: Vec<_> = prepared.columns.iter().map(|column| column.name.as_str()).collect();
    assert_eq!(names, ["weight", "weight_2", "3", "member", "joined", "weight_3", "kind"]);
}

#[test]
fn names_in_another_case_or_with_spaces() {
    let mut sheet = clean();
    sheet.0[0].iter_mut().for_each(|name| *name = format!(" {} ", name.to_uppercase()));
    assert_clean_with(sheet.csv(), &options(|o| o.label = Some("Kind".into())));
}

#[test]
fn row_names_from_pandas_and_r() {
    let mut sheet = clean();
    sheet.0.iter_mut().enumerate().for_each(|(row, cells)| cells.insert(0, row.to_string()));
    assert_clean(sheet.clone().set(1, 0, "").csv());
    sheet.0[0].remove(0);
    assert_noted(&assert_clean(sheet.csv()).notes, &["row names"]);
}

#[test]
fn a_header_of_numbers() {
    let line = |row| format!("{},{},{},{}", noise(row, 0), noise(row, 1), noise(row, 2), row % 2);
    let named = read(table("a,b,c,y", 20, line)).rows;
    for header in [
        "0,1,2,3",
        "0,1,2,target",
        ",1990,2000,2010",
        "2019,2020,2021,y",
        "400.5,550,700,y",
        "4nm,5nm,7nm,y",
        "2024-01,2024-02,2024-03,y",
    ] {
        assert_eq!(read(table(header, 20, line)).rows, named, "{header}");
    }
    let by_flag = read_with(table("400,550,700,9", 20, line), &options(|o| o.read.header = Some(true)));
    let by_label = read_with(table("700,550,400,y", 20, line), &options(|o| o.label = Some("y".into())));
    assert_eq!((&by_flag.rows, &by_label.rows), (&named, &named));
}

#[test]
fn a_table_of_words_alone() {
    let line = |row: usize| {
        format!("{},{},{}", ["red", "blue"][row % 2], ["s", "m", "l"][row % 3], ["p", "e"][row / 10])
    };
    let (headed, bare) = (table("colour,size,class", 20, line), table("", 20, line));
    assert_noted(&read(&headed).notes, &["--no-header"]);
    assert_eq!(read(&headed).rows, read(bare).rows);
    let indexed = table(",colour,size,class", 20, |row| format!("{row},{}", line(row)));
    assert_eq!(read(indexed).rows, read(&headed).rows);
    assert_eq!(read(format!("Mushrooms\n{headed}")).rows.count(), 20);
    assert_eq!(read_with(&headed, &options(|o| o.read.header = Some(false))).rows.count(), 21);
}

#[test]
fn a_short_first_row_is_not_a_title() {
    let file = format!("1.5,20\n{}", clean().headless().csv());
    assert_refused(file, &Options::default(), &["line 1", "2 cells"]);
}
