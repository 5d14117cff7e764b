//! `.xlsx` files, written here from their XML.

use std::io::{Cursor, Write};

use veridl_data::Options;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::support::*;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

pub fn archive(parts: impl IntoIterator<Item = (String, impl AsRef<[u8]>)>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Days since 1904-01-01, for a date between 1904 and 2099.
fn serial(date: &str) -> Option<usize> {
    let parts: Vec<usize> = date.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let &[year, month, day] = parts.as_slice() else { return None };
    let lengths = [31, 28 + usize::from(year % 4 == 0), 31, 30, 31, 30, 31, 31, 30, 31, 30];
    Some(
        (year - 1904) * 365 + (year - 1904).div_ceil(4) + lengths[..month - 1].iter().sum::<usize>() + day
            - 1,
    )
}

/// Typed cells from B3 on.
fn worksheet(sheet: &Sheet, from_1904: bool) -> String {
    let mut xml = String::new();
    for (cells, row) in sheet.0.iter().zip(3..) {
        xml += &format!("<row r=\"{row}\">");
        for (text, column) in cells.iter().zip('B'..).filter(|(text, _)| !text.is_empty()) {
            let content = match (text.as_str(), serial(text)) {
                (_, Some(days)) => format!("s=\"1\"><v>{}</v>", days + if from_1904 { 0 } else { 1462 }),
                ("yes" | "no", _) => format!("t=\"b\"><v>{}</v>", u8::from(text == "yes")),
                ("#N/A", _) => "t=\"e\"><v>#N/A</v>".into(),
                _ if text.parse::<f64>().is_ok() => format!("><v>{text}</v>"),
                _ => format!("t=\"inlineStr\"><is><t>{text}</t></is>"),
            };
            xml += &format!("<c r=\"{column}{row}\" {content}</c>");
        }
        xml += "</row>";
    }
    format!("<worksheet><sheetData>{xml}</sheetData></worksheet>")
}

pub fn workbook(sheets: &[(&str, Sheet)], from_1904: bool) -> Vec<u8> {
    edited_workbook(sheets, from_1904, |xml| xml)
}

pub fn edited_workbook(
    sheets: &[(&str, Sheet)],
    from_1904: bool,
    edit: impl Fn(String) -> String,
) -> Vec<u8> {
    archive(parts(sheets, from_1904, edit))
}

pub fn parts(
    sheets: &[(&str, Sheet)],
    from_1904: bool,
    edit: impl Fn(String) -> String,
) -> Vec<(String, String)> {
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for ((name, sheet), n) in sheets.iter().zip(1..) {
        names += &format!("<sheet name=\"{name}\" sheetId=\"{n}\" r:id=\"rId{n}\"/>");
        links += &format!(
            "<Relationship Id=\"rId{n}\" Type=\"{RELATIONS}/worksheet\" Target=\"worksheets/{n}.xml\"/>"
        );
        parts.push((format!("xl/worksheets/{n}.xml"), edit(worksheet(sheet, from_1904))));
    }
    let book = format!("<workbookPr date1904=\"{}\"/><sheets>{names}</sheets>", u8::from(from_1904));
    // A number, a date, a duration, a time and a number with a unit.
    let formats = [0, 14, 46, 47, 164].map(|id| format!("<xf numFmtId=\"{id}\"/>")).concat();
    let unit = "<numFmts><numFmt numFmtId=\"164\" formatCode=\"0.0 kg\"/></numFmts>";
    let styles = format!("<styleSheet>{unit}<cellXfs>{formats}</cellXfs></styleSheet>");
    parts.push(("xl/workbook.xml".into(), format!("<workbook xmlns:r=\"{RELATIONS}\">{book}</workbook>")));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
    parts.push(("xl/styles.xml".into(), styles));
    parts
}

#[test]
fn typed_cells_give_the_clean_rows_from_either_epoch() {
    for from_1904 in [false, true] {
        assert_clean(workbook(&[("Data", clean().set(7, WEIGHT, "#N/A"))], from_1904));
    }
}

#[test]
fn sheets_by_name_or_position() {
    let other = Sheet(clean().0[..9].to_vec());
    let file = workbook(&[("Blank", Sheet(Vec::new())), ("Old", other), ("New", clean())], false);
    let sheet = |name: &str| options(|o| o.read.sheet = Some(name.into()));
    assert_eq!(read_with(&file, &sheet("Old")).rows.count(), 8);
    assert_clean_with(&file, &sheet("new"));
    assert_clean_with(&file, &sheet("3"));
    assert_refused(&file, &sheet("Newer"), &["--sheet", "\"New\""]);
    assert_refused(clean().csv(), &sheet("New"), &["not a workbook"]);
}

#[test]
fn a_line_is_a_row_of_the_sheet() {
    let file = workbook(&[("Data", clean().set(3, CITY, "New\nYork").set(7, WEIGHT, "ask"))], false);
    assert_noted(&read(file).notes, &["\"ask\" on line 9"]);
}

#[test]
fn other_archives_are_refused() {
    assert_refused(archive([("a.csv".into(), clean().csv())]), &Options::default(), &["zip archive"]);
    assert_refused(&workbook(&[("Data", clean())], false)[..900], &Options::default(), &["damaged"]);
}
