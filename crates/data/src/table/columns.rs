//! A table as named, typed columns. Every kind of file gives one, and all later steps take nothing else.

use std::collections::HashSet;

use super::column::Column;
use crate::options::Delimiter;
use crate::report::{Notes, listed, quoted};

#[derive(Default)]
pub(crate) struct Table {
    pub columns: Vec<Column>,
    /// The line that each row starts on.
    pub lines: Vec<u64>,
    pub has_header: bool,
    /// What parted the cells, if they came from a text file.
    pub delimiter: Option<Delimiter>,
    /// Whether that file was not UTF-8, and named no other encoding.
    pub is_encoding_guessed: bool,
    /// How many columns without a name or a cell were passed over before the first.
    pub(super) empty_columns_before: usize,
}

impl Table {
    /// Columns of one length, which is at least 1. Line n is row n.
    pub(super) fn of_columns(columns: Vec<Column>, has_header: bool, notes: &mut Notes) -> Self {
        let lines = (1..=columns.first().map_or(0, |column| column.codes.len()) as u64).collect();
        let mut table = Self { columns, lines, has_header, ..Self::default() };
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
        let filled = self.columns.iter().rposition(|column| self.has_header || !column.is_empty());
        self.columns.truncate(filled.map_or(width, |last| width.max(last + 1)));
    }

    /// Gives every column a name of its own, by position if it has none.
    fn name_columns(&mut self, notes: &mut Notes) {
        if self.has_header {
            let is_real = |column: &Column| !column.name.is_empty() || !column.is_empty();
            self.columns.truncate(self.columns.iter().rposition(is_real).map_or(0, |last| last + 1));
            self.empty_columns_before = self.columns.iter().position(is_real).unwrap_or(0);
            self.columns.drain(..self.empty_columns_before);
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
