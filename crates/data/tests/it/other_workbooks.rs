//! `.ods`, `.xls` and `.xlsb` files, written here from their XML and their records.

use std::io::{Cursor, Write};

use veridl_data::Options;

use crate::sheets::{FORMATS, assert_formatted};
use crate::support::*;
use crate::workbooks::archive;

/// Sheets by name, in XML with short names for the table's elements, and `@` for its attributes' prefix.
fn ods(sheets: &[(&str, &str)]) -> Vec<u8> {
    ods_saved_by("a script", sheets)
}

fn ods_saved_by(program: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let tables: String = sheets
        .iter()
        .map(|(name, rows)| {
            format!("<table:table table:name=\"{name}\" table:style-name=\"{name}\">{rows}</table:table>")
        })
        .collect();
    let short = [
        ("row", "table:table-row"),
        ("cell", "table:table-cell"),
        ("covered", "table:covered-table-cell"),
        ("column", "table:table-column"),
    ];
    let tables = short.iter().fold(tables, |xml, (short, long)| {
        xml.replace(&format!("<{short}"), &format!("<{long}"))
            .replace(&format!("</{short}"), &format!("</{long}"))
    });
    let style =
        r#"<style:style style:name="Secret"><style:table-properties table:display="false"/></style:style>"#;
    let content = format!(
        "<office:document-content>{style}{}</office:document-content>",
        tables.replace(" @", " table:")
    );
    archive([
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("content.xml".into(), content),
        ("meta.xml".into(), format!("<office:meta><meta:generator>{program}</meta:generator></office:meta>")),
    ])
}

fn word(text: &str) -> String {
    format!("<cell office:value-type=\"string\"><text:p>{text}</text:p></cell>")
}

fn number(value: f64, more: &str) -> String {
    format!("<cell office:value-type=\"float\" office:value=\"{value}\" {more}><text:p>shown</text:p></cell>")
}

fn row(more: &str, cells: &[String]) -> String {
    format!("<row {more}>{}<cell @number-columns-repeated=\"16000\"/></row>", cells.concat())
}

fn header(names: &[&str]) -> String {
    row("", &names.iter().map(|name| word(name)).collect::<Vec<_>>())
}

#[test]
fn ods_cells_of_every_type() {
    let typed = |kind: &str, value: &str| {
        format!("<cell office:value-type=\"{kind}\" office:{kind}-value=\"{value}\"/>")
    };
    let comment = "<office:annotation><text:p>ask</text:p></office:annotation>";
    let text = format!(
        "<cell office:value-type=\"string\">{comment}<text:p>R&amp;D<text:s text:c=\"2\"/>\
         <text:span>&#233;</text:span></text:p><text:p>two</text:p></cell>"
    );
    let error =
        "<cell office:value-type=\"string\" calcext:value-type=\"error\"><text:p>Err:502</text:p></cell>";
    let rows = [
        header(&["t", "on", "day", "n", "y"]),
        row(
            "@number-rows-repeated=\"2\"",
            &[
                typed("time", "PT09H05M00S"),
                typed("boolean", "true"),
                typed("date", "2024-01-31"),
                number(1.5, ""),
                text,
            ],
        ),
        row(
            "",
            &[
                typed("time", "-PT36H00M01.5S"),
                typed("boolean", "false"),
                typed("date", "2023-03-01T10:00:00"),
                error.into(),
                word("b"),
            ],
        ),
        row(
            "",
            &[
                typed("time", "PT09H05M00S"),
                typed("boolean", "false"),
                "<cell/>".into(),
                number(4.0, ""),
                typed("string", "b"),
            ],
        ),
        row("@number-rows-repeated=\"1048000\"", &[]),
    ];
    let twin = "t,on,day,n,y\n9:05:00,true,2024-01-31,1.5,R&D  é two\n9:05:00,true,2024-01-31,1.5,R&D  é two\n\
                -36:00:01.5,false,2023-03-01T10:00:00,,b\n9:05:00,false,,4,b\n";
    let as_text = options(|o| o.categorical = vec!["t".into()]);
    let secret = header(&["p", "q"]).repeat(99);
    assert_twins(ods(&[("Secret", &secret), ("Data", &rows.concat())]), &as_text, twin, &as_text);
}

/// The table that a file of each format has, with its second column and its last row hidden, and a formula in B4.
fn assert_merged_hidden_and_uncomputed(file: &[u8]) {
    let default = Options::default();
    let hidden =
        ["1 hidden or filtered row (line 5)", "1 hidden column (\"pay\")", "--skip-hidden", "--with-hidden"];
    assert_refused(file, &default, &hidden);
    assert_twins(file, &options(|o| o.read.skip_hidden = true), "n,y\n7,a\n7,b\n2,a\n", &default);
    let mut all = options(|o| o.read.with_hidden = true);
    assert_refused(file, &all, &["\"pay\"", "1 formula without a computed value (B4)", "--drop pay"]);
    all.drop = vec!["pay".into()];
    assert_twins(file, &all, "n,pay,y\n7,3,a\n7,3,b\n2,,a\n5,9,b\n", &all);
}

