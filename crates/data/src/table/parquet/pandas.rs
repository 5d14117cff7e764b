//! What pandas remarks in a file's footer: which columns were its index, and which held categories.

use std::collections::HashSet;
use std::sync::Arc;

use arrow_array::Int64Array;
use arrow_schema::{DataType, Field};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use crate::table::arrow::{Frame, Series};

/// The remark, which is null in a file from another writer.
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
