//! Lines to cells. The `csv` crate cannot serve here: it knows no runs of spaces, no space before a quote and
//! no line numbers under CR, and an unclosed quote silently takes the rest of the file.

use std::io::BufRead;

use crate::error::{Error, Result};
use crate::options::Delimiter;

/// No table has a longer row; an endless input without line ends stops here.
const MAX_RECORD_BYTES: usize = 64 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The cells of one row, unquoted and without the ASCII spaces around them.
#[derive(Default)]
pub(super) struct Record {
    bytes: Vec<u8>,
    spans: Vec<(usize, usize)>,
    /// The line that it starts on.
    pub line: u64,
    pub has_quotes: bool,
}

impl Record {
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
        self.cells()
            .map(|cell| String::from_utf8_lossy(cell).trim_matches(crate::cell::is_padding).into())
            .collect()
    }

    /// Whether the line starts as a comment does.
    pub fn is_comment(&self) -> bool {
        let is_rule = self.len() > 1
            && self.bytes.iter().all(|b| b"-|:+ ".contains(b))
            && self.bytes.windows(3).any(|three| three == b"---");
        is_rule || ["#", "//", "%", "```"].iter().any(|sign| self.bytes.starts_with(sign.as_bytes()))
    }
}

pub(super) struct Records<R> {
    input: R,
    delimiter: Delimiter,
    line: u64,
    after_cr: bool,
}

impl<R: BufRead> Records<R> {
    /// Starts after `skip` lines, whatever they hold.
    pub fn new(input: R, delimiter: Delimiter, skip: u64) -> Result<Self> {
        let mut records = Self { input, delimiter, line: 0, after_cr: false };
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
        record.bytes.clear();
        record.spans.clear();
        if !self.append_line(&mut record.bytes)? {
            return Ok(false);
        }
        // Files that were joined each bring their byte-order mark.
        if record.bytes.starts_with(BYTE_ORDER_MARK) {
            record.bytes.drain(..BYTE_ORDER_MARK.len());
        }
        record.line = self.line;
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
        Ok(true)
    }

    fn split(&mut self, record: &mut Record) -> Result<()> {
        let delimiter = self.delimiter;
        let in_runs = delimiter == Delimiter::Spaces;
        let ends = |byte: u8| {
            if in_runs { matches!(byte, b' ' | b'\t') } else { delimiter == Delimiter::Byte(byte) }
        };
        let pads = |byte: &&u8| matches!(byte, b' ' | b'\t') && (in_runs || !ends(**byte));
        let mut at = 0;
        loop {
            at += record.bytes[at..].iter().take_while(pads).count();
            if in_runs && at == record.bytes.len() {
                return Ok(());
            }
            let start = at;
            let mut end = at;
            if record.bytes.get(at) == Some(&b'"') {
                (end, at) = self.unquote(record, start, ends)?;
            }
            while let Some(&byte) = record.bytes.get(at).filter(|&&byte| !ends(byte)) {
                record.bytes[end] = byte;
                (end, at) = (end + 1, at + 1);
            }
            record.spans.push((start, end));
            if at == record.bytes.len() {
                return Ok(());
            }
            at += 1;
        }
    }

    /// Moves a quoted cell's text to `start`. Returns where that text ends, and where the rest of the line
    /// begins.
    fn unquote(
        &mut self,
        record: &mut Record,
        start: usize,
        ends: impl Fn(u8) -> bool,
    ) -> Result<(usize, usize)> {
        let (opened, bytes) = (self.line, &mut record.bytes);
        let unclosed = || Error::at(opened, "a quote opens here and is not closed; close it or remove it");
        let (mut end, mut at) = (start, start + 1);
        // Whether `\"` is a quote, once the cell has shown it. RFC 4180 comes first, where a backslash is a letter.
        let mut escapes = None;
        loop {
            let closes_at = |at: usize| {
                bytes[at..].iter().find(|&&byte| byte != b' ' || ends(byte)).is_none_or(|&byte| ends(byte))
            };
            match bytes[at..] {
                [b'"', b'"', ..] => escapes = escapes.or(Some(false)),
                [b'\\', b'"', ..] if escapes.is_none() => {
                    escapes = Some(!lone_quote(bytes, at).is_some_and(|quote| closes_at(quote + 1)));
                }
                _ => {}
            }
            let (byte, width) = match bytes[at..] {
                [] => {
                    bytes.push(b'\n');
                    if !self.append_line(bytes)? {
                        return Err(unclosed());
                    }
                    continue;
                }
                [b'"', b'"', ..] => (b'"', 2),
                [b'\\', ..] if escapes == Some(false) => (b'\\', 1),
                [b'\\', b'"', ref rest @ ..] if !rest.starts_with(b"\"") && !closes_at(at + 2) => (b'"', 2),
                [b'\\', b'"', b'"', ..] if closes_at(at + 3) => (b'"', 2),
                // Across lines, text after the quote means that it opens another cell and this one never
                // closed.
                [b'"', ..] if self.line > opened && !closes_at(at + 1) => return Err(unclosed()),
                [b'"', ..] => return Ok((end, at + 1)),
                [byte, ..] => (byte, 1),
            };
            bytes[end] = byte;
            (end, at) = (end + 1, at + width);
        }
    }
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
