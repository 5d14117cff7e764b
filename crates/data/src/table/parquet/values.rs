//! The values of one column, row by row, as they are stored.

use std::sync::Arc;

use bytes::Bytes;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{DataType, Int96};
use parquet::file::metadata::ParquetMetaData;

use super::damage::{damaged, unwrapped};
use super::pages::Pages;
use crate::error::Result;
use crate::table::budget::Budget;
use crate::table::moments::DAY;

const BATCH_ROWS: usize = 1024;
const JULIAN_DAY_OF_1970: i128 = 2_440_588;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Null,
    Truth(bool),
    Whole(i128),
    Single(f32),
    Double(f64),
    Bytes(&'a [u8]),
}

type Visit<'a> = &'a mut dyn FnMut(Value) -> Result<()>;

/// Gives `visit` one value for each row of the file.
pub(super) fn for_each(
    file: &Bytes,
    metadata: &ParquetMetaData,
    leaf: usize,
    budget: &Arc<Budget>,
    visit: Visit,
) -> Result<()> {
    for group in metadata.row_groups().iter().filter(|group| group.num_rows() > 0) {
        let chunk = group.columns().get(leaf).ok_or_else(|| damaged("a row group lacks a column"))?;
        let rows = group.num_rows() as usize;
        let pages = Box::new(Pages::new(file, chunk, rows, budget)?);
        let found = match get_column_reader(chunk.column_descr_ptr(), pages) {
            ColumnReader::BoolColumnReader(reader) => drain(reader, |&x| Value::Truth(x), visit),
            ColumnReader::Int32ColumnReader(reader) => drain(reader, |&x| Value::Whole(x.into()), visit),
            ColumnReader::Int64ColumnReader(reader) => drain(reader, |&x| Value::Whole(x.into()), visit),
            ColumnReader::Int96ColumnReader(reader) => drain(reader, nanoseconds, visit),
            ColumnReader::FloatColumnReader(reader) => drain(reader, |&x| Value::Single(x), visit),
            ColumnReader::DoubleColumnReader(reader) => drain(reader, |&x| Value::Double(x), visit),
            ColumnReader::ByteArrayColumnReader(reader) => drain(reader, |x| Value::Bytes(x.data()), visit),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                drain(reader, |x| Value::Bytes(x.data()), visit)
            }
        };
        if found? != rows {
            return Err(damaged("a column has too few rows"));
        }
    }
    Ok(())
}

/// Returns the number of rows.
fn drain<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    convert: impl Fn(&T::T) -> Value,
    visit: Visit,
) -> Result<usize> {
    let (mut levels, mut values, mut total) = (Vec::new(), Vec::new(), 0);
    loop {
        levels.clear();
        values.clear();
        let (rows, ..) =
            reader.read_records(BATCH_ROWS, Some(&mut levels), None, &mut values).map_err(unwrapped)?;
        if rows == 0 {
            return Ok(total);
        }
        let mut values = values.iter();
        for row in 0..rows {
            // A column that cannot have nulls has no levels.
            let value = if levels.get(row) == Some(&0) { None } else { values.next() };
            visit(value.map_or(Value::Null, &convert))?;
        }
        total += rows;
    }
}

/// Spark's timestamp is the nanoseconds of a day and its Julian number. The crate's sum of the two wraps round
/// outside the years 1677 to 2262.
fn nanoseconds(stamp: &Int96) -> Value<'_> {
    let &[low, high, day] = stamp.data() else { return Value::Null };
    let time = (u64::from(high) << 32 | u64::from(low)) as i64;
    Value::Whole((i128::from(day as i32) - JULIAN_DAY_OF_1970) * DAY + i128::from(time))
}
