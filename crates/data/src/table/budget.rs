//! How far a workbook or a Parquet file may unpack. Both can say "a million times this" in a few bytes.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::report::{Error, Result};

/// About the most that gzip can make of a text file.
const MAX_GROWTH: u64 = 1 << 10;
/// What a file of any size may unpack to.
const ALWAYS_ALLOWED: u64 = 1 << 28;
/// What a cell of the table counts for, besides its text.
pub(super) const CELL_BYTES: u64 = 8;

pub(super) struct Budget {
    limit: u64,
    spent: AtomicU64,
}

impl Budget {
    pub fn of(file: &[u8]) -> Self {
        Self { limit: (file.len() as u64 * MAX_GROWTH).max(ALWAYS_ALLOWED), spent: AtomicU64::new(0) }
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent.load(Relaxed))
    }

    /// Counts bytes that are about to be made, or refuses them.
    pub fn spend(&self, bytes: u64) -> Result<()> {
        if bytes > self.left() {
            return Err(self.exceeded());
        }
        self.spent.fetch_add(bytes, Relaxed);
        Ok(())
    }

    pub fn exceeded(&self) -> Error {
        Error::table(format!(
            "this file unpacks past the limit of {} MiB for one of its size; use a sample of its rows, or save \
             the table as CSV",
            self.limit >> 20
        ))
    }
}
