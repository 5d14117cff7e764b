//! A whole table of Arrow's columns.

use rayon::prelude::*;

use super::series::{Series, check_size};
use crate::options::EmptyRows;
use crate::report::{Error, Notes, Result, listed, quoted};
use crate::table::clues::Expected;
use crate::table::columns::Table;

/// Columns in memory, from a DataFrame or a Parquet file.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The length of each column.
    pub rows: usize,
    /// Its columns, in order.
    pub series: Vec<Series>,
    /// pandas spells `True` and `False` with a capital in its CSV files, and other writers do not.
    pub is_from_pandas: bool,
}

impl Frame {
    pub(in crate::table) fn read(self, expected: &Expected, notes: &mut Notes) -> Result<Table> {
        if self.rows == 0 || self.series.is_empty() {
            return Err(Error::table("the table has no rows or no columns; check how it was made"));
        }
        check_size(self.rows, self.series.len())?;
        let flags = &expected.flags;
        let skips_lines = flags.skip_rows > Some(0) || flags.skip_footer > Some(0);
        if (skips_lines || flags.empty_rows == Some(EmptyRows::Skip)) && !flags.is_shared {
            return Err(Error::table(
                "--skip-rows, --skip-footer and --empty-rows=skip take no row from a Parquet file or a DataFrame; \
                 remove the rows from the table, and leave out the flag",
            ));
        }
        let truths = if self.is_from_pandas { ["False", "True"] } else { ["false", "true"] };
        let convert =
            |series: Series| (series.columns(self.rows, truths, expected), quoted(series.field.name()));
        let (mut columns, mut unread) = (Vec::new(), Vec::new());
        for (converted, name) in self.series.into_par_iter().map(convert).collect::<Vec<_>>() {
            match converted? {
                none if none.is_empty() => unread.push(name),
                some => columns.extend(some),
            }
        }
        let (is_all_read, unread) = (unread.is_empty(), listed(unread));
        let left_out = format!("left out {unread}: nested text and raw bytes cannot be read");
        if columns.is_empty() {
            return Err(Error::table(format!("{left_out}; store the columns as text or numbers")));
        } else if !is_all_read && !expected.is_of_schema {
            notes.add(left_out);
        }
        if columns.iter().any(|column| column.codes.len() != self.rows) {
            return Err(Error::table("the columns differ in length; give each a cell in every row"));
        }
        let has_header = expected.flags.header != Some(false);
        if !has_header {
            columns.iter_mut().for_each(|column| (column.name, column.is_named) = (String::new(), false));
        }
        Ok(Table::of_columns(columns, has_header, notes))
    }
}
