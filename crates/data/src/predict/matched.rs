//! Another table, with its columns matched to a schema's.

use std::io::Read;

use ndarray::Array2;

use super::{columns, inputs};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::schema::Schema;
use crate::table::Table;
use crate::values::Reader;
use crate::words::Notes;

pub(crate) struct Matched<'a> {
    pub reader: Reader<'a>,
    /// Those of every row.
    pub inputs: Array2<i32>,
    /// The label's place in the table, if it is there.
    pub label: Option<usize>,
    pub notes: Notes,
}

/// What a table is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Answers,
    Test,
}

/// Reads a table by a schema, and lends it to `work`.
pub(crate) fn with_table<T>(
    input: impl Read,
    options: &ReadOptions,
    schema: &Schema,
    purpose: Purpose,
    work: impl FnOnce(Matched) -> Result<T>,
) -> Result<T> {
    let mut options = options.clone();
    options.missing.extend_from_slice(&schema.0.missing);
    options.not_missing.extend_from_slice(&schema.0.not_missing);
    let (expected, mut notes) = (columns::expected(schema, purpose == Purpose::Answers), Notes::default());
    let mut table = Table::read(input, &options, &expected, &mut notes)?;
    let places = columns::places(schema, &mut table, &mut notes)?;
    let mut reader = Reader::new(&table, &options, schema.0.conventions, schema.edition());
    inputs::follow_notations(&mut reader, schema, &places);
    let inputs = inputs::encode(&reader, schema, &places, &mut notes)?;
    work(Matched { reader, inputs, label: places[schema.label_index()], notes })
}
