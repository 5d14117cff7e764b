//! The table, and the steps that read it.

use std::collections::HashSet;
use std::io::{BufReader, Read};
use std::mem::take;

use rayon::prelude::*;

use super::body::{Body, Cells};
use super::charset::Charset;
use super::clues::Expected;
use super::column::Column;
use super::records::{Record, Records};
use super::source::{Container, Opened};
use super::{asides, dialect, layout, parquet, source, width};
use crate::cell::{is_absent, is_padding, is_value};
use crate::error::{Error, Result};
use crate::options::{Delimiter, EmptyRows, ReadOptions};
use crate::words::{Notes, listed, quoted};

/// How much of a file decides its separator and its header.
const HEAD_BYTES: u64 = 1 << 20;

pub(crate) struct Table {
    pub columns: Vec<Column>,
    /// The line that each row starts on.
    pub lines: Vec<u64>,
    pub has_header: bool,
    pub delimiter: Delimiter,
    pub container: Container,
}

impl Table {
    /// Reads a table of at least one row.
    pub fn read(
        input: impl Read,
        options: &ReadOptions,
        expected: &Expected,
        notes: &mut Notes,
    ) -> Result<Self> {
        let source = match source::open(input, options, expected, notes)? {
            Opened::Lines(source) => source,
            Opened::Columns(columns) => return Ok(Self::of_parquet(columns, notes)),
        };
        let (mut head, text) = source::peek(source.text, HEAD_BYTES)?;
        if head.len() as u64 == HEAD_BYTES {
            head.truncate(memchr::memrchr2(b'\n', b'\r', &head).unwrap_or(head.len()));
        }
        let declared = dialect::declared(&head);
        let skip = options.skip_rows.unwrap_or(0).max(declared.is_some().into());
        let given =
            source.container.is_typed().then_some(Delimiter::Byte(b',')).or(options.delimiter).or(declared);
        let delimiter = given.unwrap_or_else(|| dialect::delimiter(&head, skip));
        let sample = dialect::sample(&head, delimiter, skip);

        let mut records = Records::new(BufReader::with_capacity(1 << 16, text), delimiter, skip)?;
        let mut record = Record::default();
        if sample.is_empty() {
            while records.next(&mut record)? && record.used() == 0 {}
            return Err(Error::table(match options.skip_rows {
                Some(1..) => "nothing is left after the skipped lines; lower --skip-rows",
                _ => "the table is empty; check that it was saved in full",
            }));
        }
        let layout = layout::find(&sample, options, expected);
        let (mut header, mut asides) = (Vec::new(), Vec::new());
        let mut more = records.next(&mut record)?;
        while more && record.line < layout.start {
            let cells: Cells = record.cells().map(<[u8]>::to_vec).collect();
            if Some(record.line) == layout.header {
                header = cells;
            } else if record.texts().iter().any(|text| !is_absent(text) && !is_value(text)) {
                asides.push(cells);
            }
            more = records.next(&mut record)?;
        }
        let rows = &sample[sample.partition_point(|line| line.number < layout.start)..];
        let (width, needed) = width::measure(rows, &mut header, layout.header, notes)?;
        // A sheet cannot tell an empty row from an empty line.
        let empty_rows = match expected.is_answered {
            true => options.empty_rows.or(source.container.is_typed().then_some(EmptyRows::Skip)),
            false => Some(EmptyRows::Skip),
        };
        let mut body = Body::new(width, needed, asides, empty_rows)?;
        body.footer = options.skip_footer;
        while more {
            body.push(&record)?;
            more = records.next(&mut record)?;
        }

        let names = header.iter().map(Vec::as_slice).filter(|name| !name.is_ascii());
        let charset =
            Charset::detect(names.chain(body.columns.iter().flat_map(|c| c.beyond_ascii())), expected, notes);
        let columns = take(&mut body.columns).into_par_iter().enumerate().map(|(index, column)| {
            let name = charset.decode(header.get(index).map_or(&[][..], Vec::as_slice));
            let name = if index == 0 { name.strip_prefix("# ").unwrap_or(&name) } else { &name };
            column.finish(name.trim_matches(is_padding).into(), charset)
        });
        let (has_header, container) = (layout.header.is_some(), source.container);
        let mut table = Self {
            columns: columns.collect(),
            lines: take(&mut body.lines),
            has_header,
            delimiter,
            container,
        };

        body.skipped.extend(layout.skipped);
        asides::remove((&mut table.columns, &mut table.lines), &mut body, expected, notes)?;
        if expected.is_answered && options.empty_rows.is_none() {
            asides::note_empty(&table.lines, &body, container.is_typed() || width == 1, notes);
        }
        if layout.is_guess {
            notes.add("took the first row for the columns' names; if it is data, say --no-header");
        }
        table.name_columns(notes);
        Ok(table)
    }

    /// Line n is row n.
    fn of_parquet(
        parquet::Columns { columns, rows, has_names, has_fractions }: parquet::Columns,
        notes: &mut Notes,
    ) -> Self {
        let (lines, delimiter) = ((1..=rows as u64).collect(), Delimiter::Byte(b','));
        let mut table = Self {
            columns,
            lines,
            has_header: has_names,
            delimiter,
            container: Container::Parquet { has_fractions },
        };
        table.name_columns(notes);
        table
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// Drops empty columns from the end of a table without a header, down to `width`.
    pub fn trim_to(&mut self, width: usize) {
        while !self.has_header
            && self.columns.len() > width
            && self.columns.last().is_some_and(Column::is_empty)
        {
            self.columns.pop();
        }
    }

    /// The line of the first row with a spelling.
    pub fn line_of(&self, column: &Column, code: usize) -> u64 {
        column.codes.iter().position(|&each| each as usize == code).map_or(0, |row| self.lines[row])
    }

    /// Gives every column a name of its own, by position if it has none.
    fn name_columns(&mut self, notes: &mut Notes) {
        if self.has_header {
            let is_real = |column: &Column| !column.name.is_empty() || !column.is_empty();
            self.columns.truncate(self.columns.iter().rposition(is_real).map_or(0, |last| last + 1));
            self.columns.drain(..self.columns.iter().position(is_real).unwrap_or(0));
        }
        let given: HashSet<String> = self.names().map(String::from).collect();
        let (mut taken, mut renamed) = (HashSet::new(), Vec::new());
        for (index, column) in self.columns.iter_mut().enumerate() {
            let is_named = !column.name.is_empty();
            if is_named && taken.insert(column.name.clone()) {
                continue;
            }
            let stem = if is_named { column.name.clone() } else { (index + 1).to_string() };
            let mut names =
                std::iter::once(stem.clone()).chain((2u64..).map(|copy| format!("{stem}_{copy}")));
            column.name =
                names.find(|name| !given.contains(name) && !taken.contains(name)).unwrap_or_default();
            taken.insert(column.name.clone());
            if is_named {
                renamed.push(quoted(&column.name));
            }
        }
        if !renamed.is_empty() {
            notes.add(format!("some columns share a name, so the later ones are called {}", listed(renamed)));
        }
    }
}
