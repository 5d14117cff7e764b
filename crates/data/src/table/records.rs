//! Lines to cells. The `csv` crate cannot serve here: it knows no runs of spaces, no space before a quote and
//! no line numbers under CR, and an unclosed quote silently takes the rest of the file.

use std::io::BufRead;

use super::typed::{Cell, Stored};
use crate::cell::{is_absent, is_padding, is_value};
use crate::options::{Delimiter, LineBreaks};
use crate::report::{Error, Result, say};

/// No table has a longer row; an endless input without line ends stops here.
const MAX_RECORD_BYTES: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const UNCLOSED: &str = "a quote opens here and is not closed; close it, or say --line-breaks=end-rows if it is a plain character";

/// Fills in the next record, or says that there is none.
pub(super) type Next<'a> = &'a mut dyn FnMut(&mut Record) -> Result<bool>;

/// The cells of one row, unquoted and without the ASCII spaces around them.
#[derive(Clone, Default)]
pub(super) struct Record {
    bytes: Vec<u8>,
    spans: Vec<(usize, usize)>,
    /// What a sheet stored for each cell. A text file has none.
    pub stored: Vec<Stored>,
    /// The line that it starts on.
    pub line: u64,
    pub has_quotes: bool,
}

impl Record {
    /// Empties it, for the row on this line.
    pub fn start(&mut self, line: u64) {
        self.bytes.clear();
        self.spans.clear();
        self.stored.clear();
        self.line = line;
    }

    /// Adds a cell of a sheet.
    pub fn push(&mut self, cell: Cell) {
        let start = self.bytes.len();
        self.stored.push(cell.spell(&mut self.bytes));
        self.spans.push((start, self.bytes.len()));
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        self.spans.iter().map(|&(start, end)| self.bytes[start..end].trim_ascii())
    }

    /// The number of cells up to the last that is not empty.
    pub fn used(&self) -> usize {
        // DOS ends a file with Ctrl-Z.
        self.cells().rposition(|cell| !matches!(cell, b"" | b"\x1a")).map_or(0, |last| last + 1)
    }

    pub fn texts(&self) -> Vec<String> {
        self.cells().map(|cell| String::from_utf8_lossy(cell).trim_matches(is_padding).into()).collect()
    }

    /// Whether the line starts as a comment does. A sheet has no such lines.
    pub fn is_comment(&self) -> bool {
        if !self.stored.is_empty() {
            return false;
        }
        let is_rule = self.len() > 1
            && self.bytes.iter().all(|b| b"-|:+ ".contains(b))
            && self.bytes.windows(3).any(|three| three == b"---");
        is_rule || ["#", "//", "%", "```"].iter().any(|sign| self.bytes.starts_with(sign.as_bytes()))
    }
}

pub(super) struct Records<R> {
    input: R,
    delimiter: Delimiter,
    line_breaks: Option<LineBreaks>,
    line: u64,
    after_cr: bool,
}

impl<R: BufRead> Records<R> {
    /// Starts after `skip` lines, whatever they hold.
    pub fn new(input: R, delimiter: Delimiter, skip: u64, line_breaks: Option<LineBreaks>) -> Result<Self> {
        let mut records = Self { input, delimiter, line_breaks, line: 0, after_cr: false };
        while records.line < skip && records.append_line(&mut Vec::new())? {}
        Ok(records)
    }

