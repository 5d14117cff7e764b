//! What spreadsheets do to a table: merged, hidden and stray cells, errors, formulas, times, and sheets of notes.

use veridl_data::{Options, Prepared, ReadOptions};

use crate::support::*;
use crate::workbooks::{edited_workbook, workbook};

fn sheet(csv: &str) -> Sheet {
    Sheet(csv.lines().map(|line| line.split(',').map(String::from).collect()).collect())
}

/// A workbook with the table from B3 on, and each piece of its XML replaced.
fn book(table: &Sheet, edits: &[(&str, &str)]) -> Vec<u8> {
    edited_workbook(&[("Data", table.clone())], false, |xml| {
        edits.iter().fold(xml, |xml, (old, new)| {
            assert!(xml.contains(old), "{old}");
            xml.replace(old, new)
        })
    })
}

fn merged(table: &Sheet, areas: &[&str]) -> Vec<u8> {
    let areas: String = areas.iter().map(|area| format!("<mergeCell ref=\"{area}\"/>")).collect();
    book(table, &[("</sheetData>", &format!("</sheetData><mergeCells>{areas}</mergeCells>"))])
}

#[track_caller]
fn assert_reads_as(file: impl AsRef<[u8]>, twin: &str) -> Prepared {
    assert_twins(file, &Options::default(), twin, &Options::default())
}

const PLOTS: &str = "soil,w,h,y\nclay,4,9,a\nclay,7,7,b\nclay,2,5,a\nsand,8,8,b\nsand,8,8,a\n";

#[test]
fn a_merged_value_belongs_to_every_row_and_column_under_it() {
    let table = sheet("soil,w,h,y\nclay,4,9,a\n,7,,b\n,2,5,a\nsand,8,,b\n,,,a");
    assert_reads_as(merged(&table, &["B4:B6", "C5:D5", "B7:B1048576", "C7:D8"]), PLOTS);
}

#[test]
fn a_schema_of_version_1_leaves_merged_cells_empty() {
    let table = "soil,w,y\nclay,4,a\n,7,b\nsand,2,a\n";
    let mut prepared = read(table);
    let file = merged(&sheet(table), &["B4:B5"]);
    assert_ne!(prepared.test_rows(&file[..], &Default::default()).unwrap().rows, prepared.rows);
    let first = prepared.schema.to_json().replacen("\"version\": 2", "\"version\": 1", 1);
    prepared.schema = veridl_data::Schema::from_json(first.as_bytes()).unwrap();
    assert_eq!(prepared.test_rows(&file[..], &Default::default()).unwrap().rows, prepared.rows);
}

#[test]
fn merged_titles_group_names_and_headers() {
    let rows = PLOTS.split_once('\n').unwrap().1;
    let table = sheet(&format!("Plots\nsoil,size,,y\n,w,h,\n{rows}"));
    assert_reads_as(merged(&table, &["B3:E3", "B4:B5", "C4:D4", "E4:E5"]), PLOTS);

    let one_level = format!("soil,size,,y\n{rows}");
    let file = merged(&sheet(&one_level), &["C3:D3"]);
    assert_reads_as(&file, &format!("soil,size,size,y\n{rows}"));
    let mut by_position = read(&one_level);
    assert_eq!(written(&predict(&mut by_position, file)), written(&predict(&mut by_position, one_level)));
}

#[test]
fn a_merge_that_only_enlarges_a_cell_adds_no_row_or_column() {
    let table = sheet("w,,y\n4,,a\n,,\n7,,b\n2,,a");
    let file = merged(&table, &["B3:C3", "B4:C5", "D4:D5", "B6:C6", "B7:C7"]);
    let mut prepared = read(&file);
    assert_eq!(prepared.rows, read("w,y\n4,a\n7,b\n2,a\n").rows);
    assert_eq!(predict(&mut prepared, file).rows(), 3);
}

#[test]
fn merges_that_overlap_without_end_are_refused() {
    let file = merged(&clean(), &vec!["B3:H99"; 20_000]);
    assert_refused(file, &Options::default(), &["\"Data\"", "unpacks past the limit"]);
}

