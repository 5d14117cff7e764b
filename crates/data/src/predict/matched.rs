//! Another table, read by a schema.

use ndarray::Array2;

use super::{columns, inputs, truths};
use crate::options::ReadOptions;
use crate::report::{Notes, Result};
use crate::schema::Schema;
use crate::table::{Source, Table};
use crate::values::{Reader, Reading};

pub(crate) struct Matched {
    pub table: Table,
    /// Those of every row.
    pub inputs: Array2<i32>,
    /// The label's place in the table and what [`truths::read`] makes of it, if it is there.
    pub label: Option<(usize, Result<Vec<f64>>)>,
    pub notes: Notes,
    /// What makes a score on these rows mean less than it seems to.
    pub doubts: Notes,
}

impl Matched {
    /// Each row `is_answered`, or else they are test rows.
    pub fn read(input: Source, options: &ReadOptions, schema: &Schema, is_answered: bool) -> Result<Self> {
        let (expected, mut notes, mut doubts) =
            (columns::expected(schema, options, is_answered), Notes::default(), Notes::default());
        let mut table = input.read(&expected, &mut notes)?;
        let places = columns::places(schema, &mut table, &mut notes)?;
        for (field, place) in schema.0.columns.iter().zip(&places) {
            place.iter().for_each(|&place| table.columns[place].alias = Some(field.name.clone()));
        }
        let mut reader = Reader::new(&table, &expected.flags, schema.0.conventions, schema.edition());
        inputs::follow_notations(&mut reader, schema, &places);
        let inputs = inputs::encode(&reader, schema, &places, &mut notes)?;
        let label = places[schema.label_index()].map(|place| {
            let mut reading = Reading::new(&reader, place);
            let truths = truths::read(schema.label_field(), &mut reading, &mut doubts);
            notes.0.extend(reading.notes.0);
            (place, truths)
        });
        Ok(Self { table, inputs, label, notes, doubts })
    }
}
