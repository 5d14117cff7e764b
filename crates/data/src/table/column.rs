//! A column as a list of distinct cells and, for each row, an index into it. Each cell has a spelling, and a value too
//! if its source stored one. A spelling without a value is parsed once, however many rows have it.

use std::hash::BuildHasher;

use encoding_rs::{Encoding, UTF_8};
use hashbrown::{DefaultHashBuilder, HashTable};

use super::typed::{Cell, Stored};
use crate::cell::date::{self, Date};
use crate::cell::number::Number;
use crate::cell::{Edition, Notation, is_padding};
use crate::report::{Error, Message, Result, quoted, say};

/// Past this many spellings a column is mostly unique values, and looking for repeats would only cost memory.
const MAX_INDEXED: usize = 1 << 14;
const UNSEEN: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Column {
    pub name: String,
    /// What the schema that it is read by calls it.
    pub alias: Option<String>,
    /// Whether its name stands in the file, and is not the column's position.
    pub is_named: bool,
    /// Whether the source declares it to hold categories, even if they are numbers.
    pub is_categorical: bool,
    /// Whether the source declares its cells to be strings, even if they spell numbers.
    pub is_text: bool,
    /// Why its cells are not the ones that the user means, and the way out. It matters only if the column is used.
    pub fault: Option<Message>,
    text: String,
    ends: Vec<usize>,
    /// For each spelling, what its source stored. Those past the end are text.
    stored: Vec<Stored>,
    /// For each row, its spelling. Equal cells usually share one, but need not.
    pub codes: Vec<u32>,
    /// For each spelling, how many rows have it.
    pub counts: Vec<usize>,
}

impl Column {
    pub fn spelling(&self, code: usize) -> &str {
        &self.text[span(&self.ends, code)]
    }

    pub fn spellings(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|code| self.spelling(code))
    }

    /// Fails if the column cannot be used.
    pub fn check(&self, can_be_dropped: bool) -> Result<()> {
        let Some(fault) = &self.fault else { return Ok(()) };
        let drop = Some(say!(", or say {}", Message::setting("drop", &self.name))).filter(|_| can_be_dropped);
        Err(Error::table(say!("column {}: {}{}", quoted(&self.name), fault, drop.unwrap_or_default())))
    }

    /// The number that the source stored for a spelling.
    pub fn stored_number(&self, code: usize) -> Option<f64> {
        if let Some(&Stored::Number(value)) = self.stored.get(code) { Some(value) } else { None }
    }

    /// A spelling as a number: the stored one, or what `notation` makes of text.
    pub fn number(&self, code: usize, notation: Notation, edition: Edition) -> Option<Number> {
        match self.stored.get(code) {
            Some(&Stored::Number(value)) => Some(notation.of_value(value)),
            Some(Stored::Date(..)) => None,
            _ => notation.read(self.spelling(code), edition),
        }
    }

    /// A spelling as a date, likewise. Two digits mean one of the hundred years from `first_year`.
    pub fn date(&self, code: usize, edition: Edition, first_year: i64) -> Option<Date> {
        match self.stored.get(code) {
            Some(&Stored::Date(days, is_zoned)) => Some(Date::certain(days, is_zoned)),
            _ => date::parse_from(self.spelling(code), edition, first_year),
        }
    }

    pub fn cell(&self, row: usize) -> &str {
        self.spelling(self.codes[row] as usize)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// How many cells have a spelling of some kind.
    pub fn count(&self, is_it: impl Fn(usize) -> bool) -> usize {
        self.counts.iter().enumerate().filter(|&(code, _)| is_it(code)).map(|(_, cells)| cells).sum()
    }

    /// How many of `rows`, which are distinct, have each spelling.
    pub fn tally(&self, rows: &[usize]) -> Vec<usize> {
        if rows.len() == self.codes.len() {
            return self.counts.clone();
        }
        let mut counts = vec![0; self.ends.len()];
        rows.iter().for_each(|&row| counts[self.codes[row] as usize] += 1);
        counts
    }

    /// Removes some rows, given in order, and the spellings that they alone had.
    pub fn remove(&mut self, rows: &[usize]) {
        rows.iter().for_each(|&row| self.counts[self.codes[row] as usize] -= 1);
        remove_at(&mut self.codes, rows);
        let (mut text, mut ends, mut renumbered) = (String::new(), Vec::new(), Vec::new());
        for (spelling, &cells) in self.spellings().zip(&self.counts) {
            renumbered.push(ends.len() as u32);
            if cells > 0 {
                text += spelling;
                ends.push(text.len());
            }
        }
        self.codes.iter_mut().for_each(|code| *code = renumbered[*code as usize]);
        let mut counts = self.counts.iter();
        self.stored.retain(|_| counts.next() != Some(&0));
        self.counts.retain(|&cells| cells > 0);
        (self.text, self.ends) = (text, ends);
    }
}

