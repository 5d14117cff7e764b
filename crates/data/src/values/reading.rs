//! One column while it is read, with what the user is to be told about it.

use super::reader::Reader;
use super::survey::Survey;
use crate::cell::{Missing, boolean, key};
use crate::report::{Error, LISTED, Message, Notes, count, listed, quoted, say};
use crate::table::Column;

/// One number for each spelling of a column; NaN if it is missing.
pub(crate) type Values = Vec<f64>;

/// Spellings are given by their code, which is their place in the column's list of them.
pub(crate) struct Reading<'a> {
    pub reader: &'a Reader<'a>,
    pub column: &'a Column,
    pub survey: &'a Survey,
    pub missing: &'a Missing,
    /// The column's name, in quotes.
    pub name: String,
    pub notes: Notes,
}

impl<'a> Reading<'a> {
    pub fn new(reader: &'a Reader<'a>, index: usize) -> Self {
        let (column, survey) = (&reader.table.columns[index], &reader.surveys[index]);
        let (missing, name) = (&reader.missing[index], quoted(&column.name));
        Self { reader, column, survey, missing, name, notes: Notes::default() }
    }

    pub fn note(&mut self, note: impl Into<Message>) {
        self.notes.add(say!("column {}: ", self.name).then(note));
    }

    /// The error for a spelling, on the first line that has it.
    pub fn error(&self, code: usize, problem: impl Into<Message>) -> Error {
        let text = quoted(self.column.spelling(code));
        Error::at(self.line_of(code), say!("{} in column {} ", text, self.name).then(problem))
    }

    pub fn is_filled(&self, code: usize) -> bool {
        !self.missing.has(self.column.spelling(code))
    }

    fn line_of(&self, code: usize) -> u64 {
        let row = self.column.codes.iter().position(|&each| each as usize == code);
        row.map_or(0, |row| self.reader.table.lines[row])
    }

    /// The first few spellings of some kind, each as `"ask" on line 7`.
    pub fn examples(&self, is_it: impl Fn(usize) -> bool) -> String {
        let example = |code| format!("{} on line {}", quoted(self.column.spelling(code)), self.line_of(code));
        let codes = (0..self.column.counts.len()).filter(|&code| is_it(code)).enumerate();
        listed(codes.map(|(place, code)| if place < LISTED { example(code) } else { String::new() }))
    }

    /// A note on the cells of some kind, if there are any: how many `noun`s, `what` they are, and examples.
    pub fn note_cells(&mut self, noun: &str, what: &str, is_it: impl Fn(usize) -> bool) {
        if let cells @ 1.. = self.column.count(&is_it) {
            self.note(format!("{} {what}: {}", count(cells, noun), self.examples(is_it)));
        }
    }

    /// 1 for yes and 0 for no.
    pub fn answers(&mut self) -> Values {
        let column = self.column;
        self.read("yes/no answer", |code| boolean(&key(column.spelling(code))).map(f64::from))
    }

    /// Gives each spelling's value, and reports the strays, which are not missing and have none.
    pub(super) fn read(&mut self, kind: &str, mut parse: impl FnMut(usize) -> Option<f64>) -> Values {
        let read = |code| if self.is_filled(code) { parse(code) } else { Some(f64::NAN) };
        let values: Vec<_> = (0..self.column.counts.len()).map(read).collect();
        let Self { column, missing, .. } = *self;
        let is_stray = |code: usize| values[code].is_none() && !missing.is_no_value(column.spelling(code));
        self.note_cells("cell", &format!("without a {kind}, taken as missing"), is_stray);
        // Adding zero turns −0 into 0.
        values.into_iter().map(|value| value.map_or(f64::NAN, |value| value + 0.0)).collect()
    }
}
