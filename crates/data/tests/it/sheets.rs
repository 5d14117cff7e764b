//! What spreadsheets do to a table: merged, hidden and stray cells, errors, formulas, times, and sheets of notes.

use veridl_data::{Options, Prepared, ReadOptions};

use crate::support::*;
use crate::workbooks::{archive, edited_workbook, parts, workbook};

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
    let first = prepared.schema.to_json().replacen("\"version\": 3", "\"version\": 1", 1);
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
fn hidden_rows_and_columns_need_one_of_two_flags_but_are_answered() {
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
    let question = [
        "2 hidden or filtered rows (line 6, line 7)",
        "1 hidden column (\"salary\")",
        "--skip-hidden",
        "--with-hidden",
    ];
    assert_refused(&file, &Options::default(), &question);
    let twin = table.csv().replace("yes", "true").replace(",no,", ",false,");
    assert_twins(&file, &options(|o| o.read.with_hidden = true), twin, &Options::default());

    let skipping = options(|o| o.read.skip_hidden = true);
    let mut shown = read_with(&file, &skipping);
    assert_eq!(shown.rows, read(clean().csv()).rows);
    let tested = shown.test_rows(&file[..], &ReadOptions::default());
    assert_noted(&[tested.unwrap_err().to_string()], &question);
    assert_eq!(shown.test_rows(&file[..], &skipping.read).unwrap().rows, shown.rows);
    let model = model(&mut shown);
    for reading in [skipping.read, ReadOptions::default()] {
        let answers = veridl_data::predict(&file[..], &reading, &shown.schema, &model).unwrap();
        assert_eq!(answers.rows(), 62);
        assert_noted(answers.notes(), &["answered 2 hidden"]);
    }
}

