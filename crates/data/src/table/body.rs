//! The lines under the header: which are rows, which are passed over, and which are ragged.

use itertools::Itertools;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};

use super::asides::{self, MAX_FOOTER_LINES};
use super::clues::Expected;
use super::column::{Column, ColumnBuilder, remove_at};
use super::layout::misread;
use super::records::Record;
use super::typed::Stored;
use crate::options::EmptyRows;
use crate::report::{Error, Notes, Result, count, listed, on_lines, quoted};

const NO_ROWS: &str = "there is a header but no rows; if that line is a row, say --no-header";
const ANSWER_FLAG: &str = "--empty-rows=answer gives each one";
const FOOTER_FLAG: &str = "--skip-footer says how many lines follow the table";

#[derive(Default)]
pub(super) struct Body {
    pub columns: Vec<ColumnBuilder>,
    pub lines: Vec<u64>,
    pub skipped: Vec<u64>,
    /// The line and the number of cells of each row that has too few or too many. Such a row is an error unless it
    /// turns out to be a footnote, or a title where files were joined.
    ragged: Vec<(u64, usize)>,
    /// The first line of each run of empty lines that was passed over.
    gaps: Vec<u64>,
    /// The lines of the empty rows that were kept.
    empty: Vec<u64>,
    /// Rows may leave out the empty columns after this many.
    needed: usize,
    max_rows: usize,
    /// The titles and units around the header, which come again where files were joined.
    pub asides: Vec<Record>,
    pub empty_rows: Option<EmptyRows>,
    /// How many lines follow the table, if the user has said so.
    pub footer: Option<usize>,
}

impl Body {
    pub fn new(width: usize, needed: usize) -> Result<Self> {
        if width > MAX_WIDTH {
            let message = format!("{width} columns are past the limit of {MAX_WIDTH}; use fewer");
            return Err(Error::table(message));
        }
        let max_rows = (MAX_CELLS / width.max(1) as u64).min(MAX_ROWS as u64) as usize;
        let columns = (0..width).map(|_| ColumnBuilder::default()).collect();
        Ok(Self { columns, max_rows, needed, ..Self::default() })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        let (used, width) = (record.used(), self.columns.len());
        let fits = record.len() >= self.needed && used <= width;
        if used == 0 && !self.keep_empty(record, fits) {
            let follows_row = self.gaps.last() < self.lines.last();
            self.gaps.extend(follows_row.then_some(record.line));
            return Ok(());
        }
        if self.is_aside(record, fits) {
            self.skipped.push(record.line);
            return Ok(());
        }
        if !fits && used > 0 {
            self.ragged.push((record.line, record.len()));
        }
        if self.ragged.len() > self.footer.unwrap_or(0).max(MAX_FOOTER_LINES) {
            return Err(self.ragged_error(self.ragged[0]));
        }
        if self.lines.len() == self.max_rows {
            let limits = format!("the limit of {MAX_ROWS} rows or {MAX_CELLS} cells");
            let message = format!("the table goes past {limits}; use a sample of its rows");
            return Err(Error::at(record.line, message));
        }
        let (given, absent) = self.columns.split_at_mut(record.len().min(width));
        let cells = given.iter_mut().zip(record.cells());
        match record.stored.as_slice() {
            [] => cells.for_each(|(column, cell)| column.push(cell, Stored::Text)),
            stored => cells.zip(stored).for_each(|((column, cell), &stored)| column.push(cell, stored)),
        }
        absent.iter_mut().for_each(|column| column.push(b"", Stored::Text));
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
        let is_padded = || record.used() == 1 && record.cells().any(|cell| cell.starts_with(b"# "));
        let declares = || !fits && record.cells().next().is_some_and(|cell| cell.starts_with(b"sep="));
        declares()
            || (record.is_comment() && (!fits || is_rule() || (self.needed > 2 && is_padded())))
            || self.asides.iter().any(|aside| record.cells().eq(aside.cells()))
    }

    fn ragged_error(&self, (line, cells): (u64, usize)) -> Error {
        let quote = "put quotes round a cell that holds the separator";
        let mend = if cells > self.needed { quote } else { "fill in or remove it" };
        let (cells, needed) = (count(cells, "cell"), self.needed);
        Error::at(line, misread(format!("this row has {cells} where the others have {needed}"), mend))
    }

