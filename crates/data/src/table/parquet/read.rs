//! Which columns of the file make the table, and the two passes that read them.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use bytes::Bytes;
use rayon::prelude::*;

use super::arrow;
use super::damage::damaged;
use super::footer::Footer;
use super::form::{Form, Style};
use super::values::{self, Value};
use crate::cell::is_padding;
use crate::error::{Error, Result};
use crate::options::{Decimal, EmptyRows, ReadOptions};
use crate::table::budget::{Budget, CELL_BYTES};
use crate::table::charset::Charset;
use crate::table::column::{Column, ColumnBuilder};
use crate::words::{Notes, count, listed, quoted};

/// As for a whole row of a text file.
const MAX_CELL_BYTES: usize = 64 << 20;

/// At least one column of at least one row.
pub(in crate::table) struct Columns {
    pub columns: Vec<Column>,
    pub rows: usize,
    pub has_names: bool,
    /// Whether a column of numbers has one that is not whole.
    pub has_fractions: bool,
}

/// A column that has text.
struct Wanted<'a> {
    name: &'a str,
    leaf: usize,
    form: Form,
}

impl Wanted<'_> {
    fn spell(&self, value: Value, style: Style, text: &mut String) -> Result<()> {
        text.clear();
        let misfit = || damaged(format!("column {} has a value of another type", quoted(self.name)));
        self.form.spell(value, style, text).ok_or_else(misfit)
    }
}

/// A text file may start with the same letters, but has no control characters behind them.
pub(in crate::table) fn is_parquet(head: &[u8]) -> bool {
    (head.starts_with(b"PAR1") || head.starts_with(b"PARE"))
        && head.iter().take(32).any(|byte| matches!(byte, 0..=8 | 14..=31))
}

pub(in crate::table) fn read(file: Vec<u8>, options: &ReadOptions, notes: &mut Notes) -> Result<Columns> {
    note_idle_flags(options, notes);
    // In case the crate meets damage that was not looked for.
    panic::catch_unwind(AssertUnwindSafe(|| decode(&file.into(), options, notes)))
        .unwrap_or_else(|_| Err(damaged("it cannot be decoded")))
}

/// They are no error, since `--test` shares its flags with a table that may be text.
fn note_idle_flags(options: &ReadOptions, notes: &mut Notes) {
    let flags = [
        ("--delimiter", options.delimiter.is_some()),
        ("--encoding", options.encoding.is_some()),
        ("--skip-rows", options.skip_rows.is_some()),
        ("--skip-footer", options.skip_footer.is_some()),
        ("--empty-rows skip", options.empty_rows == Some(EmptyRows::Skip)),
    ];
    for (flag, _) in flags.iter().filter(|(_, is_given)| *is_given) {
        notes.add(format!("{flag} does not apply to a Parquet file, and was ignored"));
    }
    if options.header == Some(false) {
        notes.add("a Parquet file's names are never a row; under --no-header its columns go by position");
    }
}

fn decode(file: &Bytes, options: &ReadOptions, notes: &mut Notes) -> Result<Columns> {
    let footer = Footer::read(file)?;
    if footer.rows == 0 {
        return Err(Error::table("this Parquet file has no rows; check what was saved to it"));
    }
    let wanted = choose(&footer, notes)?;
    let style = Style {
        truths: if footer.remark("pandas").is_some() { ["False", "True"] } else { ["false", "true"] },
        has_decimal_comma: options.decimal == Some(Decimal::Comma),
    };
    measure(file, &footer, &wanted, style)?;

    let has_names = options.header != Some(false);
    let build = |wanted: &Wanted| {
        let (mut column, mut text) = (ColumnBuilder::default(), String::new());
        values::for_each(file, &footer.metadata, wanted.leaf, &Arc::new(Budget::of(file)), &mut |value| {
            wanted.spell(value, style, &mut text)?;
            column.push(text.as_bytes().trim_ascii());
            Ok(())
        })?;
        let name = if has_names { wanted.name.trim_matches(is_padding) } else { "" };
        Ok(column.finish(name.into(), Charset::Utf8))
    };
    let columns: Vec<Result<_>> = wanted.par_iter().map(build).collect();
    let columns: Vec<Column> = columns.into_iter().collect::<Result<_>>()?;
    let mut stored = wanted.iter().zip(&columns).filter(|(wanted, _)| wanted.form != Form::Text);
    let has_fractions = stored.any(|(_, column)| column.spellings().any(|text| text.contains('.')));
    Ok(Columns { columns, rows: footer.rows, has_names, has_fractions })
}

