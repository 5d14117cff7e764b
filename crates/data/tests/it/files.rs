//! Separators, line ends, encodings and compression: each gives the clean file's rows.

use std::io::{Read, Write};

use flate2::{Compression, write::GzEncoder};
use veridl_data::{Delimiter, Options};

use crate::support::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn separators() {
    for separator in [";", "\t", "|", ", ", " ", "    ", " \t ", "; "] {
        assert_clean(clean().joined(separator));
        assert_clean(clean().headless().joined(separator));
    }
}

#[test]
fn an_unusual_separator_needs_its_flag() {
    let file = clean().respell(CITY, |_, city| city.replace(' ', "\u{a0}")).joined("^");
    assert_refused(&file, &Options::default(), &["one column", "--delimiter"]);
    assert_clean_with(&file, &options(|o| o.read.delimiter = Some(Delimiter::Byte(b'^'))));
}

#[test]
fn excels_sep_line() {
    assert_clean(format!("sep=;\r\n{}", clean().joined(";")));
    assert_clean(format!("\u{feff}\"sep=^\"\n{}", clean().joined("^")));
}

#[test]
fn quoted_cells_hold_separators_quotes_and_line_breaks() {
    let file = clean().respell(CITY, |_, city| city.replace(' ', "\n"));
    assert_clean(file.csv());
    assert_clean(file.joined(", ").replace('\n', "\r\n"));
    let all = clean().0.iter().map(|cells| format!("\"{}\"\n", cells.join("\",\""))).collect::<String>();
    assert_clean(all);

    let classes = read("x,y\n1.5,\"a, \"\"b\"\"\"\n2.5,\"c \\\"d\\\"\"\n3.5,5\" nail\n4.5,\"C:\\\"\n");
    assert_eq!(classes.schema.classes(), ["5\" nail", "C:\\", "a, \"b\"", "c \"d\""]);
}

#[test]
fn another_separator_in_every_row_is_only_text() {
    let tagged = table("x,tags,y", 30, |row| format!("{},a;b|{} c,{}", noise(row, 0), row % 2, row % 3));
    assert_eq!(roles(&read(&tagged)), ["number", "2 categories", "label, 3 classes"]);
    assert_eq!(read(tagged.split_once('\n').unwrap().1).rows, read(&tagged).rows);
}

#[test]
fn line_ends() {
    let file = clean().csv();
    assert_clean(file.replace('\n', "\r\n"));
    assert_clean(file.replace('\n', "\r"));
    assert_clean(file.replacen('\n', "\r\n", 9));
    assert_clean(file.replace('\n', "\r\r\n"));
    assert_clean(file.trim_end());
    assert_clean(file + "\x1a");
}

#[test]
fn unicode_encodings() {
    let file = clean().csv();
    assert_clean(format!("\u{feff}{file}"));
    assert_clean(file.replacen('ü', "u\u{308}", 4));
    for (bytes, name) in
        [(u16::to_le_bytes as fn(u16) -> [u8; 2], "utf-16le"), (u16::to_be_bytes, "utf-16be")]
    {
        let marked = Vec::from_iter(format!("\u{feff}{file}").encode_utf16().flat_map(bytes));
        assert_clean(&marked);
        assert_refused(&marked[2..], &Options::default(), &["--encoding", name]);
        assert_clean_with(&marked[2..], &options(|o| o.read.encoding = Some(name.into())));
    }
}

#[test]
fn code_pages_are_guessed_aloud_or_given() {
    let file = clean().csv();
    let western = encoding_rs::WINDOWS_1252.encode(&file).0;
    assert_noted(&assert_clean(&western).notes, &["windows-1252", "--encoding"]);
    let mac = encoding_rs::MACINTOSH.encode(&file).0;
    assert_clean_with(&mac, &options(|o| o.read.encoding = Some("mac-roman".into())));
    assert_refused(&mac, &options(|o| o.read.encoding = Some("klingon".into())), &["--encoding", "klingon"]);

    // The detector does not know this code page, and its guess gives other categories.
    let error = try_predict(&mut read(&file), &mac).unwrap_err();
    assert_noted(&[error.to_string()], &["\"city\"", "--encoding"]);

    for (encoding, classes) in [
        (encoding_rs::WINDOWS_1251, ["здоровый человек", "простуда"]),
        (encoding_rs::SHIFT_JIS, ["ひょうじゅん", "表示されません"]),
        (encoding_rs::GBK, ["不合格的产品", "质量合格"]),
    ] {
        let text = table("x,y", 20, |row| format!("{},{}", noise(row, 0), classes[row % 2]));
        assert_eq!(read(encoding.encode(&text).0).schema, read(&text).schema);
    }
}

#[test]
fn two_encodings_in_one_file_are_asked_about() {
    let (file, at) = (clean().csv(), clean().csv().find('ü').unwrap());
    let mixed = [&file.as_bytes()[..at], b"\xfc", &file.as_bytes()[at + 2..]].concat();
    assert_refused(
        &mixed,
        &Options::default(),
        &["\"Zürich\" is not", "--encoding utf-8", "--encoding windows-1252"],
    );
    let lossy = read_with(&mixed, &options(|o| o.read.encoding = Some("utf-8".into())));
    assert_noted(&lossy.notes, &["some characters are lost"]);
}

#[test]
fn gzip_of_one_member_or_several() {
    let file = clean().csv().into_bytes();
    assert_clean(gzip(&file));
    assert_clean([gzip(&file[..999]), gzip(&file[999..])].concat());
    assert_refused(
        [gzip(&file), b"\0\0one,more,row".into()].concat(),
        &Options::default(),
        &["cannot be read to its end"],
    );
    assert_refused(&gzip(&file)[..600], &Options::default(), &["cannot be read to its end"]);
}

#[test]
fn a_pipe_that_gives_a_byte_at_a_time() {
    struct Pipe<'a>(&'a [u8]);
    impl Read for Pipe<'_> {
        fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
            self.0.by_ref().take(1).read(out)
        }
    }
    let file = format!("\u{feff}{}", clean().csv().replace('\n', "\r\n"));
    let piped = veridl_data::prepare(Pipe(file.as_bytes()), &Options::default()).unwrap();
    assert_eq!(piped.rows, read(clean().csv()).rows);
}

#[test]
fn what_decides_may_come_after_the_first_megabyte() {
    let rows = 40_000;
    let file = |last: &str| {
        let line = |row| {
            format!("{};{};{}", noise(row, 0), row % 7, if row + 1 == rows { last } else { "plain tea" })
        };
        table("x;n;y", rows, line).replace('\n', "\r\n")
    };
    let (plain, accented) = (file("cafe"), file("café crème"));
    assert!(plain.len() > 1 << 20);
    let prepared = read(encoding_rs::WINDOWS_1252.encode(&accented).0);
    assert_eq!(prepared.schema.classes(), ["café crème", "plain tea"]);
    assert_eq!(prepared.rows, read(plain).rows);
    assert_refused(file("a;b"), &Options::default(), &["line 40001", "4 cells"]);
}
