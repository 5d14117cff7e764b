//! A table of Arrow's columns, and the columns of ours that each gives.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ListLikeArray};
use arrow_schema::DataType::{self, Dictionary, FixedSizeList, LargeList, List, Map, Struct};
use arrow_schema::Field;
use rayon::prelude::*;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};

use super::cells;
use crate::cell::name_key;
use crate::options::EmptyRows;
use crate::report::{Error, Message, Notes, Result, listed, quoted};
use crate::table::clues::Expected;
use crate::table::column::{Column, ColumnBuilder};
use crate::table::columns::Table;
use crate::table::typed::Cell;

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
    pub(crate) fn read(self, expected: &Expected, notes: &mut Notes) -> Result<Table> {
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

/// The key in a field's metadata that marks categories which were decoded as plain values.
pub(in crate::table) const CATEGORICAL: &str = "veridl.categorical";

/// A column in Arrow's format. One of a dictionary type holds categories.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its name and type.
    pub field: Field,
    /// Its rows, in one array or several.
    pub chunks: Vec<ArrayRef>,
}

impl Series {
    /// One column, or several for lists of numbers, or none if no model could learn from its values.
    fn columns(&self, rows: usize, truths: [&str; 2], expected: &Expected) -> Result<Vec<Column>> {
        let (name, kind) = (self.field.name(), self.field.data_type());
        let is_expected = |name: &str| expected.names.contains(&name_key(name));
        let is_trained = |place: &usize| expected.is_of_schema && is_expected(&format!("{name}_{place}"));
        let trained_width = (0..).take_while(is_trained).count();
        // A few rows of a DataFrame may have no list at all, and then no type either.
        let has_lists = is_list_of_numbers(kind) || (kind.is_null() && trained_width > 0);
        // A flag or a schema that names the series means it as a whole.
        if has_lists && !is_expected(name) {
            return self.places(rows, truths, trained_width);
        }
        let fault = match self.column(truths).filter(|column| column.codes.len() == rows) {
            Some(column) => return Ok(vec![column]),
            None if has_lists => "it holds lists, which give a column for each place; name one of those",
            None if !holds_only_text(kind) => "it is nested or of a rare type; give each value a column",
            None if is_expected(name) => "it holds nested text or raw bytes; store it as plain text",
            None => return Ok(Vec::new()),
        };
        Ok(vec![self.blank(rows, Some(fault.into()))])
    }

    fn column(&self, truths: [&str; 2]) -> Option<Column> {
        let mut column = ColumnBuilder::default();
        for chunk in &self.chunks {
            let push = cells::of(chunk, &self.field, truths)?;
            (0..chunk.len()).for_each(|row| push(row, &mut column));
        }
        let mut column = column.finish(self.field.name());
        (column.is_categorical, column.is_text) = match self.field.data_type() {
            Dictionary(_, kind) => (true, kind.is_string()),
            kind => (self.field.metadata().contains_key(CATEGORICAL), kind.is_string()),
        };
        Some(column)
    }

    /// Lists as the columns `name_0`, `name_1` and so on. `trained_width` is how many of those a schema has.
    fn places(&self, rows: usize, truths: [&str; 2], trained_width: usize) -> Result<Vec<Column>> {
        let (items, ranges): (Vec<_>, Vec<_>) = self.chunks.iter().map(items).unzip();
        let mut lengths = ranges.iter().flatten().map(Range::len).zip(1..).filter(|&(length, _)| length > 0);
        let width = if trained_width > 0 { trained_width } else { lengths.next().unwrap_or_default().0 };
        check_size(rows, width)?;
        let fault = lengths.find(|&(length, _)| length != width).map(|(length, line)| {
            format!("the list on line {line} has length {length}, not {width}; give all the lists one length")
                .into()
        });
        if width == 0 || (fault.is_some() && trained_width == 0) {
            return Ok(vec![self.blank(rows, fault)]);
        }
        let pushes = Vec::from_iter(items.iter().filter_map(|items| cells::of(items, &self.field, truths)));
        let column = |place| {
            let mut column = ColumnBuilder::default();
            for (push, ranges) in pushes.iter().zip(&ranges) {
                ranges.iter().for_each(|range| match range.clone().nth(place) {
                    Some(item) => push(item, &mut column),
                    None => column.push_cell(Cell::Missing),
                });
            }
            let mut column = column.finish(&format!("{}_{place}", self.field.name()));
            column.fault.clone_from(&fault);
            column
        };
        Ok((0..width).into_par_iter().map(column).collect())
    }

    fn blank(&self, rows: usize, fault: Option<Message>) -> Column {
        let mut column = ColumnBuilder::default();
        (0..rows).for_each(|_| column.push_cell(Cell::Missing));
        let mut column = column.finish(self.field.name());
        column.fault = fault;
        column
    }
}

pub(crate) fn check_size(rows: usize, width: usize) -> Result<()> {
    if rows > MAX_ROWS || width > MAX_WIDTH || rows as u64 * width as u64 > MAX_CELLS {
        let limits = format!("the limit of {MAX_ROWS} rows, {MAX_WIDTH} columns or {MAX_CELLS} cells");
        return Err(Error::table(format!("{rows} rows of {width} are past {limits}; use fewer")));
    }
    Ok(())
}

/// Whether the values of this type can be cells. If not, they need not be decoded.
pub(in crate::table) fn is_readable(kind: &DataType) -> bool {
    !kind.is_nested() || is_list_of_numbers(kind)
}

fn is_list_of_numbers(kind: &DataType) -> bool {
    let (List(item) | LargeList(item) | FixedSizeList(item, _)) = kind else { return false };
    item.data_type().is_numeric() || matches!(item.data_type(), DataType::Boolean | DataType::Null)
}

fn holds_only_text(kind: &DataType) -> bool {
    match kind {
        Struct(fields) => fields.iter().all(|field| holds_only_text(field.data_type())),
        List(it) | LargeList(it) | FixedSizeList(it, _) | Map(it, _) => holds_only_text(it.data_type()),
        Dictionary(_, kind) => holds_only_text(kind),
        _ => kind.is_string() || kind.is_binary() || kind.is_null(),
    }
}

/// The items of all the lists in an array, and for each row the range of its own. A null list has none.
fn items(array: &ArrayRef) -> (&ArrayRef, Vec<Range<usize>>) {
    let lists: &dyn ListLikeArray = match array.data_type() {
        List(_) => array.as_list::<i32>(),
        LargeList(_) => array.as_list::<i64>(),
        FixedSizeList(..) => array.as_fixed_size_list(),
        _ => return (array, vec![0..0; array.len()]),
    };
    let range = |row| if lists.is_null(row) { 0..0 } else { lists.element_range(row) };
    (lists.values(), (0..lists.len()).map(range).collect())
}
