//! A column as a list of spellings and, for each row, an index into it. Each spelling is then parsed once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::charset::Charset;
use crate::cell::is_padding;

/// Past this many spellings a column is mostly unique values, and looking for repeats would only cost memory.
const MAX_INDEXED: usize = 1 << 14;
const UNSEEN: u32 = u32::MAX;

pub(crate) struct Column {
    pub name: String,
    /// Whether that name stands in the file, and is not the column's position.
    pub is_named: bool,
    text: String,
    ends: Vec<usize>,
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

    pub fn cell(&self, row: usize) -> &str {
        self.spelling(self.codes[row] as usize)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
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
        self.counts.retain(|&cells| cells > 0);
        (self.text, self.ends) = (text, ends);
    }
}

/// Removes the items at some places, given in order.
pub(super) fn remove_at<T>(items: &mut Vec<T>, places: &[usize]) {
    let (mut indices, mut places) = (0.., places.iter().peekable());
    items.retain(|_| {
        let index = indices.next();
        places.next_if(|&&place| Some(place) == index).is_none()
    });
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
    codes: Vec<u32>,
    index: HashTable<u32>,
    /// The codes of 0 to 999 by value, or `UNSEEN`. Hundreds of hash tables, one for each pixel, miss the
    /// cache.
    small: Vec<u32>,
    hasher: DefaultHashBuilder,
}

impl ColumnBuilder {
    // A call for each cell costs a sixth of the time of reading pixels.
    #[inline(always)]
    pub fn push(&mut self, cell: &[u8]) {
        let code = match small_number(cell) {
            Some(number) => match self.small.get(number) {
                Some(&code) if code != UNSEEN => code,
                _ => self.add_small(cell, number),
            },
            None => self.find_or_add(cell),
        };
        self.codes.push(code);
    }

    #[cold]
    fn add_small(&mut self, cell: &[u8], number: usize) -> u32 {
        self.small.resize(self.small.len().max(number + 1), UNSEEN);
        self.small[number] = self.add(cell);
        self.small[number]
    }

    #[inline(never)]
    fn find_or_add(&mut self, cell: &[u8]) -> u32 {
        let hash = self.hasher.hash_one(cell);
        let spelling = |code: u32| &self.bytes[span(&self.ends, code as usize)];
        if let Some(&code) = self.index.find(hash, |&code| spelling(code) == cell) {
            return code;
        }
        if self.index.len() < MAX_INDEXED {
            self.index
                .insert_unique(hash, self.ends.len() as u32, |&code| self.hasher.hash_one(spelling(code)));
        }
        self.add(cell)
    }

    fn add(&mut self, cell: &[u8]) -> u32 {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
        self.ends.len() as u32 - 1
    }

    /// The spellings that depend on the encoding.
    pub fn beyond_ascii(&self) -> impl Iterator<Item = &[u8]> {
        let count = if self.bytes.is_ascii() { 0 } else { self.ends.len() };
        (0..count).map(|code| &self.bytes[span(&self.ends, code)]).filter(|cell| !cell.is_ascii())
    }

    pub fn finish(mut self, name: String, charset: Charset) -> Column {
        let mut text = String::with_capacity(self.bytes.len());
        let mut start = 0;
        for end in &mut self.ends {
            text += charset.decode(&self.bytes[start..*end]).trim_matches(is_padding);
            start = std::mem::replace(end, text.len());
        }
        self.codes.shrink_to_fit();
        let mut counts = vec![0; self.ends.len()];
        self.codes.iter().for_each(|&code| counts[code as usize] += 1);
        Column { is_named: !name.is_empty(), name, text, ends: self.ends, codes: self.codes, counts }
    }
}
