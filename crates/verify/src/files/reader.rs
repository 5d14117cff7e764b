//! A cursor over hostile bytes. It allocates only for bytes that are there.

use rayon::prelude::*;
use veridl_core::encoding::Element;

/// The bytes not yet read. Every method gives `None` if too few are left.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// Starts at the first byte.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes of `count` items, each `width` long.
    pub fn take(&mut self, count: usize, width: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count.checked_mul(width)?)
    }

    /// The next `N` bytes.
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(1, N)?.try_into().ok()
    }

    /// `count` little-endian integers.
    pub fn integers(&mut self, count: usize) -> Option<Vec<i32>> {
        let words = self.take(count, 4)?.as_chunks().0.par_iter().with_min_len(1 << 16);
        Some(words.copied().map(i32::from_le_bytes).collect())
    }

    /// `count` points or scalars, each checked, on every core.
    pub(crate) fn elements<E: Element>(&mut self, count: usize) -> Option<Vec<E>> {
        self.take(count, E::BYTES)?.par_chunks(E::BYTES).map(E::from_bytes).collect()
    }

    /// The bytes that are left.
    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    /// Ends the reading, and gives `None` if bytes are left.
    pub fn finish(&self) -> Option<()> {
        self.0.is_empty().then_some(())
    }
}
