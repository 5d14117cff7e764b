//! Takes out the lines that only the whole table shows not to be rows, and says what was passed over.

use super::body::Body;
use super::clues::Expected;
use super::column::{Column, remove_at};
use super::{footer, joins, totals};
use crate::error::{Error, Result};
use crate::words::{Notes, count, listed, on_lines, quoted};

/// A table's columns, and the line of each row.
type Rows<'a> = (&'a mut [Column], &'a mut Vec<u64>);

/// Gives the lines of the rows that it removes.
fn take_out((columns, lines): Rows, rows: &[usize]) -> Vec<u64> {
    let taken = rows.iter().map(|&row| lines[row]).collect();
    if !rows.is_empty() {
        columns.iter_mut().for_each(|column| column.remove(rows));
        remove_at(lines, rows);
    }
    taken
}

/// Removes repeated headers, footnotes, empty rows at the end and totals. At least one row is left.
pub(super) fn remove(
    (columns, lines): Rows,
    body: &mut Body,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<()> {
    let joins = joins::find(columns, expected);
    if let Some(row) = joins.reordered {
        return Err(Error::at(
            lines[row],
            "this row has the header's names in another order, as where files were joined; give them one order",
        ));
    }
    body.skipped.extend(take_out((columns, lines), &joins.repeated));

    let follows_gap = |row: usize| {
        let next = body.gaps.partition_point(|&(line, _)| line < lines[row.saturating_sub(1)]);
        body.gaps.get(next).is_some_and(|&(line, _)| line < lines[row])
    };
    let ragged =
        body.ragged.iter().find_map(|ragged| Some((lines.binary_search(&ragged.line).ok()?, ragged)));
    let end = match body.footer {
        Some(given) if given >= lines.len() && given > 0 => {
            return Err(Error::table("nothing is left before the skipped lines; lower --skip-footer"));
        }
        Some(given) => lines.len() - given,
        None => {
            footer::find(columns, expected, follows_gap, ragged.map(|(row, _)| row)).unwrap_or(lines.len())
        }
    };
    if let Some((_, ragged)) = ragged.filter(|&(row, _)| row < end) {
        return Err(ragged.error());
    }
    let rows = Vec::from_iter(end..lines.len());
    let footnotes = take_out((columns, lines), &rows);

    // A spreadsheet leaves a run of empty rows under its table. One alone is more likely a row of missing cells.
    let is_empty = |line: &&u64| body.empty_rows.is_none() && body.empty.binary_search(line).is_ok();
    let start = lines.len() - lines.iter().rev().take_while(is_empty).count();
    if start > 0 && lines.len() - start > 1 {
        let rows = Vec::from_iter(start..lines.len());
        notes.add(format!(
            "gave no answer for the empty rows under the table ({}); --empty-rows answer gives each one",
            on_lines(take_out((columns, lines), &rows))
        ));
    }

    if lines.is_empty() {
        return Err(Error::table("there is a header but no rows; if that line is a row, say --no-header"));
    }

    if !body.skipped.is_empty() {
        body.skipped.sort_unstable();
        notes.add(format!(
            "passed over {} {} (a title, comment, units or another header); --skip-rows and --header say where the \
             table starts",
            if body.skipped.len() == 1 { "line" } else { "lines" },
            listed(body.skipped.iter().map(u64::to_string))
        ));
    }
    const FLAG: &str = "--skip-footer says how many lines follow the table";
    if let Some((start, title)) = totals::find(columns, expected).filter(|_| body.footer.is_none()) {
        let (rows, title) = (Vec::from_iter(start..lines.len()), quoted(title));
        notes.add(format!(
            "left out the totals ({title}) on {}; {FLAG}",
            on_lines(take_out((columns, lines), &rows))
        ));
    }
    // Also under the flag, which holds for a file of test rows too.
    if !footnotes.is_empty() {
        notes.add(format!("passed over the notes under the table, on {}; {FLAG}", on_lines(footnotes)));
    }
    Ok(())
}

/// Says which empty rows get an answer and, if empty lines `could_be_rows`, which get none.
pub(super) fn note_empty(lines: &[u64], body: &Body, could_be_rows: bool, notes: &mut Notes) {
    let is_inside = |line: &u64| lines.first() <= Some(line) && Some(line) <= lines.last();
    let answered: Vec<_> = body.empty.iter().copied().filter(is_inside).collect();
    if !answered.is_empty() {
        notes.add(format!(
            "answered {} in which every cell is empty ({}); --empty-rows skip passes over them",
            count(answered.len(), "row"),
            on_lines(answered)
        ));
    }
    let gaps: Vec<_> = body.gaps.iter().map(|&(line, _)| line).filter(is_inside).collect();
    if could_be_rows && !gaps.is_empty() {
        notes.add(format!(
            "gave no answer for empty lines among the rows ({}); --empty-rows answer gives each one",
            on_lines(gaps)
        ));
    }
}
