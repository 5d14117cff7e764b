//! Rows and columns that the owner does not see, and may not mean to send.

use super::address::letters;
use super::sheet::{Sheet, marked};
use crate::options::ReadOptions;
use crate::words::{Notes, count, listed, on_lines, quoted};

/// The rows and the columns to leave out, each by its place.
pub(super) struct Skipped {
    pub rows: Vec<bool>,
    pub columns: Vec<bool>,
}

/// Says what is hidden, and takes its cells out if the user asks.
pub(super) fn settle(
    sheet: &mut Sheet,
    options: &ReadOptions,
    is_answered: bool,
    notes: &mut Notes,
) -> Skipped {
    let heights = sheet.heights();
    let mut rows = marked(&mut sheet.hidden_rows, sheet.cells.last().map_or(0, |cell| cell.row as usize + 1));
    let mut columns = marked(&mut sheet.hidden_columns, heights.len());

    let lines: Vec<_> = sheet.rows().map(|row| row[0].row).filter(|&row| rows[row as usize]).collect();
    if !lines.is_empty() {
        let shown = on_lines(lines.iter().map(|&row| u64::from(row) + 1));
        let what = format!("{} ({shown})", count(lines.len(), "hidden or filtered row"));
        notes.add(match (is_answered, options.skip_hidden) {
            (true, _) => format!("answered {what} too, so that the answers line up with the sheet"),
            (false, true) => format!("left out {what}"),
            (false, false) => sent(&what),
        });
    }
    let filled: Vec<_> =
        (0..heights.len()).filter(|&column| columns[column] && heights[column] > 0).collect();
    if !filled.is_empty() && (options.skip_hidden || !is_answered) {
        let shown = listed(filled.iter().zip(tops(sheet, &filled)).map(|(&column, top)| {
            format!(
                "{}{}",
                letters(column as u32),
                top.map_or(String::new(), |name| format!(" {}", quoted(name)))
            )
        }));
        let what = format!("{} ({shown})", count(filled.len(), "hidden column"));
        notes.add(if options.skip_hidden { format!("left out {what}") } else { sent(&what) });
    }

    if !options.skip_hidden || is_answered {
        rows.fill(false);
    }
    if !options.skip_hidden {
        columns.fill(false);
    }
    sheet.cells.retain(|cell| !rows[cell.row as usize] && !columns[cell.column as usize]);
    Skipped { rows, columns }
}

fn sent(what: &str) -> String {
    format!("read {what} like the rest, to go to the server; --skip-hidden leaves out what is hidden")
}

/// The first cell of each of `columns`, which ascend, if it is a text.
fn tops<'a>(sheet: &'a Sheet, columns: &[usize]) -> Vec<Option<&'a str>> {
    let mut tops = vec![None; columns.len()];
    for cell in sheet.cells.iter().rev() {
        if let Ok(index) = columns.binary_search(&(cell.column as usize)) {
            tops[index] = cell.value.text();
        }
    }
    tops
}
