//! Which lines are rows: `predict` answers each of them, and nothing else.

use veridl_data::{EmptyRows, Options, Prepared, ReadOptions};

use crate::support::*;

fn answers(prepared: &mut Prepared, file: &str, empty_rows: Option<EmptyRows>) -> usize {
    let (model, mut options) = (model(prepared), ReadOptions::default());
    options.empty_rows = empty_rows;
    veridl_data::predict(file.as_bytes(), &options, &prepared.schema, &model).unwrap().rows()
}

fn plots(header: &str) -> String {
    table(header, 40, |row| format!("{},{:.2},{}", ["clay", "sand"][row % 2], noise(row, 0), row % 3))
}

#[test]
fn a_row_of_empty_cells_keeps_its_place() {
    let mut prepared = read(plots("soil,ph,y"));
    let expected = written(&predict(&mut prepared, "soil,ph\nNA,NA\nclay,0.5\nNA,NA\nsand,0.1\nNA,NA\n"));
    for file in [
        "soil,ph\n,\nclay,0.5\n,\nsand,0.1\n,\n\n",
        "soil;ph\r\n\"\";\"\"\r\nclay;0,5\r\n\r\n ; \r\nsand;0,1\r\n;",
        "\t\nclay\t0.5\n\t\nsand\t0.1\n\t\n",
    ] {
        let predictions = predict(&mut prepared, file);
        assert_eq!(written(&predictions), expected, "{file:?}");
        assert_noted(predictions.notes(), &["answered 3 rows", "--empty-rows skip"]);
        assert_eq!(answers(&mut prepared, file, Some(EmptyRows::Skip)), 2);
    }
    assert_eq!(answers(&mut prepared, "soil,ph\n,\n,\n", None), 2);
    let padded = "soil,ph\nclay,0.5\n,\n,\n";
    assert_noted(predict(&mut prepared, padded).notes(), &["line 3, line 4", "--empty-rows answer"]);
    assert_eq!([None, Some(EmptyRows::Answer)].map(|rows| answers(&mut prepared, padded, rows)), [1, 3]);
}

#[test]
fn an_empty_line_in_one_column_is_said_and_can_be_a_row() {
    let (mut prepared, file) = (read("x,y\n1,a\n2,b\n"), "x\n1\n\n\n2\n");
    assert_noted(predict(&mut prepared, file).notes(), &["line 3", "--empty-rows answer"]);
    assert_eq!([None, Some(EmptyRows::Answer)].map(|rows| answers(&mut prepared, file, rows)), [2, 4]);
}

#[test]
fn a_header_that_looks_like_a_row_is_not_answered() {
    let line = |row: usize| {
        format!("{},{},{}", ["no", "yes"][row % 2], ["a", "b", "t"][row % 3], ["n", "y"][row / 15])
    };
    let mut named = options(|o| o.read.header = Some(true));
    named.label = Some("y".into());
    let mut prepared = read_with(table("f,t,y", 30, line), &named);
    assert_eq!(prepared.rows.count(), 30);
    for file in
        ["f,t,y\nno,a,n\nyes,t,y\n", "T,F\nb,no\nt,yes\n", "f,t,note\nno,a,x\nyes,b,z\n", "no,a\nyes,t\n"]
    {
        assert_eq!(answers(&mut prepared, file, None), 2, "{file:?}");
    }
}

#[test]
fn a_row_that_looks_like_the_header_is_a_row() {
    let file = table("a,b,y", 36, |row| {
        format!("{},{},{}", ["a", "c"][row % 2], ["b", "d", "e"][row % 3], ["y", "z"][row / 18])
    });
    let mut prepared = read_with(&file, &options(|o| o.read.header = Some(true)));
    assert_eq!((prepared.rows.count(), answers(&mut prepared, &file, None)), (36, 36));
}

#[test]
fn joined_files_bring_their_marks_titles_and_units() {
    let file = clean().csv();
    let (header, rest) = file.split_once('\n').unwrap();
    let (top, bottom) = rest.split_at(rest.match_indices('\n').nth(29).unwrap().0 + 1);
    let quoted = format!("\u{feff}\"{}\"", header.replace(',', "\",\""));
    let titled = format!("Members\n{header}\nkg,EUR,,,,per year,");
    for (first, second) in [(header, &*quoted), (header, &header.to_uppercase()), (&titled, &titled)] {
        assert_clean(format!("{first}\n{top}{second}\n{bottom}"));
    }
    let swapped = header.replace("weight,price", "price,weight");
    assert_refused(
        format!("{header}\n{top}{swapped}\n{bottom}"),
        &Options::default(),
        &["line 32", "another order"],
    );
}

#[test]
fn a_second_header_is_no_row() {
    let words = |header: &str| {
        table(header, 30, |row| {
            format!("{},{},{}", ["a", "b"][row % 2], ["s", "m", "l"][row % 3], ["p", "e"][row / 15])
        })
    };
    for second in ["Response,Response,Response", "string,factor,class"] {
        let mut prepared = assert_like(&words(&format!("q1,q2,q3\n{second}")), &words("q1,q2,q3"));
        assert_noted(&prepared.notes, &["line 2", "another header"]);
        assert_eq!(answers(&mut prepared, &words(&format!("q1,q2,q3\n{second}")), None), 30);
    }
    for more in ["Which soil?,How acid is it?,Yield class", "text,float,int", "string,float,class\n,,target"]
    {
        assert_like(&plots(&format!("soil,ph,y\n{more}")), &plots("soil,ph,y"));
    }
    let mut exact = options(|o| o.read.header = Some(true));
    exact.read.skip_rows = Some(0);
    assert_eq!(read_with(words("q1,q2,q3\nc,xl,u"), &exact).rows.count(), 31);
}

