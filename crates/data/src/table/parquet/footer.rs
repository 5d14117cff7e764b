//! What the end of the file says of its columns and rows, checked against the limits and the file's size.

use std::sync::Arc;

use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy::SkipAll,
};
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};

use super::damage::{damaged, unwrapped};
use super::outline::{Node, outline};
use crate::error::{Error, Result};

const MAX_FOOTER_BYTES: usize = 64 << 20;

pub(super) struct Footer {
    /// Its schema is flat: every leaf is a child of the root.
    pub metadata: ParquetMetaData,
    pub fields: Vec<Field>,
    pub rows: usize,
}

/// A column of the table.
pub(super) struct Field {
    pub name: String,
    /// Its place among the leaves, unless it is nested.
    pub leaf: Option<usize>,
}

impl Footer {
    pub fn read(file: &[u8]) -> Result<Self> {
        let bytes = locate(file)?;
        let outline = outline(bytes).ok_or_else(|| damaged("its footer cannot be read"))?;
        if outline.is_encrypted {
            return Err(encrypted());
        }
        if outline.nodes.len() > MAX_WIDTH + 1 {
            return Err(Error::table(format!("the columns go past the limit of {MAX_WIDTH}; use fewer")));
        }
        let (fields, leaves) = flatten(&outline.nodes)?;
        let root = Type::group_type_builder("").with_fields(leaves).build().map_err(unwrapped)?;
        let options = ParquetMetaDataOptions::new()
            .with_schema(Arc::new(SchemaDescriptor::new(Arc::new(root))))
            .with_column_stats_policy(SkipAll)
            .with_encoding_stats_policy(SkipAll)
            .with_size_stats_policy(SkipAll);
        let metadata =
            ParquetMetaDataReader::decode_metadata_with_options(bytes, Some(&options)).map_err(unwrapped)?;
        let rows = count_rows(&metadata, fields.len())?;
        check_chunks(&metadata, file.len() - bytes.len())?;
        Ok(Self { metadata, fields, rows })
    }

    /// What the writer stored under `key`.
    pub fn remark(&self, key: &str) -> Option<&str> {
        let remarks = self.metadata.file_metadata().key_value_metadata()?;
        remarks.iter().find(|remark| remark.key == key)?.value.as_deref()
    }
}

fn encrypted() -> Error {
    Error::table("this Parquet file is encrypted; save the table without encryption, as Parquet or CSV")
}

/// A file ends in its footer, the footer's length and the four letters that it starts with.
fn locate(file: &[u8]) -> Result<&[u8]> {
    if file.starts_with(b"PARE") {
        return Err(encrypted());
    }
    let (rest, length) = file
        .strip_suffix(b"PAR1")
        .and_then(<[u8]>::split_last_chunk)
        .ok_or_else(|| damaged("its end is missing, as if it was cut short"))?;
    let length = u32::from_le_bytes(*length) as usize;
    let start =
        rest.len().checked_sub(length).ok_or_else(|| damaged("its footer is longer than the file"))?;
    if length > MAX_FOOTER_BYTES {
        return Err(Error::table(format!(
            "this Parquet file's footer is past the limit of {} MiB; save it with larger row groups, or as CSV",
            MAX_FOOTER_BYTES >> 20
        )));
    }
    Ok(&rest[start..])
}

/// The root's children, and the leaves under them all.
fn flatten(nodes: &[Node]) -> Result<(Vec<Field>, Vec<TypePtr>)> {
    let (mut nodes, mut fields, mut leaves) = (nodes.iter(), Vec::new(), Vec::new());
    let mut next = || nodes.next().ok_or_else(|| damaged("its list of columns ends early"));
    for _ in 0..next()?.children {
        let top = next()?;
        let (mut node, mut pending, mut leaf) = (top, 0, None);
        loop {
            if node.children == 0 {
                let alone = ParquetMetaDataReader::decode_schema(&node.alone()).map_err(unwrapped)?;
                for column in alone.columns() {
                    leaf = (top.children == 0 && column.max_rep_level() == 0).then_some(leaves.len());
                    leaves.push(column.self_type_ptr());
                }
            }
            pending += node.children;
            if pending == 0 {
                break;
            }
            (node, pending) = (next()?, pending - 1);
        }
        let name = str::from_utf8(top.name).map_err(|_| damaged("a column's name is not UTF-8"))?;
        fields.push(Field { name: name.into(), leaf });
    }
    Ok((fields, leaves))
}

fn count_rows(metadata: &ParquetMetaData, width: usize) -> Result<usize> {
    let counts = || metadata.row_groups().iter().map(|group| i128::from(group.num_rows()));
    let rows: i128 = counts().sum();
    if counts().any(|count| count < 0) || rows != metadata.file_metadata().num_rows().into() {
        return Err(damaged("its counts of rows disagree"));
    }
    if rows > MAX_ROWS as i128 || rows * width as i128 > MAX_CELLS.into() {
        return Err(Error::table(format!(
            "{rows} rows of {width} columns are past the limit of {MAX_ROWS} rows or {MAX_CELLS} cells; use a \
             sample of the rows"
        )));
    }
    Ok(rows as usize)
}

/// Each column of each row group lies in the first `length` bytes, and together they take no more, so no page
/// is read many times over.
fn check_chunks(metadata: &ParquetMetaData, length: usize) -> Result<()> {
    let (length, mut total) = (length as i64, 0);
    for chunk in metadata.row_groups().iter().flat_map(|group| group.columns()) {
        if chunk.file_path().is_some_and(|path| !path.is_empty()) {
            return Err(Error::table(
                "this Parquet file only lists the parts of a folder; save the table as one file",
            ));
        }
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        let size = chunk.compressed_size();
        if start < 0 || size < 0 || size > length - start.max(total) || chunk.uncompressed_size() < 0 {
            return Err(damaged("a column lies outside it"));
        }
        total += size;
    }
    Ok(())
}
