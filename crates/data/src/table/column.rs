//! A column as a list of spellings and, for each row, an index into it. Each spelling is then parsed once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::charset::Charset;
use crate::cell::is_padding;

/// Past this many spellings a column is mostly unique values, and looking for repeats would only cost memory.
const MAX_INDEXED: usize = 1 << 14;

pub(crate) struct Column {
    pub name: String,
    text: String,
    ends: Vec<usize>,
    /// For each row, its spelling. Equal cells usually share one, but need not.
    pub codes: Vec<u32>,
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

    /// How many of `rows` have each spelling.
    pub fn tally(&self, rows: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut counts = vec![0; self.ends.len()];
        for row in rows {
            counts[self.codes[row] as usize] += 1;
        }
        counts
    }
}

fn span(ends: &[usize], code: usize) -> std::ops::Range<usize> {
    code.checked_sub(1).map_or(0, |before| ends[before])..ends[code]
}

#[derive(Default)]
pub(super) struct ColumnBuilder {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    codes: Vec<u32>,
    /// Each spelling's fingerprint and code.
    index: HashTable<(u64, u32)>,
    last: Option<(u64, u32)>,
    hasher: DefaultHashBuilder,
}

impl ColumnBuilder {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        // Up to seven bytes and a leading 1 fit a word, and are their own fingerprint.
        let is_short = cell.len() < 8;
        let print = match is_short {
            true => cell.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)),
            false => self.hasher.hash_one(cell) | 1 << 63,
        };
        let same = |&(other, code): &(u64, u32)| {
            other == print && (is_short || self.bytes[span(&self.ends, code as usize)] == *cell)
        };
        let known =
            self.last.filter(same).or_else(|| self.index.find(self.hasher.hash_one(print), same).copied());
        let entry = known.unwrap_or_else(|| self.add(cell, print));
        self.last = Some(entry);
        self.codes.push(entry.1);
    }

    fn add(&mut self, cell: &[u8], print: u64) -> (u64, u32) {
        let entry = (print, self.ends.len() as u32);
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
        if self.index.len() < MAX_INDEXED {
            self.index
                .insert_unique(self.hasher.hash_one(print), entry, |entry| self.hasher.hash_one(entry.0));
        }
        entry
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
        Column { name, text, ends: self.ends, codes: self.codes }
    }
}
