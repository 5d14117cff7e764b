//! The end of a file, which lists its columns and where they lie.

use std::collections::HashSet;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use arrow_array::Int64Array;
use arrow_schema::extension::EXTENSION_TYPE_NAME_KEY;
use arrow_schema::{DataType, Field, Schema, TimeUnit};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{
    FileMetaData, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};
use serde_json::Value;

use crate::report::{Error, Result};
use crate::table::arrow::{CATEGORICAL, Frame, INTERVAL, Series};

pub(super) fn damaged(cause: impl Display) -> Error {
    let (cause, way_out) = (cause.to_string(), "copy it again, or save it as unencrypted Parquet or as CSV");
    Error::table(format!("this Parquet file is damaged, or of a rare kind ({cause:.120}); {way_out}"))
}

/// Calls the crate, which may panic on a damaged file.
pub(super) fn guarded<T, E: Display>(call: impl FnOnce() -> std::result::Result<T, E>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(call)).map_err(|_| damaged("it cannot be decoded"))?.map_err(damaged)
}

/// The footer, with the type that each column is to be decoded as, and what pandas says in it.
pub(super) fn read(file: &Bytes) -> Result<(ArrowReaderMetadata, Pandas)> {
    let options = ParquetMetaDataOptions::new().with_column_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let ending_at = |end| {
        let reader = ParquetMetaDataReader::new().with_metadata_options(Some(options.clone()));
        guarded(|| reader.parse_and_finish(&file.slice(..end)))
    };
    // A file ends in its footer and these letters. Of several files in one, the crate would read only one.
    let mut ends = memchr::memmem::find_iter(file, b"PAR1").map(|start| start + 4);
    if ends.any(|end| end < file.len() && ending_at(end).is_ok()) {
        return Err(Error::table(
            "this Parquet file goes on after its end, as when several are joined with cat; put them in one folder, \
             and name that",
        ));
    }
    let stored = ending_at(file.len())?;
    let metadata = Arc::new(guarded(|| mended(&stored))?);
    // Polars stores an Arrow schema that the crate cannot parse if a column has 128 bits.
    let inferred = |skips_schema| {
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(skips_schema);
        guarded(|| ArrowReaderMetadata::try_new(metadata.clone(), options))
    };
    let inferred = inferred(false).or_else(|_| inferred(true))?;
    let pandas = Pandas::of(stored.file_metadata());
    let categorical = pandas.categorical();
    let fields = inferred.schema().fields().iter().zip(stored.file_metadata().schema().get_fields());
    let schema =
        Schema::new(Vec::from_iter(fields.map(|(field, column)| retyped(field, column, &categorical))));
    let options = ArrowReaderOptions::new().with_schema(schema.into());
    Ok((guarded(|| ArrowReaderMetadata::try_new(metadata, options))?, pandas))
}

/// Works round two things that the crate gets wrong.
fn mended(stored: &ParquetMetaData) -> ParquetResult<ParquetMetaData> {
    // It would drop an interval's months, so intervals are decoded as plain bytes.
    let as_bytes = |column: &TypePtr| match column.get_basic_info() {
        info if info.converted_type() == ConvertedType::INTERVAL => {
            let bytes =
                Type::primitive_type_builder(info.name(), Physical::FIXED_LEN_BYTE_ARRAY).with_length(12);
            bytes.with_repetition(info.repetition()).build().map(Arc::new)
        }
        _ => Ok(column.clone()),
    };
    let file = stored.file_metadata();
    let columns = file.schema().get_fields().iter().map(as_bytes).collect::<ParquetResult<_>>()?;
    let schema = SchemaDescriptor::new(Type::group_type_builder("").with_fields(columns).build()?.into());
    let remarks = file.key_value_metadata().cloned();
    // Some writers say that there is no dictionary by an offset of 0, where the crate would look for one.
    let mut groups = stored.row_groups().to_vec();
    let chunks = groups.iter_mut().flat_map(|group| group.columns_mut());
    for chunk in chunks.filter(|chunk| chunk.dictionary_page_offset() == Some(0)) {
        *chunk = chunk.clone().into_builder().set_dictionary_page_offset(None).build()?;
    }
    let file = FileMetaData::new(file.version(), file.num_rows(), None, remarks, schema.into(), None);
    Ok(ParquetMetaData::new(file, groups))
}

