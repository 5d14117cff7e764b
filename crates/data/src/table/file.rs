//! Which reader a table's first bytes call for. Each gives a table of at least one row.

use std::io::{BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use veridl_core::foreign::format_of;

use super::arrow::Frame;
use super::clues::Expected;
use super::columns::Table;
use super::records::Records;
use super::{dialect, encoding, parquet, rows, workbook};
use crate::options::Delimiter;
use crate::report::{Error, Message, Notes, Result, say};

const TAR: &str = "a tar archive";

/// `head` is the start of the file, which is not packed.
pub(crate) fn read_file(
    head: &[u8],
    file: impl Read,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Table> {
    match format_of(head) {
        _ if workbook::is_workbook(head) => workbook::read(whole(file)?, expected, notes),
        _ if parquet::is_parquet(head) => read_frame(parquet::read(whole(file)?)?, expected, notes),
        Some(format) => Err(foreign(format)),
        None => refuse_sheet(expected).and_then(|()| read_text(file, expected, notes)),
    }
}

pub(crate) fn read_parts(
    parts: Vec<(String, Vec<u8>)>,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Table> {
    read_frame(parquet::read_parts(parts)?, expected, notes)
}

pub(crate) fn read_frame(frame: Frame, expected: &Expected, notes: &mut Notes) -> Result<Table> {
    refuse_sheet(expected).and_then(|()| frame.read(expected, notes))
}

fn refuse_sheet(expected: &Expected) -> Result<()> {
    match expected.flags.sheet.is_some() && !expected.flags.sheet_is_borrowed {
        true => Err(Error::table("this is not a workbook, so it has no sheets; leave out --sheet")),
        false => Ok(()),
    }
}

pub(crate) fn whole(mut file: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The first `length` bytes, and a reader that still starts with them.
pub(crate) fn peek<'a>(mut input: impl Read + 'a, length: usize) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    input.by_ref().take(length as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(input))))
}

/// A file of delimited text as a table.
fn read_text(file: impl Read, expected: &Expected, notes: &mut Notes) -> Result<Table> {
    let flags = &expected.flags;
    let given = flags.encoding.as_deref().map(encoding::by_label).transpose()?;
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(given).bom_override(true).strip_bom(true).utf8_passthru(true);
    let (mut head, text) = peek(decoder.build(file), dialect::SAMPLE_BYTES)?;
    refuse_foreign(&head[..head.len().min(4096)])?;
    if head.len() == dialect::SAMPLE_BYTES {
        head.truncate(memchr::memrchr2(b'\n', b'\r', &head).unwrap_or(head.len()));
    }
    let declared = dialect::declared(&head);
    let skip = flags.skip_rows.unwrap_or(0).max(declared.is_some().into());
    let delimiter = flags.delimiter.or(declared).unwrap_or_else(|| match dialect::delimiter(&head, skip) {
        Delimiter::Spaces if expected.is_list && has_lone_word(&head) => Delimiter::Byte(b','),
        found => found,
    });
    let mut records =
        Records::new(BufReader::with_capacity(1 << 16, text), delimiter, skip, flags.line_breaks)?;
    rows::read(&mut |record| records.next(record), Some(delimiter), expected, notes)
}

/// Whether some line is one word, so that spaces do not part the lines into columns.
fn has_lone_word(head: &[u8]) -> bool {
    let mut lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    lines.any(|line| !line.is_empty() && !line.iter().any(u8::is_ascii_whitespace))
}

fn foreign(format: &'static str) -> Error {
    let trouble = say!("this is {}, not a table that can be read here", Message::from(format));
    Error::table(trouble.then(match format {
        TAR => "; unpack it, and name the table or the folder of pictures that it holds",
        "a PNG image" | "a JPEG image" => "; name a folder of such pictures, none of them packed",
        _ => "; save the table as CSV, .xlsx or Parquet",
    }))
}

/// Names the formats that would otherwise be split into cells.
fn refuse_foreign(start: &[u8]) -> Result<()> {
    let controls = start.iter().filter(|b| matches!(b, 0..=8 | 14..=25 | 28..=31)).count();
    let text = String::from_utf8_lossy(start).to_lowercase();
    let packed: String = text.chars().filter(|c| !c.is_whitespace()).take(16).collect();
    let opens = |starts: &[&str]| starts.iter().any(|start| packed.starts_with(start));
    Err(foreign(match start {
        _ if start.get(257..262) == Some(b"ustar") && controls > 0 => TAR,
        _ if controls > 1 && controls * 25 > start.len() => {
            "a binary file (or UTF-16 without its mark, which needs --encoding=utf-16le or utf-16be)"
        }
        _ if opens(&["{\"", "{}", "[{", "[[", "[\"", "[]"]) => "JSON",
        _ if opens(&["<!doctypehtml", "<html", "<table"]) => "an HTML page",
        _ if opens(&["<?xml"]) => "XML",
        _ if text.lines().any(|line| line.starts_with("@relation")) => "an ARFF file",
        _ => return Ok(()),
    }))
}