#[test]
fn footnotes_are_no_rows() {
    let mut prepared = read(plots("soil,ph,y"));
    for notes in [
        "Remarks,,\nmeasured wet,,\nsee also,table,two\n",
        "Hinweise\nWerte sind gerundet\nStand, Quelle, Autor, Lizenz\n",
        ",,\nProvisional,,\n",
        "Plots counted:,40,\n",
        "\n\n* estimated,,\nExported,2024-05-01,\n\n",
        "Notes,,\n----,,\nYear,2020,\n----,,\n",
        "Total,19.5,60\nMean,0.5,1\nSource: synthetic,,\n",
        "Total,19.5,\nSource: synthetic,,\n",
    ] {
        let file = plots("soil,ph,y") + notes;
        let footed = read(&file);
        assert_eq!(footed.rows, prepared.rows, "{notes:?}");
        assert_noted(&footed.notes, &["notes under the table"]);
        assert_eq!(answers(&mut prepared, &file, None), 40, "{notes:?}");
    }
}

#[test]
fn a_last_row_with_little_in_it_is_a_row() {
    let mut prepared = read(plots("soil,ph,y"));
    for last in
        ["loam,,\n", "sandy loam,0.5,\n", ",unknown,\n", "clay,,\n", "sandy loam,,\n", "peat,not known,\n"]
    {
        assert_eq!(answers(&mut prepared, &(plots("soil,ph,y") + last), None), 41, "{last:?}");
    }
    let named = table("name,soil,ph", 20, |row| format!("Plot {row},clay,0.{row}"));
    assert_eq!(answers(&mut prepared, &format!("{named}North Plot 7,,\n"), None), 21);
    assert_eq!(answers(&mut prepared, &format!("{named}Plot 50,not yet dug,\n"), None), 21);
    assert_eq!(
        answers(&mut prepared, &format!("{named}Plot 77,,\nValues are from the spring,,\n"), None),
        21
    );
}

#[test]
fn a_flag_says_where_the_table_ends() {
    let (file, ending) = (plots("soil,ph,y") + "loam with some peat,,\n", |lines| {
        options(|o| o.read.skip_footer = Some(lines))
    });
    assert_noted(&read(&file).notes, &["line 42", "--skip-footer"]);
    assert_noted(&read_with(&file, &ending(0)).notes, &["without a label: line 42"]);
    assert_eq!(
        read_with(plots("soil,ph,y") + "clay,7,1\n\n12\n", &ending(2)).rows,
        read(plots("soil,ph,y")).rows
    );
    assert_noted(&read_with(&file, &ending(2)).notes, &["line 41, line 42"]);
    assert_refused(&file, &ending(41), &["--skip-footer"]);
}

#[test]
fn footnotes_under_names_and_between_joined_files() {
    let named = table("name,ph,y", 20, |row| format!("Plot {row},0.{row},{}", row % 2));
    for notes in ["Source: synthetic\n", "(20 rows)\n", "\nProvisional\n", "Source: synthetic,,\n"] {
        assert_eq!(read(named.clone() + notes).rows, read(&named).rows, "{notes:?}");
    }
    let part = |month| format!("sep=,\nPlots of {month}\n{}Source: synthetic,,\n", plots("soil,ph,y"));
    let mut joined = read(part("May") + &part("June"));
    assert_eq!((joined.rows.count(), joined.schema.inputs()), (80, 3));
    assert_eq!(answers(&mut joined, &(part("May") + &part("June")), None), 80);
}

#[test]
fn an_unusual_first_row_is_answered() {
    let line =
        |row: usize| format!("{},{},{}", ["a", "b"][row % 2], ["s", "m"][row % 2], ["u", "v"][row % 2]);
    let mut words = read(table("p,q,r,y", 30, |row| format!("{},{}", line(row), row % 3)));
    assert_eq!(answers(&mut words, &table("p,q,r\nc,xl,w", 12, line), None), 13);
    let mut numbers = read("lead,zinc,y\n1,2,a\n3,5,b\n");
    assert_eq!(answers(&mut numbers, "lead,zinc\n<5,<2\n1,2\n3,4\n< 5,< 2\n", None), 4);
}

#[test]
fn the_header_is_blamed_if_no_row_fits_it() {
    assert_refused(plots("soil,ph,y,spare,more"), &Options::default(), &["line 1", "5 names", "3 cells"]);
    assert_refused(plots("Plots\n\nsoil,ph,y,spare"), &Options::default(), &["line 3", "4 names"]);
}

#[test]
fn a_backslash_before_a_doubled_quote_is_a_letter() {
    let cells = ["{\"say\":\"\\\"hi\\\", you\"}", "a \\\"b\\\", c", "{\n\"dir\":\"C:\\\\\"\n}", "x\\\""];
    let file = table("x,y", 8, |row| format!("{row}.5,\"{}\"", cells[row % 4].replace('"', "\"\"")));
    let mut sorted = cells.to_vec();
    sorted.sort_unstable();
    assert_eq!(read(file).schema.classes(), sorted);
}
