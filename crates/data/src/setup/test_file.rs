//! Test rows from a file of their own, which is read as `predict` would read it.

use ndarray::Axis;

use super::prepare::Prepared;
use super::test_rows::TestRows;
use crate::options::ReadOptions;
use crate::predict::{Matched, UNSEEN};
use crate::report::{Error, Message, Result, quoted, say};
use crate::table::Source;
use crate::thresholds::{FEW_VALUES, MORE_GAPS, ODD_CELLS, exceeds};

impl Prepared {
    /// Encodes the labelled rows of another table by this one's schema.
    pub fn test_rows<'a>(&self, input: impl Into<Source<'a>>, options: &ReadOptions) -> Result<TestRows> {
        let (schema, name) = (&self.schema, quoted(self.schema.label()));
        let Matched { table, inputs, label, mut notes, doubts } =
            Matched::read(input.into(), options, schema, false)?;
        if schema.0.has_header && !table.has_header {
            if let Some(skipped @ 1..) = options.skip_rows {
                let skipping = Message::setting("skip-rows", skipped);
                let trouble = say!("{} holds for the test rows too, and leaves them no header", skipping);
                return Err(Error::table(trouble.then("; start both files with as many lines")));
            }
            notes.add("there is no header, so the columns are taken in the order of the training table's");
        }
        let lacks = |what: String| Error::table(format!("{what}, since test rows are scored by it"));
        let truths = label.ok_or_else(|| lacks(format!("the label column {name} is missing; add it")))?.1?;
        let (rows, others): (Vec<_>, Vec<_>) = (0..table.rows()).partition(|&row| !truths[row].is_nan());
        let unseen = truths.iter().filter(|&&label| label == UNSEEN).count();
        let are_many = unseen >= ODD_CELLS && exceeds(unseen, MORE_GAPS, rows.len());
        if rows.is_empty() {
            return Err(lacks(format!("no row has a label in column {name}; add them")));
        } else if are_many && schema.outputs() <= FEW_VALUES && !options.anyway {
            let trouble = format!("column {name} has {unseen} labels that are none of the model's classes");
            return Err(Error::ask(trouble, "respell them, or say --anyway"));
        }
        notes.add_unlabelled(others.iter().map(|&row| table.lines[row]).collect());
        let inputs = if others.is_empty() { inputs } else { inputs.select(Axis(0), &rows) };
        let labelled = rows.iter().map(|&row| (table.lines[row], truths[row])).unzip();
        let test = TestRows::new(inputs, labelled, schema, &self.rows)?;
        Ok(TestRows { notes: notes.0, warnings: [doubts.0, test.warnings].concat(), ..test })
    }
}
