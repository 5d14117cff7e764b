//! An array of one or two axes as a table of typed columns, which are those that a DataFrame of it would give.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, Float32Array, Float64Array, Int64Array, LargeStringArray, UInt64Array,
};
use arrow_schema::Field;

use crate::array::{Array, Element};
use crate::options::ReadOptions;
use crate::report::{Notes, Result};
use crate::table::{Expected, Frame, Series, Table, check_size};

/// It has no header, so its columns go by position.
pub(crate) fn table_of(array: &Array) -> Result<Table> {
    check_size(array.rows(), array.shape[1..].iter().product())?;
    let column = |offset| -> ArrayRef {
        let places = (0..array.rows()).map(|row| array.start(row) + offset);
        match array.element {
            Element::Bool => {
                Arc::new(BooleanArray::from_iter(places.map(|at| Some(array.unsigned(at) != 0))))
            }
            Element::Signed => Arc::new(Int64Array::from_iter_values(places.map(|at| array.signed(at)))),
            Element::Unsigned => Arc::new(UInt64Array::from_iter_values(places.map(|at| array.unsigned(at)))),
            Element::Float if array.size < 8 => {
                Arc::new(Float32Array::from_iter_values(places.map(|at| array.float(at) as f32)))
            }
            Element::Float => Arc::new(Float64Array::from_iter_values(places.map(|at| array.float(at)))),
            Element::Unicode | Element::Bytes => {
                Arc::new(LargeStringArray::from_iter_values(places.map(|at| array.text(at))))
            }
        }
    };
    table(array.rows(), array.offsets().into_iter().map(column))
}

/// A table of one column of text, in which `None` is a missing cell.
pub(super) fn table_of_names<'a>(names: impl ExactSizeIterator<Item = Option<&'a str>>) -> Result<Table> {
    let (rows, column): (_, ArrayRef) = (names.len(), Arc::new(LargeStringArray::from_iter(names)));
    table(rows, [column].into_iter())
}

fn table(rows: usize, columns: impl Iterator<Item = ArrayRef>) -> Result<Table> {
    let series = |cells: ArrayRef| Series {
        field: Field::new("", cells.data_type().clone(), true),
        chunks: vec![cells],
    };
    let frame = Frame { rows, series: columns.map(series).collect(), is_from_pandas: true };
    let flags = ReadOptions { header: Some(false), ..ReadOptions::default() };
    frame.read(&Expected { flags, ..Expected::default() }, &mut Notes::default())
}