#[test]
fn numbers_typed_as_text_follow_their_neighbours_but_stored_ones_do_not() {
    let table = |count: &str| {
        Sheet(
            [["mass", "count", "y"], ["2,5", "950", "a"], ["3,5", count, "b"], ["1,0", "700", "a"]]
                .map(|row| row.map(String::from).into())
                .into(),
        )
    };
    let typed = book(&table("COUNT"), &[("COUNT", "1.250")]);
    assert_reads_as(typed, "mass,count,y\n2.5,950,a\n3.5,1250,b\n1,700,a\n");
    assert_reads_as(book(&table("1.251"), &[]), "mass,count,y\n2.5,950,a\n3.5,1.251,b\n1,700,a\n");
}

#[test]
fn any_error_value_is_a_missing_cell() {
    for error in ["#SPILL!", "#CALC!", "#GETTING_DATA", "#FIELD!", "#BLOCKED!", "#BUSY!", "#WERT!"] {
        assert_clean(book(&clean().set(7, WEIGHT, "#N/A"), &[("#N/A", error)]));
    }
}

#[test]
fn hidden_rows_and_columns_are_named_and_a_flag_leaves_them_out() {
    let mut table = clean().each_line(|cells| cells.insert(1, cells[PRICE].clone())).set(1, 1, "salary");
    table.0.splice(3..3, [table.0[9].clone(), table.0[11].clone()]);
    let columns = r#"<col min="3" max="3" hidden="true"/><col min="20" max="16384" hidden="1"/>"#;
    let file = book(
        &table,
        &[
            ("<sheetData>", &format!("<cols>{columns}</cols><sheetData>")),
            ("<row r=\"6\"", "<row r=\"6\" hidden=\"1\""),
            ("<row r=\"7\"", "<row r=\"7\" ht=\"0\""),
            ("<row r=\"8\"", "<row r=\"8\" hidden=\"0\""),
        ],
    );
    let all = assert_reads_as(&file, &table.csv().replace("yes", "true").replace(",no,", ",false,"));
    assert_noted(&all.notes, &["2 hidden or filtered rows (line 6, line 7)", "server", "--skip-hidden"]);
    assert_noted(&all.notes, &["1 hidden column (C \"salary\")", "server", "--skip-hidden"]);

    let skipping = options(|o| o.read.skip_hidden = true);
    let mut shown = read_with(&file, &skipping);
    assert_eq!(shown.rows, read(clean().csv()).rows);
    assert_noted(&shown.notes, &["left out 2 hidden"]);
    assert_eq!(shown.test_rows(&file[..], &skipping.read).unwrap().rows, shown.rows);
    let model = model(&mut shown);
    for reading in [skipping.read, ReadOptions::default()] {
        let answers = veridl_data::predict(&file[..], &reading, &shown.schema, &model).unwrap();
        assert_eq!(answers.rows(), 62);
        assert_noted(answers.notes(), &["answered 2 hidden"]);
    }
}

#[test]
fn formulas_that_were_never_computed_are_named() {
    let table = sheet(PLOTS).set(3, 1, "77").set(4, 1, "77");
    let notes = |formula| read(book(&table, &[("<v>77</v>", formula)])).notes;
    for formula in ["<f>D5*2</f>", "<f>D5*2</f><v/>", "<f t=\"shared\" si=\"0\"/><v></v>"] {
        assert_noted(&notes(formula), &["2 formulas without a stored value", "C5, C6", "recalculate"]);
    }
    assert_noted(&notes("<f>D5*2</f><v>0</v>"), &["2 formulas with 0", "never computed"]);
    assert!(!notes("<f>D5*2</f><v>14</v>").concat().contains("formula"));
    let labels = book(&sheet("x,y\n1,77\n5,77\n2,77"), &[("<v>77</v>", "<f>B4</f>")]);
    assert_refused(labels, &Options::default(), &["label \"y\"", "formulas"]);
}

#[test]
fn formulas_filled_down_past_the_table_are_no_rows() {
    let blank = |row| format!("<row><c r=\"E{row}\" t=\"str\"><f>B{row}</f><v></v></c></row>");
    let file =
        book(&sheet(PLOTS), &[("</sheetData>", &((9..99).map(blank).collect::<String>() + "</sheetData>"))]);
    let mut prepared = assert_reads_as(&file, PLOTS);
    assert!(!prepared.notes.concat().contains("formula"));
    assert_eq!(predict(&mut prepared, file).rows(), 5);
}