    /// Removes some rows, given in order, and returns their lines.
    fn take_out(&mut self, columns: &mut [Column], rows: impl IntoIterator<Item = usize>) -> Vec<u64> {
        let rows = Vec::from_iter(rows);
        let taken = rows.iter().map(|&row| self.lines[row]).collect();
        if !rows.is_empty() {
            columns.iter_mut().for_each(|column| column.remove(&rows));
            remove_at(&mut self.lines, &rows);
        }
        taken
    }

    /// Removes repeated headers, footnotes, empty rows at the end and totals. At least one row is left.
    pub fn finish(&mut self, columns: &mut [Column], expected: &Expected, notes: &mut Notes) -> Result<()> {
        let repeated = asides::headers(columns, &self.lines, expected)?;
        let headers = self.take_out(columns, repeated);
        self.skipped.extend(headers);
        let end = self.end_of_rows(columns, expected)?;
        let footnotes = self.take_out(columns, end..self.lines.len());

        // A spreadsheet leaves a run of empty rows under its table. One alone is more likely a row of missing cells.
        let is_filled = |line: &u64| self.empty_rows.is_some() || self.empty.binary_search(line).is_err();
        if let Some(last) = self.lines.iter().rposition(is_filled).filter(|last| last + 2 < end) {
            let lines = on_lines(self.take_out(columns, last + 1..end));
            notes.advise(format!("gave no answer for the empty rows under the table ({lines})"), ANSWER_FLAG);
        }
        if self.lines.is_empty() {
            return Err(Error::table(NO_ROWS));
        }

        if !self.skipped.is_empty() {
            let noun = if self.skipped.len() == 1 { "line" } else { "lines" };
            let lines = listed(self.skipped.iter().sorted().map(u64::to_string));
            let finding = format!("passed over {noun} {lines} (a title, comment, units or another header)");
            notes.advise(finding, "--skip-rows and --header say where the table starts");
        }
        if let Some((start, title)) = asides::totals(columns, expected).filter(|_| self.footer.is_none()) {
            let title = quoted(title);
            let lines = on_lines(self.take_out(columns, start..self.lines.len()));
            notes.advise(format!("left out the totals ({title}) on {lines}"), FOOTER_FLAG);
        }
        // Also under the flag, which holds for a file of test rows too.
        if !footnotes.is_empty() {
            let lines = on_lines(footnotes);
            notes.advise(format!("passed over the notes under the table, on {lines}"), FOOTER_FLAG);
        }
        Ok(())
    }

    /// How many rows come before the footnotes. It is an error if one of them has the wrong width.
    fn end_of_rows(&self, columns: &[Column], expected: &Expected) -> Result<usize> {
        let lines = &self.lines;
        let follows_gap = |row: usize| {
            let next = self.gaps.partition_point(|&line| line < lines[row.saturating_sub(1)]);
            self.gaps.get(next).is_some_and(|&line| line < lines[row])
        };
        let ragged = self.ragged.iter().find_map(|&own| Some((lines.binary_search(&own.0).ok()?, own)));
        let end = match self.footer {
            Some(given) if given >= lines.len() && given > 0 => {
                return Err(Error::table("nothing is left before the skipped lines; lower --skip-footer"));
            }
            Some(given) => lines.len() - given,
            None => asides::footnotes(columns, expected, follows_gap, ragged.map(|(row, _)| row))
                .unwrap_or(lines.len()),
        };
        match ragged {
            Some((row, ragged)) if row < end => Err(self.ragged_error(ragged)),
            _ => Ok(end),
        }
    }

    /// Says which empty rows get an answer and, if empty lines `could_be_rows`, which get none.
    pub fn note_empty(&self, could_be_rows: bool, notes: &mut Notes) {
        let is_inside = |line: &u64| self.lines.first() <= Some(line) && Some(line) <= self.lines.last();
        let [answered, gaps] =
            [&self.empty, &self.gaps].map(|all| all.iter().copied().filter(is_inside).collect_vec());
        if !answered.is_empty() {
            let (rows, lines) = (count(answered.len(), "row"), on_lines(answered));
            let finding = format!("answered {rows} in which every cell is empty ({lines})");
            notes.advise(finding, "--empty-rows=skip passes over them");
        }
        if could_be_rows && !gaps.is_empty() {
            let lines = on_lines(gaps);
            notes.advise(format!("gave no answer for empty lines among the rows ({lines})"), ANSWER_FLAG);
        }
    }
}
