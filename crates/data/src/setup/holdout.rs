//! Rows kept from training, to score the model on.

use std::ops::Range;

use veridl_dnn::limits::MAX_CLASSES;

use super::copies::Copies;
use super::label::Label;
use super::spelling;
use crate::error::{Error, Result};
use crate::options::Split;

/// Keeps the choice of rows apart from the shuffle that the same seed gives the training rows.
const SEED_TAG: u64 = u64::from_le_bytes(*b"hold out");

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

/// The training rows and the held-out rows, each in file order. The last row of a class is never held out.
pub(super) fn split(
    labelled: &[usize],
    label: &Label,
    copies: &Copies,
    split: Option<Split>,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let Some(split @ Split { share, seed }) = split else { return Ok((labelled.to_vec(), Vec::new())) };
    let wanted = split.rows_of(labelled.len(), "--holdout")?;
    let mut left = vec![0; MAX_CLASSES];
    labelled.iter().for_each(|&row| left[label.class(row)] += 1);
    let (mut training, mut held_out, mut taken) = (Vec::new(), Vec::new(), 0);
    for row in copies.shuffled_firsts(labelled, seed ^ SEED_TAG) {
        let (left, size) = (&mut left[label.class(row)], copies.size(row));
        if copies.fits(row, taken, wanted) && *left > size {
            (*left, taken) = (*left - size, taken + size);
            held_out.push(row);
        } else {
            training.push(row);
        }
    }
    if training.len() < 2 || held_out.is_empty() {
        let (rows, caveat) = (labelled.len(), copies.caveat());
        return Err(Error::table(format!(
            "{rows} rows are too few for --holdout {share}{caveat}; lower it or leave it out"
        )));
    }
    Ok((copies.with_copies(training), copies.with_copies(held_out)))
}

/// Some rows of `columns`, which are the spelled cells column by column.
pub(super) fn write<'a>(
    names: Option<impl Iterator<Item = &'a str>>,
    columns: &[Vec<String>],
    rows: Range<usize>,
) -> Result<Holdout> {
    let mut csv = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut csv);
    if let Some(names) = names {
        writer.write_record(names.map(spelling::text)).map_err(std::io::Error::from)?;
    }
    for row in rows.clone() {
        writer.write_record(columns.iter().map(|column| &column[row])).map_err(std::io::Error::from)?;
    }
    writer.flush()?;
    drop(writer);
    Ok(Holdout { rows: rows.len(), csv })
}
