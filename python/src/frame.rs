//! A DataFrame's columns as Arrow arrays, through Arrow's C stream interface or from NumPy's buffers.

use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, make_array};
use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyCapsule;
use veridl::data::{Frame, Series};
use veridl::error::Failure;
use veridl::files::Held;

use crate::error::raised;
use crate::file::File;

/// `Buffers` of `_frames.py`.
#[derive(FromPyObject)]
struct Buffers {
    kind: String,
    present: PyBackedBytes,
    buffers: Vec<PyBackedBytes>,
    children: Vec<Buffers>,
}

impl Buffers {
    /// Copies the buffers, and checks that they make an array.
    fn to_arrow(&self) -> Result<ArrayData, ArrowError> {
        let kind: DataType = self.kind.parse()?;
        let bits = |bytes: &[u8]| Buffer::from_iter(bytes.iter().map(|&byte| byte != 0));
        let copy = |bytes: &PyBackedBytes| match kind {
            DataType::Boolean => bits(bytes),
            _ => Buffer::from_slice_ref(&**bytes),
        };
        let buffers = self.buffers.iter().map(copy).collect();
        let children = self.children.iter().map(Self::to_arrow).collect::<Result<_, _>>()?;
        let present = (!kind.is_null()).then(|| bits(&self.present));
        ArrayData::try_new(kind, self.present.len(), present, 0, buffers, children)
    }
}

/// `columns` gives each one's name, with its `Buffers` or the capsule of its `__arrow_c_stream__`.
#[pyfunction]
pub fn frame(rows: usize, columns: &Bound<PyAny>, is_from_pandas: bool) -> PyResult<File> {
    let mut series = Vec::new();
    for column in columns.try_iter()? {
        let (name, values): (String, Bound<PyAny>) = column?.extract()?;
        let read = match values.cast::<PyCapsule>() {
            Ok(capsule) => take_stream(capsule)?.and_then(|stream| {
                let field = Field::clone(stream.field()).with_name(&name);
                Ok(Series { field, chunks: stream.collect::<Result<_, _>>()? })
            }),
            Err(_) => values.extract::<Buffers>()?.to_arrow().map(|array| {
                let field = Field::new(&name, array.data_type().clone(), true);
                Series { field, chunks: vec![make_array(array)] }
            }),
        };
        series.push(read.map_err(|error| {
            let failure = Failure::new(format_args!("the column {name:?} cannot be read: {error}"));
            raised(failure.way_out("Give it another type, or take it out of the DataFrame."))
        })?);
    }
    Ok(File(Held::of_frame(Frame { rows, series, is_from_pandas })))
}

#[allow(unsafe_code)]
fn take_stream(capsule: &Bound<PyCapsule>) -> PyResult<Result<ArrayStreamReader, ArrowError>> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name points to an `ArrowArrayStream`, and it lives while
    // it is borrowed. `from_raw` moves the stream out and leaves a released one, so the capsule frees nothing twice.
    Ok(unsafe { ArrayStreamReader::from_raw(stream.as_ptr().cast()) })
}