#[test]
fn ods_merges_hides_and_has_formulas() {
    let down = "@number-rows-spanned=\"2\"";
    let rows = [
        "<column/><column @visibility=\"collapse\"/><column @number-columns-repeated=\"999\"/>".into(),
        header(&["n", "pay", "y"]),
        row("", &[number(7.0, down), number(3.0, down), word("a")]),
        row("", &["<covered @number-columns-repeated=\"2\"/>".into(), word("b")]),
        row("", &[number(2.0, ""), "<cell @formula=\"of:=1+1\"/>".into(), word("a")]),
        row("@visibility=\"filter\"", &[number(5.0, ""), number(9.0, ""), word("b")]),
    ];
    assert_merged_hidden_and_uncomputed(&ods(&[("Data", &rows.concat())]));
}

#[test]
fn libreoffice_omits_empty_texts_and_keeps_the_zeros_of_other_writers() {
    let file = |formula: String| {
        let line = |value, label| row("", &[number(value, ""), formula.clone(), word(label)]);
        let rows = [header(&["n", "f", "y"]), line(7.0, "a"), line(2.0, "b")].concat();
        ods_saved_by("LibreOffice/7.4", &[("Data", &rows)])
    };
    assert_eq!(read(file("<cell @formula=\"of:=T(1)\"/>".into())).rows, read("n,y\n7,a\n2,b\n").rows);
    assert_refused(file(number(0.0, "@formula=\"of:=1+1\"")), &Options::default(), &["\"f\"", "2 formulas"]);
}

#[test]
fn ods_merges_as_pandas_writes_them() {
    let group =
        |value, end| number(value, &format!("@number-rows-spanned=\"{end}\" @number-columns-spanned=\"0\""));
    let firsts =
        [group(7.0, 2), "<cell/>".into(), group(2.0, 4), "<cell/>".into(), group(5.0, 6), "<cell/>".into()];
    let rows =
        firsts.into_iter().zip(["a", "b"].repeat(3)).map(|(first, label)| row("", &[first, word(label)]));
    let file = ods(&[("Data", &(header(&["n", "y"]) + &rows.collect::<String>()))]);
    assert_eq!(read(file).rows, read("n,y\n7,a\n7,b\n2,a\n2,b\n5,a\n5,b\n").rows);
}

#[test]
fn ods_repeats_are_counted_before_they_are_made() {
    let table =
        [header(&["n", "y"]), row("", &[number(1.0, ""), word("a")]), row("", &[number(4.0, ""), word("b")])]
            .concat();
    for (rows, columns) in [(1_000_000, 16_000), (1_000_000, 9), (u32::MAX, u32::MAX)] {
        let wide = number(1.0, &format!("@number-columns-repeated=\"{columns}\""));
        let bomb = row(&format!("@number-rows-repeated=\"{rows}\""), &[wide]);
        let file = ods(&[("Data", &table), ("Bomb", &bomb)]);
        assert_refused(file, &Options::default(), &["unpacks past the limit"]);
    }
    let text = row("@number-rows-repeated=\"99999\"", &[word(&"a".repeat(9999))]);
    let spaces = row("@number-rows-repeated=\"99999\"", &[word("<text:s text:c=\"9999\"/>")]);
    let gaps = "<row><cell @number-columns-repeated=\"16000\"/><cell/></row>".repeat(999);
    for bomb in [text, spaces, gaps] {
        assert_refused(
            ods(&[("Data", &(table.clone() + &bomb))]),
            &Options::default(),
            &["unpacks past the limit"],
        );
    }
}

#[test]
fn ods_sheets_under_one_header_are_a_question() {
    let rows = |value| header(&["n", "y"]) + &row("", &[number(value, ""), word("a")]);
    assert_refused(
        ods(&[("A", &rows(1.0)), ("B", &rows(2.0))]),
        &Options::default(),
        &["\"A\", \"B\"", "--sheet"],
    );
}

/// Its kind, its length, some fields of 16 bits and the rest.
fn record(kind: u16, fields: &[u16], rest: &[u8]) -> Vec<u8> {
    let head = [kind, (2 * fields.len() + rest.len()) as u16];
    head.iter().chain(fields).flat_map(|field| field.to_le_bytes()).chain(rest.iter().copied()).collect()
}

