//! A sheet as the list of its cells, so that the space between them costs nothing.

use std::fmt::Display;
use std::ops::Range;

use calamine::{Data, DataType, Dimensions};

use crate::report::{Error, Message, Result, quoted, say};
use crate::table::budget::Budget;

/// The rows and columns of a sheet in Excel.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;
/// What a cell counts for in the budget, besides its text, while its sheet is held.
pub(super) const HELD_BYTES: u64 = 64;

/// An open workbook of any format: its list of sheets, and a function that reads the one of a name.
pub(super) type Book<'a> = (Vec<calamine::Sheet>, Box<dyn FnMut(&str) -> Result<Sheet> + 'a>);

/// A row and a column, which count from 0.
pub(super) type Place = (u32, u32);

pub(super) struct Cell {
    pub place: Place,
    pub value: Data,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub name: String,
    /// Row by row, once sorted.
    pub cells: Vec<Cell>,
    pub merges: Vec<Dimensions>,
    pub hidden_rows: Marks,
    pub hidden_columns: Marks,
    /// The formulas that may never have been computed.
    pub formulas: Vec<Place>,
}

impl Sheet {
    pub fn add(&mut self, place: Place, value: Data, budget: &Budget) -> Result<()> {
        if place.0 >= ROWS || place.1 >= COLUMNS {
            return Err(damaged("a cell lies outside it"));
        }
        budget.spend(bytes(&value)).map(|()| self.cells.push(Cell { place, value }))
    }

    /// Of two cells in one place, the earlier stays.
    pub fn sort(&mut self) {
        self.cells.sort_by_key(|cell| cell.place);
        self.cells.dedup_by_key(|cell| cell.place);
    }

    pub fn get(&self, place: Place) -> Option<&Data> {
        Some(&self.cells[self.cells.binary_search_by_key(&place, |cell| cell.place).ok()?].value)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.place.0 == b.place.0)
    }

    /// The columns that have cells, and how many each has.
    pub fn columns(&self) -> Vec<(u32, usize)> {
        let mut counts = vec![0; COLUMNS as usize];
        self.cells.iter().for_each(|cell| counts[cell.place.1 as usize] += 1);
        (0..).zip(counts).filter(|&(_, cells)| cells > 0).collect()
    }
}

/// A set of rows, or of columns.
#[derive(Default)]
pub(super) struct Marks(Vec<bool>);

impl Marks {
    pub fn add(&mut self, places: Range<u32>) {
        let end = places.end.min(ROWS) as usize;
        self.0.resize(self.0.len().max(end), false);
        self.0[end.min(places.start as usize)..end].fill(true);
    }

    pub fn has(&self, place: u32) -> bool {
        self.0.get(place as usize) == Some(&true)
    }
}

/// The filled cells of a rectangle, which is all that calamine gives of an `.xls` or `.ods` sheet.
pub(super) fn filled<T: calamine::CellType>(all: &calamine::Range<T>) -> impl Iterator<Item = (Place, &T)> {
    let (top, left) = all.start().unwrap_or_default();
    all.used_cells().map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
}

pub(super) fn bytes(value: &Data) -> u64 {
    HELD_BYTES + value.get_string().map_or(0, |text| text.len() as u64)
}

/// As `AB7`.
pub(super) fn address(&(row, column): &Place) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letter = |digit| char::from(b'A' + (digit % 26) as u8);
    digits.fold((u64::from(row) + 1).to_string(), |after, digit| format!("{}{after}", letter(digit)))
}

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::table(format!("it is damaged ({:.120}); save the table again", cause.to_string()))
}

/// For the formats that calamine lays out as rectangles, where one distant cell can be the cause.
pub(super) fn too_large(budget: &Budget) -> Error {
    Error::table(format!("{}, or clear any stray cell", budget.exceeded()))
}

pub(super) fn in_sheet(name: &str, cause: impl Into<Message>) -> Error {
    Error::table(say!("sheet {}: ", quoted(name)).then(cause))
}

pub(super) fn unreadable() -> Error {
    Error::table(
        "this is a zip archive, or a workbook that is damaged or has a password; unpack it, or save the table as \
         CSV or .xlsx",
    )
}
