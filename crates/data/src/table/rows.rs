//! From the lines of a text file, or the rows of a sheet, to a table: its header, its rows, and what is neither.

use std::mem::take;

use rayon::prelude::*;

use super::body::Body;
use super::clues::Expected;
use super::columns::Table;
use super::records::{Next, Record};
use super::{dialect, encoding, layout};
use crate::cell::{is_absent, is_value};
use crate::options::{Delimiter, EmptyRows};
use crate::report::{Error, Notes, Result};

/// A sheet has no `delimiter`.
pub(super) fn read(
    next: Next,
    delimiter: Option<Delimiter>,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Table> {
    let mut head = Vec::new();
    dialect::sample(next, expected.flags.skip_rows.unwrap_or(0), &mut head)?;
    let sample = dialect::lines(&head);
    if sample.is_empty() {
        return Err(Error::table(match expected.flags.skip_rows {
            Some(1..) => "nothing is left after the skipped lines; lower --skip-rows",
            _ => "the table is empty; check that it was saved in full",
        }));
    }
    let layout = layout::find(&sample, expected);
    let (heading, first_rows) = head.split_at(head.partition_point(|record| record.line < layout.start));
    let is_header = |record: &&Record| Some(record.line) == layout.header;
    let mut header: Vec<_> = heading.iter().filter(is_header).flat_map(Record::cells).collect();
    let has_words = |record: &Record| record.texts().iter().any(|text| !is_absent(text) && !is_value(text));
    let asides = heading.iter().filter(|record| !is_header(record) && has_words(record)).cloned().collect();
    let rows = &sample[sample.partition_point(|line| line.number < layout.start)..];
    let (width, needed) = layout::widths(rows, &mut header, layout.header, notes)?;
    // A sheet cannot tell an empty row from an empty line.
    let empty_rows = match expected.is_answered {
        true => expected.flags.empty_rows.or(delimiter.is_none().then_some(EmptyRows::Skip)),
        false => Some(EmptyRows::Skip),
    };
    let mut body = Body::new(width, needed)?;
    (body.asides, body.empty_rows, body.footer) = (asides, empty_rows, expected.flags.skip_footer);
    first_rows.iter().try_for_each(|record| body.push(record))?;
    let mut record = Record::default();
    while next(&mut record)? {
        body.push(&record)?;
    }

    let names = header.iter().copied().filter(|name| !name.is_ascii());
    let cells = body.columns.iter().flat_map(|column| column.beyond_ascii());
    let encoding = encoding::guess(names.chain(cells).collect(), notes)?;
    let columns = take(&mut body.columns).into_par_iter().enumerate().map(|(index, column)| {
        let name = encoding.decode_without_bom_handling(header.get(index).copied().unwrap_or_default()).0;
        column.decode(name.strip_prefix("# ").filter(|_| index == 0).unwrap_or(&name), encoding)
    });
    let mut columns: Vec<_> = columns.collect();

    body.skipped.extend(layout.skipped);
    body.finish(&mut columns, expected, notes)?;
    if expected.is_answered && expected.flags.empty_rows.is_none() {
        body.note_empty(delimiter.is_none() || width == 1, notes);
    }
    if layout.is_guess {
        notes.add("took the first row for the columns' names; if it is data, say --no-header");
    }
    let is_encoding_guessed = encoding != encoding_rs::UTF_8;
    let table = Table::of_columns(columns, layout.header.is_some(), notes);
    Ok(Table { lines: body.lines, delimiter, is_encoding_guessed, ..table })
}
