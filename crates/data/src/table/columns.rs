//! A table as named, typed columns. Every kind of file gives one, and all later steps take nothing else.
//! An option names a column by its name or its position.

use std::collections::HashSet;

use super::column::Column;
use crate::cell::{is_value, name_key};
use crate::options::Delimiter;
use crate::report::{Error, Message, Notes, Result, count, listed, nearest, quoted, say};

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

    /// So many rows without a column, as pictures without labels are.
    pub fn of_rows(rows: usize) -> Self {
        Self { lines: (1..=rows as u64).collect(), has_header: true, ..Self::default() }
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

/// No name has more parts between commas.
const MAX_PARTS: usize = 16;

/// The place of `wanted` among `names`: by exact name, else in any letter case, else by position from 1.
pub(super) fn position<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<usize> {
    let (names, key): (Vec<_>, _) = (names.collect(), name_key(wanted));
    let by_number =
        || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let exact = names.iter().position(|&name| name == wanted);
    exact.or_else(|| names.iter().position(|name| name_key(name) == key)).or_else(by_number)
}

pub(crate) fn find(table: &Table, option: &'static str, name: &str) -> Result<usize> {
    position(name, table.names()).ok_or_else(|| {
        let columns = count(table.columns.len(), "column");
        let hint = match nearest(name, table.names()).filter(|_| !is_value(name)) {
            _ if !table.has_header => {
                format!("the table has no header, so give the position of one of its {columns}")
            }
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => format!("the {columns} are {}", listed(table.names().map(quoted))),
        };
        Error::table(say!("{} {} is not a column; {}", Message::option(option), quoted(name), hint))
    })
}

/// The columns in a list that was parted at commas. Parts that name no column are joined again, since a name may have
/// commas too.
pub(crate) fn find_all(table: &Table, option: &'static str, parts: &[String]) -> Result<Vec<usize>> {
    let column = |parts: &[String]| position(&parts.join(","), table.names());
    if let Some(columns) = parts.chunks(1).map(column).collect() {
        return Ok(columns);
    }
    let (mut columns, mut rest) = (Vec::new(), parts);
    while let [first, ..] = rest {
        let longest = (1..=rest.len().min(MAX_PARTS)).rfind(|&length| column(&rest[..length]).is_some());
        let name = longest.map_or(first.clone(), |length| rest[..length].join(","));
        columns.push(find(table, option, &name)?);
        rest = &rest[longest.unwrap_or(1)..];
    }
    Ok(columns)
}
