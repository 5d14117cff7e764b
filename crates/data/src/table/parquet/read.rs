//! The columns of one file, or of the parts in a folder.

use std::iter::zip;

use arrow_array::cast::AsArray;
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder as ReaderBuilder};
use rayon::prelude::*;

use super::footer::{self, damaged, guarded};
use crate::report::{Error, Result, quoted};
use crate::table::arrow::{Frame, Series, check_size, is_readable};
use crate::table::budget::{Budget, CELL_BYTES};

/// Threads share out the columns in at most so many bands, since starting on one takes a walk over all the columns.
const MAX_BANDS: usize = 64;
const BATCH_ROWS: usize = 1 << 13;

/// A text file may start with the same letters, but has no control characters behind them.
pub(in crate::table) fn is_parquet(head: &[u8]) -> bool {
    (head.starts_with(b"PAR1") || head.starts_with(b"PARE"))
        && head.iter().take(32).any(|byte| matches!(byte, 0..=8 | 14..=31))
}

/// `parts` are each file's name and bytes. One without rows may have any columns.
pub(in crate::table) fn read_parts(parts: Vec<(String, Vec<u8>)>) -> Result<Frame> {
    let is_same = |(Series { field: a, .. }, Series { field: b, .. }): (&Series, &Series)| {
        a.name() == b.name() && a.data_type().equals_datatype(b.data_type()) && a.metadata() == b.metadata()
    };
    let mut whole = Frame::default();
    for (name, file) in parts {
        let refused = |cause: &str| Error::table(format!("part {}: {cause}", quoted(&name)));
        let part = read(file).map_err(|error| refused(&error.to_string()))?;
        if whole.rows == 0 {
            whole = part;
        } else if part.series.len() == whole.series.len() && zip(&part.series, &whole.series).all(is_same) {
            whole.rows += part.rows;
            zip(&mut whole.series, part.series).for_each(|(series, more)| series.chunks.extend(more.chunks));
        } else if part.rows > 0 {
            return Err(refused("its columns differ in name, order or type; save all parts alike"));
        }
    }
    Ok(whole)
}

pub(in crate::table) fn read(file: Vec<u8>) -> Result<Frame> {
    let (budget, file) = (Budget::of(&file), Bytes::from(file));
    let (footer, pandas) = footer::read(&file)?;
    let (fields, groups) = (footer.schema().fields(), footer.metadata().row_groups());
    let rows = footer.metadata().file_metadata().num_rows();
    if rows < 0 || groups.iter().map(|group| i128::from(group.num_rows())).sum::<i128>() != rows.into() {
        return Err(damaged("its counts of rows disagree"));
    }
    check_size(rows as usize, fields.len())?;
    let chunks = groups.iter().flat_map(|group| group.columns().iter().map(move |chunk| (group, chunk)));
    for (group, chunk) in chunks {
        budget.spend(chunk.num_values().max(group.num_rows()).unsigned_abs().saturating_mul(CELL_BYTES))?;
        budget.spend(chunk.uncompressed_size().unsigned_abs())?;
    }
    let mut series =
        Vec::from_iter(fields.iter().map(|field| Series { field: (**field).clone(), chunks: Vec::new() }));
    let mut readable =
        Vec::from_iter(series.iter_mut().enumerate().filter(|(_, each)| is_readable(each.field.data_type())));
    // Through a Vec, so that the error is the first column's whichever thread finds one.
    let bands = readable.par_chunks_mut(fields.len() / MAX_BANDS + 1);
    let outcomes: Vec<_> = bands.map(|band| decode(&file, &footer, &budget, band)).collect();
    outcomes.into_iter().collect::<Result<()>>()?;
    Ok(pandas.frame(rows as usize, series))
}

/// Fills in the rows of some series, each given with its place in the file.
fn decode(
    file: &Bytes,
    footer: &ArrowReaderMetadata,
    budget: &Budget,
    band: &mut [(usize, &mut Series)],
) -> Result<()> {
    let mask = ProjectionMask::roots(footer.parquet_schema(), band.iter().map(|&(place, _)| place));
    let builder = ReaderBuilder::new_with_metadata(file.clone(), footer.clone());
    let mut reader = guarded(|| builder.with_projection(mask).with_batch_size(BATCH_ROWS).build())?;
    let mut rows_left = footer.metadata().file_metadata().num_rows();
    while rows_left >= 0
        && let Some(batch) = guarded(|| reader.next().transpose())?
    {
        rows_left -= batch.num_rows() as i64;
        for ((_, series), array) in band.iter_mut().zip(batch.columns()) {
            // No footer declares how often a dictionary's texts are repeated.
            budget.spend(array.as_string_view_opt().map_or(0, |texts| texts.total_bytes_len() as u64))?;
            series.chunks.push(array.clone());
        }
    }
    if rows_left == 0 { Ok(()) } else { Err(damaged("a column has too many or too few rows")) }
}