/// Removes the items at some places, given in order.
pub(super) fn remove_at<T>(items: &mut Vec<T>, places: &[usize]) {
    let (mut indices, mut places) = (0.., places.iter().copied().peekable());
    items.retain(|_| indices.next().is_some_and(|index| places.next_if_eq(&index).is_none()));
}

fn span(ends: &[usize], code: usize) -> std::ops::Range<usize> {
    code.checked_sub(1).map_or(0, |before| ends[before])..ends[code]
}

/// The value of one to three digits without a leading zero.
#[inline]
fn small_number(cell: &[u8]) -> Option<usize> {
    let digit = |byte: u8| usize::from(byte - b'0');
    match *cell {
        [a @ b'0'..=b'9'] => Some(digit(a)),
        [a @ b'1'..=b'9', b @ b'0'..=b'9'] => Some(10 * digit(a) + digit(b)),
        [a @ b'1'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9'] => {
            Some(100 * digit(a) + 10 * digit(b) + digit(c))
        }
        _ => None,
    }
}

#[derive(Default)]
pub(super) struct ColumnBuilder {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    stored: Vec<Stored>,
    codes: Vec<u32>,
    /// Room to spell a cell in.
    spelling: Vec<u8>,
    index: HashTable<u32>,
    /// The codes of 0 to 999 by value, or `UNSEEN`. Hundreds of hash tables, one for each pixel, miss the cache.
    small: Vec<u32>,
    hasher: DefaultHashBuilder,
}

impl ColumnBuilder {
    pub fn push_cell(&mut self, cell: Cell) {
        let mut spelling = std::mem::take(&mut self.spelling);
        spelling.clear();
        let stored = cell.spell(&mut spelling);
        self.push(spelling.trim_ascii(), stored);
        self.spelling = spelling;
    }

    // A call for each cell costs a sixth of the time of reading pixels.
    #[inline(always)]
    pub fn push(&mut self, cell: &[u8], stored: Stored) {
        let code = match small_number(cell) {
            Some(number) => match self.small.get(number) {
                Some(&code) if code != UNSEEN => code,
                _ => self.add_small(cell, stored, number),
            },
            None => self.find_or_add(cell, stored),
        };
        self.codes.push(code);
    }

    #[cold]
    fn add_small(&mut self, cell: &[u8], stored: Stored, number: usize) -> u32 {
        self.small.resize(self.small.len().max(number + 1), UNSEEN);
        self.small[number] = self.add(cell, stored);
        self.small[number]
    }

    #[inline(never)]
    fn find_or_add(&mut self, cell: &[u8], stored: Stored) -> u32 {
        let hash = self.hasher.hash_one(cell);
        let spelling = |code: u32| &self.bytes[span(&self.ends, code as usize)];
        let is_it = |&code: &u32| {
            spelling(code) == cell && *self.stored.get(code as usize).unwrap_or(&Stored::Text) == stored
        };
        if let Some(&code) = self.index.find(hash, is_it) {
            return code;
        }
        if self.index.len() < MAX_INDEXED {
            self.index
                .insert_unique(hash, self.ends.len() as u32, |&code| self.hasher.hash_one(spelling(code)));
        }
        self.add(cell, stored)
    }

    fn add(&mut self, cell: &[u8], stored: Stored) -> u32 {
        if stored != Stored::Text {
            self.stored.resize(self.ends.len(), Stored::Text);
            self.stored.push(stored);
        }
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
        self.ends.len() as u32 - 1
    }

    /// The spellings that depend on the encoding.
    pub fn beyond_ascii(&self) -> impl Iterator<Item = &[u8]> {
        let count = if self.bytes.is_ascii() { 0 } else { self.ends.len() };
        (0..count).map(|code| &self.bytes[span(&self.ends, code)]).filter(|cell| !cell.is_ascii())
    }

    /// The column of cells that were UTF-8. `name` is empty if it has none.
    pub fn finish(self, name: &str) -> Column {
        self.decode(name, UTF_8)
    }

    pub fn decode(self, name: &str, encoding: &'static Encoding) -> Column {
        let Self { bytes, mut ends, stored, mut codes, .. } = self;
        let (mut text, mut start) = (String::with_capacity(bytes.len()), 0);
        for end in &mut ends {
            text += encoding.decode_without_bom_handling(&bytes[start..*end]).0.trim_matches(is_padding);
            start = std::mem::replace(end, text.len());
        }
        codes.shrink_to_fit();
        let mut counts = vec![0; ends.len()];
        codes.iter().for_each(|&code| counts[code as usize] += 1);
        let name = name.trim_matches(is_padding).to_owned();
        Column { is_named: !name.is_empty(), name, text, ends, stored, codes, counts, ..Column::default() }
    }
}
