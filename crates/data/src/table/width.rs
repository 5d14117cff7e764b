//! Whether the header and the rows agree on the number of columns.

use std::collections::HashSet;

use super::body::Cells;
use super::dialect::{self, Line};
use crate::error::{Error, Result};
use crate::words::{Notes, count};

/// How many cells a row may have, and how many it must. `line` is the header's.
pub(super) fn measure(
    rows: &[Line],
    header: &mut Cells,
    line: Option<u64>,
    notes: &mut Notes,
) -> Result<(usize, usize)> {
    let (width, _) = dialect::width(rows);
    let full = || rows.iter().filter(|row| row.cells.len() == width);
    let used = full().map(|row| row.used).max().unwrap_or(0);
    // R writes row names without a name above them.
    let firsts: HashSet<_> = full().map(|row| &row.cells[0]).filter(|name| !name.contains('.')).collect();
    if !header.is_empty() && header.len() + 1 == used && firsts.len() == rows.len() && rows.len() > 2 {
        notes.add(
            "the header is one name short, so the first column was taken for row names, as R writes them",
        );
        header.insert(0, Vec::new());
    }
    let Some(last) = header.iter().rposition(|name| !name.is_empty()) else { return Ok((width, used)) };
    let fits = |row: &Line| row.cells.len() > last && row.used <= header.len();
    if let Some(line) = line.filter(|_| full().count() > 1 && !rows.iter().any(fits)) {
        let (names, mend) = match last >= width {
            true => (last + 1, "remove the names that have no column"),
            false => {
                (header.len(), "name every column, or put quotes round the cells that hold the separator")
            }
        };
        let message = format!(
            "the header has {} where the rows have {}; {mend}, or set --delimiter or --skip-rows if the table was \
             misread",
            count(names, "name"),
            count(width, "cell"),
        );
        return Err(Error::at(line, message));
    }
    Ok((header.len(), used.clamp(last + 1, header.len())))
}