fn xls(styles: &[Vec<u8>], records: &[Vec<u8>]) -> Vec<u8> {
    let (begin, end) = (|kind| record(0x809, &[0x600, kind, 0, 0, 0, 0, 0, 0], &[]), record(0x0a, &[], &[]));
    let globals = |start: u16| {
        [begin(5), styles.concat(), record(0x85, &[start, 0, 0], b"\x04\0Data"), end.clone()].concat()
    };
    let stream = [globals(globals(0).len() as u16), begin(0x10), records.concat(), end.clone()].concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

fn cell(row: u16, column: u16, text: &str) -> Vec<u8> {
    match text.parse::<f64>() {
        Ok(number) => record(0x203, &[row, column, 0], &number.to_le_bytes()),
        Err(_) => record(0x204, &[row, column, 0, text.len() as u16], &[b"\0", text.as_bytes()].concat()),
    }
}

#[test]
fn xls_units_make_no_dates() {
    let rows = [["t", "y"], ["45322", "a"], ["45323", "b"], ["45330", "a"]].into_iter().zip(0..);
    let cells: Vec<_> = rows.flat_map(|([t, y], row)| [cell(row, 0, t), cell(row, 1, y)]).collect();
    for (format, is_date) in FORMATS {
        let text = match format.is_ascii() {
            true => [b"\0", format.as_bytes()].concat(),
            false => [1].into_iter().chain(format.encode_utf16().flat_map(u16::to_le_bytes)).collect(),
        };
        let styles =
            [record(0x41e, &[164, format.chars().count() as u16], &text), record(0xe0, &[0, 164], &[0; 16])];
        assert_formatted(xls(&styles, &cells), is_date);
    }
}

#[test]
fn xls_merges_hides_and_has_formulas() {
    let mut records =
        vec![record(0x7d, &[1, 1, 2000, 0, 1, 0], &[]), record(0x208, &[4, 0, 3, 255, 0, 0, 0x120, 0], &[])];
    for (line, row) in ["n,pay,y", "7,3,a", ",,b", "2,,a", "5,9,b"].into_iter().zip(0..) {
        let texts = line.split(',').zip(0..).filter(|(text, _)| !text.is_empty());
        records.extend(texts.map(|(text, column)| cell(row, column, text)));
    }
    records.push(record(0x06, &[3, 1, 0, 3, 0, 0, 0xffff, 0, 0, 0, 3], &[0x1e, 2, 0]));
    records.push(record(0xe5, &[2, 1, 2, 0, 0, 1, 2, 1, 1], &[]));
    assert_merged_hidden_and_uncomputed(&xls(&[], &records));
    records.push(cell(65_535, 255, "1"));
    assert_refused(xls(&[], &records), &Options::default(), &["limit", "stray cell"]);
}

#[test]
fn xlsb_merges_hides_and_has_formulas() {
    // A kind has seven bits to a byte, and a text starts with its length.
    let record = |kind: u8, fields: &[u32], rest: &[u8]| {
        let data: Vec<_> = fields.iter().flat_map(|field| field.to_le_bytes()).chain(rest.to_vec()).collect();
        [if kind < 0x80 { vec![kind] } else { vec![kind, 1] }, vec![data.len() as u8], data].concat()
    };
    let text = |text: &str| {
        let units = text.encode_utf16().flat_map(u16::to_le_bytes);
        Vec::from_iter((text.len() as u32).to_le_bytes().into_iter().chain(units))
    };
    let mut sheet =
        vec![record(148, &[0, 4, 0, 2], &[]), record(60, &[1, 1, 2000, 0], &[1, 0]), record(145, &[], &[])];
    for (line, row) in ["n,pay,y", "7,3,a", ",,b", "2,=,a", "5,9,b"].into_iter().zip(0..) {
        sheet.push(record(0, &[row, 0, u32::from(row == 4) << 28, 0], &[0]));
        let cells = line.split(',').zip(0..).filter(|(cell, _)| !cell.is_empty());
        sheet.extend(cells.map(|(cell, column)| match cell.parse::<f64>() {
            Ok(number) => record(5, &[column, 0], &number.to_le_bytes()),
            Err(_) if cell == "=" => record(8, &[column, 0], &[0; 14]),
            Err(_) => record(6, &[column, 0], &text(cell)),
        }));
    }
    sheet.extend([record(146, &[], &[]), record(177, &[2], &[])]);
    sheet.extend([0, 1].map(|column| record(176, &[1, 2, column, column], &[])));
    sheet.extend([record(178, &[], &[]), record(130, &[], &[])]);
    let book = [
        record(156, &[0, 1], &[text("r"), text("S")].concat()),
        record(144, &[], &[]),
        record(132, &[], &[]),
    ];
    let link = r#"<Relationships><Relationship Id="r" Type="/worksheet" Target="worksheets/sheet1.bin"/></Relationships>"#;
    let file = archive([
        ("xl/workbook.bin".into(), book.concat()),
        ("xl/_rels/workbook.bin.rels".into(), link.into()),
        ("xl/worksheets/sheet1.bin".into(), sheet.concat()),
    ]);
    assert_merged_hidden_and_uncomputed(&file);
}
