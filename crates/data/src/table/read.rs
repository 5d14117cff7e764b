//! The table, and the steps that read it.

use std::collections::HashSet;
use std::io::{BufReader, Read};

use rayon::prelude::*;

use super::body::{self, Body};
use super::charset::Charset;
use super::clues::Expected;
use super::column::Column;
use super::records::{Record, Records};
use super::source::{Container, Opened};
use super::{dialect, layout, parquet, source};
use crate::cell::{is_padding, key};
use crate::error::{Error, Result};
use crate::options::{Delimiter, ReadOptions};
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
        let mut header = Vec::new();
        let mut more = records.next(&mut record)?;
        while more && record.line < layout.start {
            if Some(record.line) == layout.header {
                header = record.cells().map(<[u8]>::to_vec).collect();
            }
            more = records.next(&mut record)?;
        }
        let rows = &sample[sample.partition_point(|line| line.number < layout.start)..];
        let (width, needed) = measure(rows, &mut header, notes);
        let mut body = Body::new(width, needed, header.clone())?;
        while more {
            body.push(&record)?;
            more = records.next(&mut record)?;
        }
        let body = body.finish();
        if body.lines.is_empty() {
            return Err(Error::table(
                "there is a header but no rows; if that line is a row, say --no-header",
            ));
        }

        let names = header.iter().map(Vec::as_slice).filter(|name| !name.is_ascii());
        let charset =
            Charset::detect(names.chain(body.columns.iter().flat_map(|c| c.beyond_ascii())), expected, notes);
        let columns = body.columns.into_par_iter().enumerate().map(|(index, column)| {
            let name = charset.decode(header.get(index).map_or(&[][..], Vec::as_slice));
            let name = if index == 0 { name.strip_prefix("# ").unwrap_or(&name) } else { &name };
            column.finish(name.trim_matches(is_padding).into(), charset)
        });
        let (has_header, container) = (layout.header.is_some(), source.container);
        let mut table =
            Self { columns: columns.collect(), lines: body.lines, has_header, delimiter, container };

        let skipped: Vec<_> = layout.skipped.iter().chain(&body.skipped).map(u64::to_string).collect();
        if !skipped.is_empty() {
            let lines = if skipped.len() == 1 { "line" } else { "lines" };
            notes.add(format!(
                "passed over {lines} {} (a title, comment, units or repeated header); --skip-rows and \
                 --header say where the table starts",
                listed(skipped)
            ));
        }
        if layout.is_guess {
            notes.add("took the first row for the columns' names; if it is data, say --no-header");
        }
        table.drop_totals(expected, notes);
        table.name_columns(notes);
        Ok(table)
    }

    /// Line n is row n.
    fn of_parquet(
        parquet::Columns { columns, rows, has_names }: parquet::Columns,
        notes: &mut Notes,
    ) -> Self {
        let (lines, delimiter) = ((1..=rows as u64).collect(), Delimiter::Byte(b','));
        let mut table =
            Self { columns, lines, has_header: has_names, delimiter, container: Container::Parquet };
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

    /// The last row is one of totals if it says so, and has gaps or a column's sum to show for it.
    fn drop_totals(&mut self, expected: &Expected, notes: &mut Notes) {
        let last = self.rows() - 1;
        let Some(first) = self.columns.iter().find(|column| !column.cell(last).is_empty()) else { return };
        let title = first.cell(last);
        let says_so = |row| body::is_total(first.cell(row));
        if last < 2 || !says_so(last) || (0..last).any(says_so) || expected.categories.contains(&key(title)) {
            return;
        }
        let has_gap = |column: &Column| column.cell(last).is_empty() && !column.is_empty();
        if self.columns.iter().any(|column| has_gap(column) || body::ends_in_sum(column)) {
            notes.add(format!("left out line {}, a row of totals ({})", self.lines[last], quoted(title)));
            self.lines.pop();
            self.columns.iter_mut().for_each(Column::pop);
        }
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

/// How many cells a row may have, and how many it must.
fn measure(rows: &[dialect::Line], header: &mut Vec<Vec<u8>>, notes: &mut Notes) -> (usize, usize) {
    let (width, _) = dialect::width(rows);
    let full = || rows.iter().filter(|row| row.cells.len() == width);
    let used = full().map(|row| row.used).max().unwrap_or(0);
    // R writes row names without a name above them.
    let firsts: HashSet<_> = full().map(|row| &row.cells[0]).filter(|name| !name.contains('.')).collect();
    if !header.is_empty() && header.len() + 1 == used && firsts.len() == rows.len() && rows.len() > 2 {
        notes.add(
            "the header is one name short, so the first column was taken for row names, as R writes them",
        );
        header.insert(0, Vec::new());
    }
    match header.iter().rposition(|name| !name.is_empty()) {
        Some(last) => (header.len(), used.clamp(last + 1, header.len())),
        None => (width, used),
    }
}
