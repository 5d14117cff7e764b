//! Weights and rows as little-endian integers, with their shapes taken from the terms.

use ndarray::Array2;
use veridl_dnn::{Architecture, Labels, Model, Rows, Task};
use veridl_verify::FileError;
use veridl_verify::files::reader::Reader;

const OUT_OF_RANGE: FileError = FileError::Invalid("an input or a label is out of range");

pub(crate) fn little_endian(integers: impl Iterator<Item = i32>) -> Vec<u8> {
    integers.map(i32::to_le_bytes).collect::<Vec<_>>().into_flattened()
}

pub(crate) fn model_bytes(model: &Model) -> Vec<u8> {
    little_endian(model.parameters())
}

pub(crate) fn read_model(reader: &mut Reader, architecture: &Architecture) -> Result<Model, FileError> {
    let parameters = reader.integers(architecture.parameters()).ok_or(FileError::WRONG_LENGTH)?;
    Model::from_parameters(architecture, &parameters).or(Err(FileError::Invalid("a weight is out of range")))
}

/// The inputs row by row, then the labels.
pub(crate) fn rows_bytes(rows: &Rows, chosen: impl Iterator<Item = usize> + Clone) -> Vec<u8> {
    let inputs = rows.inputs();
    let cells = chosen.clone().flat_map(|row| inputs.row(row)).copied();
    little_endian(cells.chain(chosen.map(|row| rows.labels().get(row))))
}

pub(crate) fn read_rows(
    reader: &mut Reader,
    architecture: &Architecture,
    count: usize,
) -> Result<Rows, FileError> {
    let rows = read_test_rows(reader, architecture, count)?;
    rows.check_fit(architecture).map(|()| rows).or(Err(OUT_OF_RANGE))
}

/// These may have a class that the network lacks.
pub(crate) fn read_test_rows(
    reader: &mut Reader,
    architecture: &Architecture,
    count: usize,
) -> Result<Rows, FileError> {
    let cells = count.checked_mul(architecture.inputs).and_then(|cells| reader.integers(cells));
    let inputs = cells.and_then(|cells| Array2::from_shape_vec((count, architecture.inputs), cells).ok());
    let (inputs, labels) = inputs.zip(reader.integers(count)).ok_or(FileError::WRONG_LENGTH)?;
    let labels = match architecture.task {
        Task::Regress => Labels::Values(labels),
        Task::Classify => Labels::Classes(labels.into_iter().map(i32::cast_unsigned).collect()),
    };
    Rows::new(inputs, labels)
        .ok()
        .filter(|rows| rows.check_test_fit(architecture).is_ok())
        .ok_or(OUT_OF_RANGE)
}