#[test]
fn early_dates_negative_durations_and_fractions_keep_their_values() {
    let as_text = options(|o| o.categorical = vec!["t".into()]);
    for (from_1904, style, serials, texts) in [
        (false, 1, [-18_260.0, -1.5, 45_322.0], ["1850-01-01", "1899-12-28T12:00:00.000", "2024-01-31"]),
        (true, 1, [-1462.0, 0.0, 366.0], ["1899-12-30", "1904-01-01", "1905-01-01"]),
        (true, 2, [-50.5, -0.0625, 2.0], ["-1212:00:00", "-1:30:00", "48:00:00"]),
        (false, 3, [0.25 / 86_400.0, 0.5, 1.0 / 3.0], ["0:00:00.25", "12:00:00", "8:00:00"]),
        (false, 4, [1.5, 20.0, 300.0], ["1.5", "20", "300"]),
    ] {
        let rows =
            |cell: &dyn Fn(usize) -> String| table("t,y", 6, |row| format!("{},c{}", cell(row % 3), row % 2));
        let styled = |xml: String| xml.replace("\" ><v>", &format!("\" s=\"{style}\"><v>"));
        let file =
            edited_workbook(&[("Data", sheet(&rows(&|row| serials[row].to_string())))], from_1904, styled);
        assert_twins(file, &as_text, rows(&|row| texts[row].into()), &as_text);
    }
}

#[test]
fn stray_cells_far_from_the_table_are_named_and_left_out() {
    let with = |places: &[&str]| {
        let cells: String = places.iter().map(|place| format!("<c r=\"{place}\"><v>1</v></c>")).collect();
        book(&clean(), &[("</sheetData>", &format!("<row>{cells}</row></sheetData>"))])
    };
    for places in [&["XFD1048576"][..], &["C900000"], &["BZ9"], &["B5000", "ZZ70000"]] {
        assert_noted(&assert_clean(with(places)).notes, &["stray cell", &places.join(", ")]);
    }
    let block: Vec<_> = (0..40).map(|row| format!("BH{}", 1_000_000 + row)).collect();
    let block = with(&block.iter().map(String::as_str).collect::<Vec<_>>());
    assert_refused(block, &Options::default(), &["\"Data\"", "row 1000039", "limit"]);
    assert_refused(with(&["A4000000000"]), &Options::default(), &["\"Data\"", "damaged"]);
}

#[test]
fn a_sheet_that_is_not_read_may_be_damaged() {
    let sheets = [("Data", clean()), ("Scrap", sheet("a,77\nb,1"))];
    let spoil = |xml: String| xml.replace("r=\"C3\" ><v>77<", "r=\"C0\" ><v>77<");
    assert_clean(edited_workbook(&sheets, false, spoil));
    let first = edited_workbook(&[sheets[1].clone(), sheets[0].clone()], false, spoil);
    assert_refused(&first, &Options::default(), &["\"Scrap\"", "damaged", "--sheet"]);
    assert_clean_with(&first, &options(|o| o.read.sheet = Some("Data".into())));
}

#[test]
fn sheets_of_notes_are_passed_over() {
    let names = clean().0[0].clone();
    let dictionary = table("no,field,min,max", 35, |row| format!("{row},{},0,{}", names[row % 7], 9 * row));
    for cover in [
        "Survey of members\nAsk the office before use".into(),
        "author,the office\nversion,3\nrows,60\nmade,2024-05-01".into(),
        "kind,members,mean\nAlpha,20,1.5\nBeta,22,2.5\nGamma,18,0.5".into(),
        table("topic,remark", 40, |row| format!("topic no {row},see the remark no {row}")),
        table("setting,value", 300, |row| format!("the setting no {row},{}", row % 7)),
        dictionary,
    ] {
        let file = workbook(&[("About", sheet(&cover)), ("Data", clean())], false);
        assert_noted(&assert_clean(file).notes, &["read sheet \"Data\"", "--sheet"]);
    }
}

#[test]
fn a_table_stays_first_before_a_longer_one_and_names_pick_among_them() {
    let log = sheet(&table("at,level", 500, |row| format!("{},{}", row * row % 97, row % 3)));
    assert_clean(workbook(&[("Data", clean()), ("Log", log.clone())], false));
    let file = workbook(&[("Log", log), ("Data", clean())], false);
    assert_eq!(read(&file).rows.count(), 500);
    assert_clean_with(file, &options(|o| o.label = Some("kind".into())));
}