/// The type to decode a column as, with a mark for what that type does not say.
fn retyped(field: &Field, column: &Type, categorical: &HashSet<&str>) -> Field {
    let (kind, is_categorical) = match field.data_type() {
        DataType::Dictionary(_, kind) => (&**kind, true),
        kind => (kind, categorical.contains(field.name().as_str())),
    };
    let kind = match kind {
        // Views share the bytes of a text that many rows have.
        DataType::Utf8 | DataType::LargeUtf8 => DataType::Utf8View,
        DataType::Binary | DataType::LargeBinary => DataType::BinaryView,
        // In nanoseconds, Spark's timestamps would wrap round outside the years 1677 to 2262.
        DataType::Timestamp(_, zone) if column.get_physical_type() == Physical::INT96 => {
            DataType::Timestamp(TimeUnit::Microsecond, zone.clone())
        }
        kind => kind.clone(),
    };
    let (info, mut marks) = (column.get_basic_info(), field.metadata().clone());
    if is_categorical {
        marks.insert(CATEGORICAL, "");
    }
    if info.converted_type() == ConvertedType::INTERVAL {
        marks.insert(EXTENSION_TYPE_NAME_KEY, INTERVAL);
    } else if info.logical_type_ref() == Some(&LogicalType::Uuid) {
        marks.insert(EXTENSION_TYPE_NAME_KEY, "arrow.uuid");
    }
    field.clone().with_data_type(kind).with_metadata(marks)
}

/// What pandas remarks in a footer: which columns were its index, and which held categories. Other writers give null.
pub(super) struct Pandas(Value);

impl Pandas {
    pub fn of(file: &FileMetaData) -> Self {
        let remark = file.key_value_metadata().into_iter().flatten().find(|remark| remark.key == "pandas");
        Self(remark.and_then(|remark| remark.value.as_ref()?.parse().ok()).unwrap_or_default())
    }

    pub fn categorical(&self) -> HashSet<&str> {
        let columns = self.0["columns"].as_array().into_iter().flatten();
        let categorical = columns.filter(|column| column["pandas_type"] == "categorical");
        categorical.filter_map(|column| column["field_name"].as_str()).collect()
    }

    /// The file's columns as `to_csv` would write them, with the index first. An index without a name is no column.
    pub fn frame(&self, rows: usize, mut series: Vec<Series>) -> Frame {
        let is_unnamed = |name: &str| name.starts_with("__index_level_") || name == "__null_dask_index__";
        series.retain(|each| !is_unnamed(each.field.name()));
        let levels = self.0["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
        let place = |name: &String| levels.iter().position(|level| level == name).unwrap_or(usize::MAX);
        series.sort_by_key(|each| place(each.field.name()));
        let is_new = |range: &Series| series.iter().all(|each| each.field.name() != range.field.name());
        let range = levels.first().and_then(|level| range(level, rows)).filter(is_new);
        series.splice(..0, range);
        Frame { rows, series, is_from_pandas: !self.0.is_null() }
    }
}

/// An index of evenly spaced numbers is stored as its start, stop and step. They are stale if rows were removed later.
fn range(level: &Value, rows: usize) -> Option<Series> {
    let name = level.get("name").filter(|name| !name.is_null())?;
    let name = name.as_str().map_or_else(|| name.to_string(), String::from);
    let (start, stop, step) = (level["start"].as_i64()?, level["stop"].as_i64()?, level["step"].as_i64()?);
    let values = std::iter::successors(Some(start), |value| value.checked_add(step));
    let values = values.take_while(|&value| if step > 0 { value < stop } else { value > stop });
    let values = Int64Array::from(Vec::from_iter(values.take(rows + 1)));
    (values.len() == rows)
        .then(|| Series { field: Field::new(name, DataType::Int64, false), chunks: vec![Arc::new(values)] })
}
