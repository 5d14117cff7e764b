//! The rows under the header: which are data, which are passed over, and which are ragged.

use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};

use super::column::{Column, ColumnBuilder};
use super::records::Record;
use crate::cell::{is_value, key, number};
use crate::error::{Error, Result};
use crate::options::Decimal;
use crate::words::count;

/// More lines than this after the table are not a footnote.
const MAX_FOOTER_LINES: usize = 10;
const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "合計"];

pub(super) struct Body {
    pub columns: Vec<ColumnBuilder>,
    pub lines: Vec<u64>,
    pub skipped: Vec<u64>,
    /// Rows may leave out the empty columns after this many.
    needed: usize,
    max_rows: usize,
    header: Vec<Vec<u8>>,
    /// Short lines that are a footnote if no row follows them, each with its number of cells.
    footer: Vec<(u64, usize)>,
    after_gap: bool,
}

impl Body {
    pub fn new(width: usize, needed: usize, header: Vec<Vec<u8>>) -> Result<Self> {
        if width > MAX_WIDTH {
            return Err(Error::table(format!(
                "{width} columns are past the limit of {MAX_WIDTH}; use fewer"
            )));
        }
        let max_rows = (MAX_CELLS / width.max(1) as u64).min(MAX_ROWS as u64) as usize;
        let columns = (0..width).map(|_| ColumnBuilder::default()).collect();
        Ok(Self {
            columns,
            max_rows,
            lines: Vec::new(),
            skipped: Vec::new(),
            needed,
            header,
            footer: Vec::new(),
            after_gap: false,
        })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        let (used, width) = (record.used(), self.columns.len());
        // A table of one column has no other way to write a missing cell than "".
        if used == 0 && !(width == 1 && record.has_quotes) {
            self.after_gap = true;
            return Ok(());
        }
        let fits = record.len() >= self.needed && used <= width;
        let is_rule = || record.cells().all(|cell| cell.iter().all(|byte| b"-:".contains(byte)));
        if (record.is_comment() && (!fits || is_rule())) || self.repeats_header(record) {
            self.skipped.push(record.line);
            return Ok(());
        }
        if used == 1
            && self.needed > 2
            && self.footer.len() < MAX_FOOTER_LINES
            && self.is_footnote(record, fits)
        {
            self.footer.push((record.line, record.len()));
            return Ok(());
        }
        if let Some((line, cells)) =
            self.footer.first().copied().or((!fits).then_some((record.line, record.len())))
        {
            return Err(ragged(line, cells, self.needed));
        }
        if self.lines.len() == self.max_rows {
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
        self.after_gap = false;
        Ok(())
    }

    /// As where files were joined end to end. A header of numbers could equally be a row.
    fn repeats_header(&self, record: &Record) -> bool {
        self.header.len() > 1
            && record.cells().eq(self.header.iter().map(Vec::as_slice))
            && !record.texts().iter().any(|text| is_value(text))
    }

    /// One cell alone may be the stump of a truncated row, so it must be set apart or read like a remark.
    fn is_footnote(&self, record: &Record, fits: bool) -> bool {
        let text = record.texts().swap_remove(0);
        let is_remark = self.after_gap || text.starts_with('(') || text.contains(": ");
        !fits && !self.lines.is_empty() && is_remark && !is_value(&text)
    }

    pub fn finish(mut self) -> Self {
        self.skipped.extend(self.footer.drain(..).map(|(line, _)| line));
        self
    }
}

fn ragged(line: u64, cells: usize, width: usize) -> Error {
    let cause = if cells > width {
        "put quotes round a cell that holds the separator"
    } else {
        "fill in or remove it"
    };
    Error::at(
        line,
        format!(
            "this row has {} where the others have {width}; {cause}, or set --delimiter or --skip-rows \
             if the table was misread",
            count(cells, "cell")
        ),
    )
}

/// Whether a first cell announces a row of totals.
pub(super) fn is_total(text: &str) -> bool {
    TOTALS.contains(&key(text).trim_end_matches(':'))
}

/// Whether a column's last cell is the sum of the others, to a hundredth.
pub(super) fn ends_in_sum(column: &Column) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|mark| {
        let value = |text| number::parse(text).and_then(|number| number.under(mark)).unwrap_or(0.0);
        let all: f64 =
            column.spellings().zip(&column.counts).map(|(text, &cells)| value(text) * cells as f64).sum();
        let last = value(column.cell(column.codes.len() - 1));
        (all - 2.0 * last).abs() < 0.01 * last.abs()
    })
}
