//! Rows that were kept from training, written as a table to score the model on.

use std::io;
use std::ops::Range;

use super::feature::Feature;
use super::spelling;

/// The rows that were kept from training.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Holdout {
    /// How many there are.
    pub rows: usize,
    /// All their columns as comma-separated UTF-8 that [`predict`](crate::predict) scores, with a header if
    /// the table had one.
    pub csv: Vec<u8>,
}

/// Some of the rows that the features have spelled out, unless `rows` is empty.
pub(super) fn write(all: &[Feature], has_header: bool, rows: Range<usize>) -> io::Result<Option<Holdout>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if has_header {
        writer.write_record(all.iter().map(|feature| spelling::text(&feature.field.name)))?;
    }
    rows.clone().try_for_each(|row| writer.write_record(all.iter().map(|it| &it.held_out[row])))?;
    let csv = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    Ok((!rows.is_empty()).then_some(Holdout { rows: rows.len(), csv }))
}