/// The columns in the order of `to_csv`, which puts a named index first.
fn choose<'a>(footer: &'a Footer, notes: &mut Notes) -> Result<Vec<Wanted<'a>>> {
    let schema = footer.metadata.file_metadata().schema_descr();
    let units =
        footer.remark("ARROW:schema").and_then(|text| arrow::duration_units(text, footer.fields.len()));
    let (mut wanted, mut nested, mut binary, mut unnamed) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, field) in footer.fields.iter().enumerate() {
        let (name, duration) = (field.name.as_str(), units.as_ref().and_then(|units| units[index]));
        match field.leaf.map(|leaf| (leaf, Form::of(&schema.column(leaf), duration))) {
            _ if is_unnamed_index(name) => unnamed.push(name),
            Some((leaf, Some(form))) => wanted.push(Wanted { name, leaf, form }),
            Some(_) => binary.push(name),
            None => nested.push(name),
        }
    }
    let left_out = [
        (nested, "nested column", "give each value a column of its own to use it"),
        (binary, "binary column", "store it as text or numbers to use it"),
        (unnamed, "unnamed index column", "reset_index() in pandas makes it an ordinary one"),
    ];
    let remarks = left_out.iter().filter(|(names, ..)| !names.is_empty()).map(|(names, what, way_out)| {
        let shown = listed(names.iter().map(|name| quoted(name)));
        format!("left out {}, {shown}; {way_out}", count(names.len(), what))
    });
    if wanted.is_empty() {
        let cause = remarks.into_iter().next().unwrap_or("check what was saved to it".into());
        return Err(Error::table(format!("this Parquet file has no column that can be read: {cause}")));
    }
    remarks.for_each(|remark| notes.add(remark));
    let index = footer.remark("pandas").and_then(index_levels).unwrap_or_default();
    wanted.sort_by_key(|column| index.get(column.name).copied().unwrap_or(usize::MAX));
    Ok(wanted)
}

fn is_unnamed_index(name: &str) -> bool {
    let level = name.strip_prefix("__index_level_").and_then(|rest| rest.strip_suffix("__"));
    level.is_some_and(|level| level.parse::<u32>().is_ok()) || name == "__null_dask_index__"
}

/// The columns that pandas had as its index, each with its level.
fn index_levels(remark: &str) -> Option<HashMap<String, usize>> {
    #[derive(serde::Deserialize)]
    struct Pandas {
        /// A range is stored as an object, and is no column.
        index_columns: Vec<serde_json::Value>,
    }
    let levels = serde_json::from_str::<Pandas>(remark).ok()?.index_columns;
    Some(levels.iter().filter_map(|name| name.as_str()).map(String::from).zip(0..).collect())
}

/// Decodes everything and keeps nothing, so that a file is refused before its cells fill the memory.
fn measure(file: &Bytes, footer: &Footer, wanted: &[Wanted], style: Style) -> Result<()> {
    let budget = Arc::new(Budget::of(file));
    budget.spend(footer.rows as u64 * wanted.len() as u64 * CELL_BYTES)?;
    for group in footer.metadata.row_groups() {
        let mut chunks = wanted.iter().filter_map(|column| group.columns().get(column.leaf));
        chunks.try_for_each(|chunk| budget.spend(chunk.uncompressed_size().unsigned_abs()))?;
    }
    let mut text = String::new();
    wanted.iter().try_for_each(|column| {
        values::for_each(file, &footer.metadata, column.leaf, &budget, &mut |value| match value {
            Value::Bytes(bytes) if bytes.len() > MAX_CELL_BYTES => Err(Error::table(format!(
                "a cell in column {} is past the limit of {} MiB; save the table without that column",
                quoted(column.name),
                MAX_CELL_BYTES >> 20
            ))),
            Value::Bytes(bytes) => {
                budget.spend(bytes.len() as u64).and_then(|()| column.spell(value, style, &mut text))
            }
            _ => Ok(()),
        })
    })
}
