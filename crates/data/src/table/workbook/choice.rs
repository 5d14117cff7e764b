//! Which sheet holds the table.

use std::collections::HashSet;

use calamine::{DataType, SheetType, SheetVisible};

use super::formulas;
use super::sheet::{Book, Cell, Sheet, in_sheet};
use crate::cell::{is_value, name_key};
use crate::report::{Error, Message, Notes, Result, listed, quoted, say};
use crate::table::clues::{Expected, MAX_HEADING_ROWS};
use crate::table::columns::position;

/// A sheet of fewer rows may be a cover or a summary.
const FEW_ROWS: usize = 20;
/// A table with this many times the cells of a later one is the main one.
const MAIN_TABLE_FACTOR: usize = 5;
/// Enough to tell words from data.
const SAMPLE_CELLS: usize = 5000;

/// The sheet that the user names, or else the one visible sheet that can be meant.
pub(super) fn pick(book: Book, expected: &Expected, notes: &mut Notes) -> Result<Sheet> {
    let (mut tabs, mut read) = book;
    tabs.retain(|tab| tab.typ == SheetType::WorkSheet);
    let names = listed(tabs.iter().map(|tab| quoted(&tab.name)));
    if let Some(wanted) = &expected.flags.sheet {
        let absent = say!("there is no sheet {}; give --sheet one of {}", quoted(wanted), names);
        let index = position(wanted, tabs.iter().map(|tab| tab.name.as_str()));
        tabs = vec![tabs.swap_remove(index.ok_or_else(|| Error::table(absent))?)];
    }
    let way_out =
        if tabs.len() > 1 { say!(", or give --sheet another of {}", names) } else { Message::default() };
    let mut sheets = Vec::new();
    tabs.retain(|tab| expected.flags.sheet.is_some() || tab.visible == SheetVisible::Visible);
    for tab in &tabs {
        let mut sheet =
            read(&tab.name).map_err(|error| in_sheet(&tab.name, say!("{}{}", error.message(), way_out)))?;
        sheet.name.clone_from(&tab.name);
        sheet.sort();
        formulas::sift(&mut sheet);
        // Formulas are often filled down past the table, where they give empty texts.
        let last = sheet.cells.iter().rfind(|cell| cell.value != "").map(|cell| cell.place.0);
        sheet.cells.truncate(sheet.cells.partition_point(|cell| Some(cell.place.0) <= last));
        sheets.extend((last.is_some() || !sheet.formulas.is_empty()).then_some(sheet));
    }
    if sheets.len() < 2 {
        return Ok(sheets.pop().unwrap_or_default());
    }
    let likely = likely(&sheets, expected);
    let first = &sheets[likely[0]].name;
    if likely.len() > 1 {
        let rivals = listed(likely.iter().map(|&index| quoted(&sheets[index].name)));
        let ways =
            say!("pick one, as with {}, or put all the rows on one sheet", Message::setting("sheet", first));
        return Err(Error::ask(format!("the sheets {rivals} could each be the table"), ways));
    }
    notes.add(say!("read sheet {} of {}; --sheet picks another", quoted(first), names));
    Ok(sheets.swap_remove(likely[0]))
}

/// The places of the best table, of its twins, and of the others that have as many expected names and are not notes.
fn likely(sheets: &[Sheet], expected: &Expected) -> Vec<usize> {
    let shapes: Vec<_> = sheets.iter().map(|sheet| Shape::of(sheet, expected)).collect();
    let rank = |(_, shape): &(usize, &Shape)| (shape.rows > 1, shape.known, !shape.is_prose, shape.cells);
    let (place, best) = shapes.iter().enumerate().max_by_key(rank).unwrap_or((0, &shapes[0]));
    let has_most_names =
        |keys: &HashSet<String>| 2 * keys.intersection(&best.header).count() > best.header.len();
    let is_likely = |&index: &usize| {
        let shape = &shapes[index];
        // A summary, such as pandas' `describe` makes, has the same names too.
        let is_summary = shape.rows < FEW_ROWS && shape.words.contains("mean");
        if (has_most_names(&shape.header) || shape.header == best.header) && !is_summary {
            // The rows to be answered need not have the label, or the columns that the model left out.
            return shape.cells > shape.header.len() && (shape.known >= best.known || expected.is_answered);
        }
        let is_short = shape.rows < FEW_ROWS && 2 * shape.rows <= best.rows;
        let is_appendix = index > place && MAIN_TABLE_FACTOR * shape.cells <= best.cells;
        let is_prose = shape.is_prose && !best.is_prose && best.rows >= FEW_ROWS.min(shape.rows);
        let lists_columns = has_most_names(&shape.words);
        shape.known >= best.known && !(is_short || is_appendix || is_prose || lists_columns)
    };
    (0..shapes.len()).filter(|index| *index == place || is_likely(index)).collect()
}

struct Shape {
    cells: usize,
    /// Those with more than one cell.
    rows: usize,
    /// The keys of the words in the first of the rows that have the most words.
    header: HashSet<String>,
    /// The most expected names in one row.
    known: usize,
    /// The keys of the words under the header.
    words: HashSet<String>,
    /// Whether its cells are mostly words that do not come again, or pairs of such a word and a value.
    is_prose: bool,
}

impl Shape {
    fn of(sheet: &Sheet, expected: &Expected) -> Self {
        let heading: Vec<_> = sheet.rows().take(MAX_HEADING_ROWS).collect();
        let header = heading.iter().rev().max_by_key(|row| keys(row).len()).copied().unwrap_or_default();
        let under =
            header.last().map_or(0, |last| sheet.cells.partition_point(|cell| cell.place <= last.place));
        let sample = &sheet.cells[under..sheet.cells.len().min(under + SAMPLE_CELLS)];
        let (words, has_pairs) = (keys(sample), heading.iter().all(|row| row.len() <= 2));
        let known = heading.iter().map(|row| keys(row).intersection(&expected.names).count()).max();
        let is_prose = 3 * words.len() > 2 * sample.len() || (has_pairs && 2 * words.len() >= sample.len());
        let (cells, rows) = (sheet.cells.len(), sheet.rows().filter(|row| row.len() > 1).count());
        Self { cells, rows, header: keys(header), known: known.unwrap_or(0), words, is_prose }
    }
}

fn keys(cells: &[Cell]) -> HashSet<String> {
    let texts = cells.iter().filter_map(|cell| cell.value.get_string());
    texts.filter(|text| !text.is_empty() && !is_value(text)).map(name_key).collect()
}
