//! Columns from pandas as a Parquet file, which pandas cannot write without another package.
//!
//! The reader of tables then has nothing to guess about separators, headers or decimal marks, and no second way in.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::ByteArray;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use veridl_cli::Failure;
use veridl_cli::files::{Held, Role};

use crate::error::raised;
use crate::file::File;

/// The cells of a column that are not missing.
#[derive(FromPyObject)]
enum Cells {
    /// As NumPy holds them, in this machine's order of bytes.
    Packed(PyBackedBytes),
    Text(Vec<String>),
}

/// `columns` has each one's name and NumPy type. `cells(index)` gives a byte for each row, which is 1 if the cell is
/// there, and those cells. Only one column is held at a time.
#[pyfunction]
pub fn parquet_of(python: Python, columns: Vec<(String, String)>, cells: &Bound<PyAny>) -> PyResult<File> {
    let failed = |error| raised(Failure::new(format_args!("the DataFrame cannot be read: {error}")));
    let mut file = start(&columns).map_err(failed)?;
    let mut rows = file.next_row_group().map_err(failed)?;
    for index in 0..columns.len() {
        let (present, cells): (PyBackedBytes, Cells) = cells.call1((index,))?.extract()?;
        let add = || {
            let mut column = rows.next_column()?.ok_or_else(misfit)?;
            write(column.untyped(), &present, &cells).and_then(|_| column.close())
        };
        python.detach(add).map_err(failed)?;
    }
    rows.close().map_err(failed)?;
    Ok(File(Held::new(Role::Rows, file.into_inner().map_err(failed)?)))
}

fn start(columns: &[(String, String)]) -> Result<SerializedFileWriter<Vec<u8>>> {
    let fields = columns.iter().map(|(name, numpy)| field(name, numpy).map(Arc::new));
    let schema = Type::group_type_builder("frame").with_fields(fields.collect::<Result<_>>()?).build()?;
    // By this remark the reader spells true and false as pandas does.
    let remark = KeyValue::new("pandas".into(), "{}".to_owned());
    let properties = WriterProperties::builder()
        .set_statistics_enabled(EnabledStatistics::None)
        .set_key_value_metadata(Some(vec![remark]));
    SerializedFileWriter::new(Vec::new(), schema.into(), properties.build().into())
}

fn field(name: &str, numpy: &str) -> Result<Type> {
    let (physical, logical) = match numpy {
        "bool" => (Physical::BOOLEAN, None),
        "int64" => (Physical::INT64, None),
        "float32" => (Physical::FLOAT, None),
        "float64" => (Physical::DOUBLE, None),
        "datetime64[us]" => (Physical::INT64, Some(LogicalType::timestamp(false, TimeUnit::MICROS))),
        "datetime64[ns]" => (Physical::INT64, Some(LogicalType::timestamp(false, TimeUnit::NANOS))),
        "timedelta64[us]" => (Physical::INT64, Some(LogicalType::time(false, TimeUnit::MICROS))),
        "timedelta64[ns]" => (Physical::INT64, Some(LogicalType::time(false, TimeUnit::NANOS))),
        "str" => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        _ => return Err(misfit()),
    };
    Type::primitive_type_builder(name, physical)
        .with_repetition(Repetition::OPTIONAL)
        .with_logical_type(logical)
        .build()
}

fn write(column: &mut ColumnWriter, present: &[u8], cells: &Cells) -> Result<usize> {
    let levels = unpacked(present, |[is_there]| i16::from(is_there));
    let levels = Some(&levels[..]);
    match (column, cells) {
        (ColumnWriter::BoolColumnWriter(column), Cells::Packed(bytes)) => {
            column.write_batch(&unpacked(bytes, |[truth]| truth != 0), levels, None)
        }
        (ColumnWriter::Int64ColumnWriter(column), Cells::Packed(bytes)) => {
            column.write_batch(&unpacked(bytes, i64::from_ne_bytes), levels, None)
        }
        (ColumnWriter::FloatColumnWriter(column), Cells::Packed(bytes)) => {
            column.write_batch(&unpacked(bytes, f32::from_ne_bytes), levels, None)
        }
        (ColumnWriter::DoubleColumnWriter(column), Cells::Packed(bytes)) => {
            column.write_batch(&unpacked(bytes, f64::from_ne_bytes), levels, None)
        }
        (ColumnWriter::ByteArrayColumnWriter(column), Cells::Text(texts)) => column.write_batch(
            &Vec::from_iter(texts.iter().map(|text| ByteArray::from(&**text))),
            levels,
            None,
        ),
        _ => Err(misfit()),
    }
}

fn unpacked<T, const N: usize>(bytes: &[u8], value: fn([u8; N]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(value).collect()
}

fn misfit() -> ParquetError {
    ParquetError::General("a column's cells are not of its type".into())
}