#[test]
fn what_is_hidden_is_no_question_if_it_is_not_used() {
    let table = clean().each_line(|cells| cells.insert(0, cells[PRICE].clone())).set(1, 0, "salary");
    let file =
        book(&table, &[("<sheetData>", r#"<cols><col min="2" max="2" width="0"/></cols><sheetData>"#)]);
    assert_refused(&file, &Options::default(), &["\"salary\"", "--skip-hidden", "--with-hidden", "--drop"]);
    assert_clean_with(&file, &options(|o| o.drop = vec!["salary".into()]));

    let title = r#"<sheetData><row r="1" hidden="1"><c r="A1" t="str"><v>Members of the club</v></c></row>"#;
    assert_clean(book(
        &clean(),
        &[("<sheetData>", title), ("<row r=\"3\"", "<row r=\"2\" hidden=\"1\"/><row r=\"3\"")],
    ));
}

/// `PLOTS` under a title in the first column, with a formula for two of the cells under `w`.
fn with_formulas(formula: &str) -> Vec<(String, String)> {
    let title = r#"<sheetData><row r="1"><c r="A1" t="str"><v>Plots of the estate</v></c></row>"#;
    let edit = |xml: String| xml.replace("><v>77</v>", formula).replace("<sheetData>", title);
    parts(&[("Data", sheet(PLOTS).set(3, 1, "77").set(4, 1, "77"))], false, edit)
}

#[test]
fn formulas_that_were_never_computed_are_a_question_if_their_column_is_used() {
    let question = ["column \"w\"", "2 formulas without a computed value (C5, C6)", "save it again"];
    let dropping = options(|o| o.drop = vec!["w".into()]);
    for formula in [
        "><f>D5*2</f>",
        "><f>D5*2</f><v/>",
        "><f t=\"shared\" si=\"0\"/><v></v>",
        "><f>D5*2</f><v>0</v>",
        "s=\"1\"><f>D5</f><v>0</v>",
    ] {
        let file = archive(with_formulas(formula));
        assert_refused(&file, &Options::default(), &[&question[..], &["--drop w"]].concat());
        assert_noted(&[try_predict(&mut read(PLOTS), &file).unwrap_err().to_string()], &question);
        let mut without = assert_twins(
            &file,
            &dropping,
            "soil,w,h,y\nclay,4,9,a\nclay,,7,b\nclay,,5,a\nsand,8,8,b\nsand,8,8,a\n",
            &dropping,
        );
        assert_eq!(predict(&mut without, file).rows(), 5);
    }
    let labels = book(&sheet("x,y\n1,77\n5,77\n2,77"), &[("<v>77</v>", "<f>B4</f>")]);
    assert_refused(labels, &Options::default(), &["column \"y\"", "3 formulas"]);
}

#[test]
fn zeros_are_believed_if_excel_computed_them() {
    let twin = |value| sheet(PLOTS).set(3, 1, value).set(4, 1, value).csv();
    assert_reads_as(archive(with_formulas("><f>D5*2</f><v>14</v>")), &twin("14"));
    let chain = ("xl/calcChain.xml".to_owned(), "<calcChain/>".to_owned());
    let saved = |formula| archive(with_formulas(formula).into_iter().chain([chain.clone()]));
    assert_reads_as(saved("><f>D5*2</f><v>0</v>"), &twin("0"));
    assert_refused(saved("><f>D5*2</f>"), &Options::default(), &["2 formulas"]);
}

#[test]
fn uncomputed_totals_are_no_question_but_rows_and_columns_of_formulas_are() {
    let uncomputed = |csv: &str| book(&sheet(csv), &[("<v>77</v>", "<f>Z1</f>")]);
    assert_reads_as(uncomputed(&format!("{PLOTS}Total,77,77,")), PLOTS);
    let question = ["formulas without a computed value"];
    assert_refused(
        uncomputed(&(PLOTS.to_owned() + &"77,77,77,77\n".repeat(9))),
        &Options::default(),
        &question,
    );
    assert_refused(uncomputed(&table("x,y", 9, |_| "77,77".into())), &Options::default(), &question);
    let unnamed = table("x,z,", 9, |row| format!("{},{},77", row * row, row % 2));
    assert_refused(uncomputed(&unnamed), &Options::default(), &question);
}

/// Formats that hold the letters of a date, and whether they are for one.
pub const FORMATS: [(&str, bool); 13] = [
    ("0.0 kg", false),
    ("EUR 0.00", false),
    ("#,##0.00 EUR;-#,##0.00 EUR", false),
    ("Rs.0", false),
    ("0 days", false),
    ("General mm", false),
    ("[Red]0.0 m\u{b2} \u{3bc}", false),
    ("\"20\"yy-mm-dd", true),
    ("\\2\\0yy/mm/dd", true),
    ("20yy-mm-dd", true),
    ("d mmm hh:00", true),
    ("m/d h:mm:ss.000", true),
    ("[$-409]d mmm;@", true),
];

/// Checks that a file with the numbers 45322, 45323 and 45330 under such a format is read as it shows them.
#[track_caller]
pub fn assert_formatted(file: Vec<u8>, is_date: bool) {
    let [a, b, c] =
        if is_date { ["2024-01-31", "2024-02-01", "2024-02-08"] } else { ["45322", "45323", "45330"] };
    assert_reads_as(file, &format!("t,y\n{a},a\n{b},b\n{c},a\n"));
}

#[test]
fn a_unit_in_a_format_makes_no_date_and_a_digit_no_number() {
    for (format, is_date) in FORMATS {
        let table = sheet("t,y\n45322,a\n45323,b\n45330,a");
        let parts = parts(&[("Data", table)], false, |xml| xml.replace("\" ><v>", "\" s=\"4\"><v>"));
        let format = format.replace('"', "&quot;");
        assert_formatted(
            archive(parts.into_iter().map(|(path, xml)| (path, xml.replace("0.0 kg", &format)))),
            is_date,
        );
    }
}

#[test]
fn a_sheet_has_no_comment_lines() {
    let table = "#,w,y\n#4,4,a\n#7,7,b\n#4,2,a\n";
    assert_reads_as(
        book(&sheet(table), &[]),
        &table.replace("#,", "\"#\",").replace("#4", "\"#4\"").replace("#7", "\"#7\""),
    );
}

#[test]
fn formulas_filled_down_past_the_table_are_no_rows() {
    let blank = |row| format!("<row><c r=\"E{row}\" t=\"str\"><f>B{row}</f><v></v></c></row>");
    let file =
        book(&sheet(PLOTS), &[("</sheetData>", &((9..99).map(blank).collect::<String>() + "</sheetData>"))]);
    let mut prepared = assert_reads_as(&file, PLOTS);
    assert_not_noted(&prepared.notes, "formula");
    assert_eq!(predict(&mut prepared, file).rows(), 5);
}

#[test]
fn early_dates_negative_durations_and_fractions_keep_their_values() {
    let as_text = options(|o| o.categorical = vec!["t".into()]);
    for (from_1904, style, serials, texts) in [
        (false, 1, [-18_260.0, -1.5, 45_322.0], ["1850-01-01", "1899-12-28T12:00:00", "2024-01-31"]),
        (false, 1, [0.0, 59.0, 61.0], ["1899-12-31", "1900-02-28", "1900-03-01"]),
        (false, 1, [45_322.0, 0.75, 3e6], ["2024-01-31", "18:00:00", "3000000"]),
        (true, 1, [-1.25, -0.03125, 1.0625], ["-30:00:00", "-0:45:00", "25:30:00"]),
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
fn a_damaged_sheet_is_a_question_unless_another_is_named() {
    let spoil = |xml: String| xml.replace("r=\"C3\" ><v>77<", "r=\"C0\" ><v>77<");
    let file = edited_workbook(&[("Data", clean()), ("Scrap", sheet("a,77\nb,1"))], false, spoil);
    assert_refused(&file, &Options::default(), &["\"Scrap\"", "damaged", "--sheet"]);
    assert_clean_with(&file, &options(|o| o.read.sheet = Some("Data".into())));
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
        clean().0[0].join(","),
        format!(",{}\ncount,56,60,,,,60\nmean,1.5,9000,,,,1500", names.join(",")),
    ] {
        let file = workbook(&[("About", sheet(&cover)), ("Data", clean())], false);
        assert_noted(&assert_clean(file).notes, &["read sheet \"Data\"", "--sheet"]);
    }
}

#[test]
fn sheets_under_one_header_are_a_question_however_short() {
    let rows = |count: usize| Sheet(clean().0[..=count].to_vec());
    let file = workbook(
        &[("May", rows(3)), ("About", sheet("Members")), ("June", clean()), ("July", rows(1))],
        false,
    );
    let question = ["\"May\", \"June\", \"July\" could each", "--sheet May"];
    assert_refused(&file, &options(|o| o.label = Some("kind".into())), &question);
    assert_noted(&[try_predict(&mut read(clean().csv()), &file).unwrap_err().to_string()], &question);
    assert_clean_with(file, &options(|o| o.read.sheet = Some("June".into())));
}

#[test]
fn a_sheet_without_the_label_is_no_training_table_but_could_be_the_one_to_answer() {
    let file = workbook(&[("Known", clean()), ("New", clean().each_line(|cells| drop(cells.pop())))], false);
    let mut prepared = read_with(&file, &options(|o| o.label = Some("kind".into())));
    assert_eq!(prepared.rows, read(clean().csv()).rows);
    assert_noted(&[try_predict(&mut prepared, file).unwrap_err().to_string()], &["\"New\"", "--sheet"]);
}

#[test]
fn other_tables_are_a_question_unless_names_or_sizes_decide() {
    let log = |rows| sheet(&table("at,level", rows, |row| format!("{},{}", row * row % 97, row % 3)));
    assert_clean(workbook(&[("Data", clean()), ("Log", log(30))], false));
    let file = workbook(&[("Log", log(500)), ("Data", clean())], false);
    assert_refused(&file, &Options::default(), &["\"Log\", \"Data\"", "--sheet"]);
    assert_clean_with(file, &options(|o| o.label = Some("kind".into())));

    let reviews = sheet(&table("review,stars", 90, |row| format!("the review no {row},{}", row % 5)));
    assert_refused(
        workbook(&[("Reviews", reviews), ("Log", log(5))], false),
        &Options::default(),
        &["--sheet"],
    );
}
