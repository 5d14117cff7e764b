//! The lines under the header, as they stream past: which are rows, which are passed over, and which are ragged.

use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};

use super::column::ColumnBuilder;
use super::footer::MAX_FOOTER_LINES;
use super::records::Record;
use crate::error::{Error, Result};
use crate::options::EmptyRows;
use crate::words::count;

/// The cells of a line, before their encoding is known.
pub(super) type Cells = Vec<Vec<u8>>;

/// A row with too few or too many cells. It is an error unless it turns out to be a footnote, or a title where files were joined.
#[derive(Clone, Copy)]
pub(super) struct Ragged {
    pub line: u64,
    cells: usize,
    needed: usize,
}

#[derive(Default)]
pub(super) struct Body {
    pub columns: Vec<ColumnBuilder>,
    pub lines: Vec<u64>,
    pub skipped: Vec<u64>,
    pub ragged: Vec<Ragged>,
    /// The first line of each run of empty lines that was passed over, and the row after it.
    pub gaps: Vec<(u64, usize)>,
    /// The lines of the empty rows that were kept.
    pub empty: Vec<u64>,
    /// Rows may leave out the empty columns after this many.
    needed: usize,
    max_rows: usize,
    /// The titles and units around the header, which come again where files were joined.
    asides: Vec<Cells>,
    pub empty_rows: Option<EmptyRows>,
    /// How many lines follow the table, if the user has said so.
    pub footer: Option<usize>,
}

impl Body {
    pub fn new(
        width: usize,
        needed: usize,
        asides: Vec<Cells>,
        empty_rows: Option<EmptyRows>,
    ) -> Result<Self> {
        if width > MAX_WIDTH {
            return Err(Error::table(format!(
                "{width} columns are past the limit of {MAX_WIDTH}; use fewer"
            )));
        }
        let max_rows = (MAX_CELLS / width.max(1) as u64).min(MAX_ROWS as u64) as usize;
        let columns = (0..width).map(|_| ColumnBuilder::default()).collect();
        Ok(Self { columns, max_rows, needed, asides, empty_rows, ..Self::default() })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        let (used, width, row) = (record.used(), self.columns.len(), self.lines.len());
        let fits = record.len() >= self.needed && used <= width;
        if used == 0 && !self.keep_empty(record, fits) {
            if self.gaps.last().is_none_or(|&(_, after)| after < row) {
                self.gaps.push((record.line, row));
            }
            return Ok(());
        }
        if self.is_aside(record, fits) {
            self.skipped.push(record.line);
            return Ok(());
        }
        if !fits && used > 0 {
            let (line, cells, needed) = (record.line, record.len(), self.needed);
            self.ragged.push(Ragged { line, cells, needed });
        }
        if self.ragged.len() > self.footer.unwrap_or(0).max(MAX_FOOTER_LINES) {
            return Err(self.ragged[0].error());
        }
        if row == self.max_rows {
            let limits = format!("the limit of {MAX_ROWS} rows or {MAX_CELLS} cells");
            return Err(Error::at(
                record.line,
                format!("the table goes past {limits}; use a sample of its rows"),
            ));
        }
        let (given, absent) = self.columns.split_at_mut(record.len().min(width));
        given.iter_mut().zip(record.cells()).for_each(|(column, cell)| column.push(cell));
        absent.iter_mut().for_each(|column| column.push(b""));
        self.lines.push(record.line);
        Ok(())
    }

    /// Whether a line with nothing in it is a row, which is then noted.
    fn keep_empty(&mut self, record: &Record, fits: bool) -> bool {
        // A table of one column has no other way to write a missing cell than "".
        if self.columns.len() == 1 && record.has_quotes {
            return true;
        }
        let is_kept = self.empty_rows.map_or(fits && record.len() > 1, |rows| rows == EmptyRows::Answer);
        self.empty.extend(is_kept.then_some(record.line));
        is_kept
    }

    /// A comment, a rule, or a title or units again.
    fn is_aside(&self, record: &Record, fits: bool) -> bool {
        let is_rule = || record.cells().all(|cell| cell.iter().all(|byte| b"-:".contains(byte)));
        let is_padded =
            || record.used() == 1 && self.needed > 2 && record.cells().any(|cell| cell.starts_with(b"# "));
        let declares = || !fits && record.cells().next().is_some_and(|cell| cell.starts_with(b"sep="));
        declares()
            || (record.is_comment() && (!fits || is_rule() || is_padded()))
            || self.asides.iter().any(|aside| record.cells().eq(aside.iter().map(Vec::as_slice)))
    }
}

impl Ragged {
    pub fn error(self) -> Error {
        let Self { line, cells, needed } = self;
        let cause = if cells > needed {
            "put quotes round a cell that holds the separator"
        } else {
            "fill in or remove it"
        };
        Error::at(
            line,
            format!(
                "this row has {} where the others have {needed}; {cause}, or set --delimiter or --skip-rows \
                 if the table was misread",
                count(cells, "cell")
            ),
        )
    }
}