    /// Appends a line without its LF, CRLF or CR. False at the end of the input.
    fn append_line(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        let start = bytes.len();
        loop {
            let buffer = self.input.fill_buf()?;
            if std::mem::take(&mut self.after_cr) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let taken = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..taken]);
            self.after_cr = buffer.get(taken) == Some(&b'\r');
            self.input.consume(taken + usize::from(end.is_some()));
            if bytes.len() > MAX_RECORD_BYTES {
                return Err(Error::at(self.line + 1, "a row is longer than 64 MB, so this is not a table"));
            }
            if end.is_some() || taken == 0 {
                self.line += 1;
                return Ok(end.is_some() || bytes.len() > start);
            }
        }
    }

    /// Reads the next row, which may be empty. False at the end of the input.
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        record.start(self.line + 1);
        if !self.append_line(&mut record.bytes)? {
            return Ok(false);
        }
        // Files that were joined each bring their byte-order mark.
        if record.bytes.starts_with(BYTE_ORDER_MARK) {
            record.bytes.drain(..BYTE_ORDER_MARK.len());
        }
        record.has_quotes = memchr::memchr(b'"', &record.bytes).is_some();
        match self.delimiter {
            Delimiter::Byte(delimiter) if !record.has_quotes => {
                let mut start = 0;
                for (index, &byte) in record.bytes.iter().enumerate() {
                    if byte == delimiter {
                        record.spans.push((start, index));
                        start = index + 1;
                    }
                }
                record.spans.push((start, record.bytes.len()));
            }
            _ => self.split(record)?,
        }
        let swallows = |place| swallows_rows(record, place, self.delimiter);
        if self.line > record.line && self.line_breaks.is_none() && (0..record.len()).any(swallows) {
            let message = say!(
                "a quote opens here and closes on line {}, but what lies between reads like rows; say \
                 --line-breaks=end-rows if those quotes are plain characters, or --line-breaks=in-cells if it is all one cell",
                self.line
            );
            return Err(Error::at(record.line, message));
        }
        Ok(true)
    }

    fn split(&mut self, record: &mut Record) -> Result<()> {
        let (delimiter, in_runs) = (self.delimiter, self.delimiter == Delimiter::Spaces);
        let ends = |byte: u8| separates(delimiter, byte);
        let pads = |byte: &&u8| matches!(byte, b' ' | b'\t') && (in_runs || !ends(**byte));
        let mut at = 0;
        while at <= record.bytes.len() {
            at += record.bytes[at..].iter().take_while(pads).count();
            if in_runs && at == record.bytes.len() {
                break;
            }
            let (start, mut end) = (at, at);
            let may_span_lines = self.line_breaks != Some(LineBreaks::EndRows);
            if record.bytes.get(at) == Some(&b'"') && (may_span_lines || closes(&record.bytes, at, ends)) {
                (end, at) = self.unquote(&mut record.bytes, start)?;
            }
            while let Some(&byte) = record.bytes.get(at).filter(|&&byte| !ends(byte)) {
                record.bytes[end] = byte;
                (end, at) = (end + 1, at + 1);
            }
            record.spans.push((start, end));
            at += 1;
        }
        Ok(())
    }

    /// Moves a quoted cell's text to `start`. Returns where that text ends, and where the rest of the line begins.
    fn unquote(&mut self, bytes: &mut Vec<u8>, start: usize) -> Result<(usize, usize)> {
        let (opened, delimiter) = (self.line, self.delimiter);
        let ends = |byte: u8| separates(delimiter, byte);
        let (mut end, mut at) = (start, start + 1);
        // Whether `\"` is a quote, once the cell has shown it. RFC 4180 comes first, where a backslash is a letter.
        let mut escapes = None;
        loop {
            let closes_at = |at: usize| {
                bytes[at..].iter().find(|&&byte| byte != b' ' || ends(byte)).is_none_or(|&byte| ends(byte))
            };
            let (byte, width) = match bytes[at..] {
                [] => {
                    bytes.push(b'\n');
                    if !self.append_line(bytes)? {
                        return Err(Error::at(opened, UNCLOSED));
                    }
                    continue;
                }
                [b'"', b'"', ..] => {
                    escapes.get_or_insert(false);
                    (b'"', 2)
                }
                [b'\\', b'"', ref rest @ ..] => {
                    let is_rfc = || lone_quote(bytes, at).is_some_and(|quote| closes_at(quote + 1));
                    let fits = if rest.starts_with(b"\"") { closes_at(at + 3) } else { !closes_at(at + 2) };
                    if *escapes.get_or_insert_with(|| !is_rfc()) && fits { (b'"', 2) } else { (b'\\', 1) }
                }
                [b'"', ..] if self.line == opened || closes_at(at + 1) => return Ok((end, at + 1)),
                // Across lines, text after the quote means that it opens another cell and this one never closed.
                [b'"', ..] => return Err(Error::at(opened, UNCLOSED)),
                [byte, ..] => (byte, 1),
            };
            bytes[end] = byte;
            (end, at) = (end + 1, at + width);
        }
    }
}

/// Whether a byte outside quotes ends a cell.
fn separates(delimiter: Delimiter, byte: u8) -> bool {
    delimiter == Delimiter::Byte(byte) || (delimiter == Delimiter::Spaces && matches!(byte, b' ' | b'\t'))
}

/// The place of the first quote from `at` on that is not one of a pair.
fn lone_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Whether the quote at `at` has a partner on its line. One that stands alone in a later cell is a ditto mark too.
fn closes(bytes: &[u8], at: usize, ends: impl Fn(u8) -> bool) -> bool {
    let is_ditto = |quote: usize| bytes.get(at + 1).is_some_and(|&next| ends(next)) && ends(bytes[quote - 1]);
    lone_quote(bytes, at + 1).is_some_and(|quote| !is_ditto(quote))
}

/// Whether the cell at `place` is rather the rows between two stray quotes, such as ditto marks or inches. Its first
/// line then ends a row, its last starts one, and each has numbers in the columns where the record itself has them.
fn swallows_rows(record: &Record, place: usize, delimiter: Delimiter) -> bool {
    let (start, end) = record.spans[place];
    let text = String::from_utf8_lossy(&record.bytes[start..end]);
    let breaks = text.matches('\n').count();
    if breaks == 0 {
        return false;
    }
    let (own, is_separator) = (record.texts(), |c: char| c.is_ascii() && separates(delimiter, c as u8));
    let (mut rows, mut has_values) = (0, false);
    for (index, line) in text.split('\n').enumerate() {
        let first = if index == 0 { place } else { 0 };
        let last = if index == breaks { place } else { own.len() - 1 };
        let cells = line.split(is_separator).map(str::trim);
        // Each cell, beside the record's own cell in that column.
        let pairs = (first..=last).zip(cells.clone()).filter(|&(column, _)| column != place);
        let pairs = pairs.map(|(column, cell)| [cell, &own[column]]);
        let mut pairs = pairs.filter(|pair| !pair.iter().any(|cell| is_absent(cell)));
        if cells.count() == last + 1 - first && pairs.clone().all(|[a, b]| is_value(a) == is_value(b)) {
            rows += 1;
            has_values |= pairs.any(|[cell, _]| is_value(cell));
        }
    }
    // Prose can have the right number of commas by chance, but it puts a space after them.
    let is_packed = delimiter != Delimiter::Spaces && !text.contains(", ");
    let is_edge = |c: char| c == '\n' || is_separator(c);
    let are_dittos = text.starts_with(is_edge) && text.ends_with(is_edge);
    // Three quarters of the lines must read like rows.
    4 * rows >= 3 * (breaks + 1) && (has_values || (own.len() > 1 && (is_packed || are_dittos)))
}
