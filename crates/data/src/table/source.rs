//! From the bytes of a file to a stream of delimited text, or to columns: compression, containers and UTF-16.

use std::io::{Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use veridl_core::foreign::format_of;

use super::clues::Expected;
use super::gzip::Members;
use super::{parquet, workbook};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::words::{Notes, quoted};

/// Text in UTF-8 or in a code page that contains ASCII.
pub(super) struct Source<'a> {
    pub text: Box<dyn Read + 'a>,
    pub container: Container,
}

/// What a table was kept in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Text,
    Workbook { has_uncomputed_formulas: bool, has_fractions: bool },
    Parquet { has_fractions: bool },
}

impl Container {
    /// Whether the file itself parts the cells, and says which are numbers.
    pub fn is_typed(self) -> bool {
        self != Self::Text
    }

    /// Whether it stores numbers that were given a decimal point here. If not, a point is one that somebody typed.
    pub fn has_fractions(self) -> bool {
        matches!(self, Self::Workbook { has_fractions: true, .. } | Self::Parquet { has_fractions: true })
    }
}

pub(super) enum Opened<'a> {
    Lines(Source<'a>),
    /// They need no layout to be guessed.
    Columns(parquet::Columns),
}

/// The first `length` bytes, and a reader that still starts with them.
pub(super) fn peek<'a>(mut input: Box<dyn Read + 'a>, length: u64) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    input.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(input))))
}

pub(super) fn open<'a>(
    input: impl Read + 'a,
    options: &ReadOptions,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Opened<'a>> {
    let (mut head, mut input) = peek(Box::new(input), 4096)?;
    if head.starts_with(b"\x1f\x8b") {
        (head, input) = peek(Box::new(Members::new(input)), 4096)?;
    }
    if workbook::is_workbook(&head) {
        let workbook::Written { text, has_uncomputed_formulas, has_fractions } =
            workbook::to_csv(&whole(input)?, options, expected, notes)?;
        let container = Container::Workbook { has_uncomputed_formulas, has_fractions };
        return Ok(Opened::Lines(Source { text: Box::new(Cursor::new(text)), container }));
    }
    let is_parquet = parquet::is_parquet(&head);
    if let Some(format) = format_of(&head).filter(|_| !is_parquet) {
        return Err(foreign(format));
    }
    if options.sheet.is_some() && !options.sheet_is_borrowed {
        return Err(Error::table("this is not a workbook, so it has no sheets; leave out --sheet"));
    }
    if is_parquet {
        return parquet::read(whole(input)?, options, notes).map(Opened::Columns);
    }
    let encoding = match &options.encoding {
        Some(label) => Some(by_label(label)?),
        None => unmarked_utf16(&head),
    };
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .bom_override(true)
        .strip_bom(true)
        .utf8_passthru(true)
        .build(input);
    let (start, text) = peek(Box::new(decoder), 4096)?;
    match foreign_text(&start, &head) {
        Some(format) => Err(foreign(format)),
        None => Ok(Opened::Lines(Source { text, container: Container::Text })),
    }
}

fn whole(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn foreign(format: &str) -> Error {
    Error::table(format!(
        "this is {format}, not a table that can be read here; save the table as CSV, .xlsx or Parquet"
    ))
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    let label = label.to_ascii_lowercase();
    let known = match label.as_str() {
        "utf-8-sig" | "utf_8" => Some(UTF_8),
        "utf16" => Some(UTF_16LE),
        "latin-1" => Some(encoding_rs::WINDOWS_1252),
        "cp932" => Some(encoding_rs::SHIFT_JIS),
        "cp936" => Some(encoding_rs::GBK),
        "cp949" => Some(encoding_rs::EUC_KR),
        "mac-roman" | "macroman" => Some(encoding_rs::MACINTOSH),
        other => Encoding::for_label_no_replacement(other.as_bytes()),
    };
    known.ok_or_else(|| {
        let label = quoted(&label);
        Error::table(format!(
            "--encoding {label} is unknown; try utf-8, utf-16le, windows-1252, shift_jis or gbk"
        ))
    })
}

/// In UTF-16 the digits and separators of a table leave a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let share = |zero: usize| {
        let is_ascii =
            |pair: &&[u8]| pair[zero] == 0 && matches!(pair[1 - zero], b'\t'..=b'\r' | b' '..=b'~');
        head.chunks_exact(2).filter(is_ascii).count() * 4 > head.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| share(zero)).map(|(_, encoding)| encoding)
}

fn foreign_text(start: &[u8], raw: &[u8]) -> Option<&'static str> {
    let controls = start.iter().filter(|b| matches!(b, 0..=8 | 14..=25 | 28..=31)).count();
    if raw.get(257..262) == Some(b"ustar") && controls > 0 {
        return Some("a tar archive");
    }
    if controls > 1 && controls * 25 > start.len() {
        return Some("a binary file");
    }
    let text = String::from_utf8_lossy(start).to_lowercase();
    let packed: String = text.chars().filter(|c| !c.is_whitespace()).take(16).collect();
    let opens = |starts: &[&str]| starts.iter().any(|start| packed.starts_with(start));
    if opens(&["{\"", "{}", "[{", "[[", "[\"", "[]"]) {
        Some("JSON")
    } else if opens(&["<!doctypehtml", "<html", "<table"]) {
        Some("an HTML page")
    } else if opens(&["<?xml"]) {
        Some("XML")
    } else {
        text.lines().any(|line| line.starts_with("@relation")).then_some("an ARFF file")
    }
}
