//! Public tables, and the fingerprints of their entries.

use std::ops::Range;

use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, batch_inversion};
use rayon::prelude::*;
use serde::Serialize;
use veridl_core::transcript::Transcript;

use crate::error::Error;
use crate::multilinear::{MIN_TASK, powers};

/// The most entries in a table. The verifier inverts a scalar for each.
const MAX_ENTRIES: i64 = 1 << 24;

/// A function from a range of integer keys to any number of outputs. With none it is a range check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Table {
    keys: Range<i64>,
    outputs: Vec<Vec<i64>>,
    pub(crate) on_whole_steps: bool,
}

impl Table {
    /// The integers in `keys`.
    pub fn range(keys: Range<i64>) -> Self {
        Self { keys, outputs: Vec::new(), on_whole_steps: false }
    }

    /// The integers in `[0, 2^bits)`.
    pub fn unsigned(bits: u32) -> Self {
        Self::range(0..2i64.saturating_pow(bits))
    }

    /// The integers in `[−2^bits, 2^bits)`.
    pub fn signed(bits: u32) -> Self {
        let end = 2i64.saturating_pow(bits);
        Self::range(-end..end)
    }

    /// Adds an output, as a function of the key.
    pub fn with_output(mut self, output: impl Fn(i64) -> i64) -> Self {
        // No plan takes a table of another size, and filling one might never end.
        let keys = if self.has_allowed_size() { self.keys.clone() } else { 0..0 };
        self.outputs.push(keys.map(output).collect());
        self
    }

    /// Makes the lookups count on every row of a step, even if its batch is short, as a step's matrices need.
    pub fn on_whole_steps(self) -> Self {
        Self { on_whole_steps: true, ..self }
    }

    pub(crate) fn has_allowed_size(&self) -> bool {
        (1..=MAX_ENTRIES).contains(&self.keys.end.saturating_sub(self.keys.start))
    }

    /// Whether 64 bits hold every number that has a key above its lowest `shift` bits.
    pub(crate) fn is_narrow_at(&self, shift: u32) -> bool {
        shift < i64::BITS - 1 && i64::MIN >> shift <= self.keys.start && self.keys.end <= i64::MAX >> shift
    }

    pub fn entries(&self) -> usize {
        (self.keys.end - self.keys.start) as usize
    }

    pub fn outputs(&self) -> &[Vec<i64>] {
        &self.outputs
    }

    /// The index of the entry with this key.
    #[inline]
    pub fn position(&self, key: i64) -> Option<usize> {
        self.keys.contains(&key).then(|| (key - self.keys.start) as usize)
    }
}

/// The tag of a circuit's table. Tag 0 has one entry, all zeros, which padding looks up.
pub fn tag(table: usize) -> i64 {
    table as i64 + 1
}

/// The challenges `α` and `β`.
#[derive(Clone, Copy)]
pub struct Fingerprint {
    pub alpha: Fr,
    pub beta: Fr,
}

impl Fingerprint {
    pub fn draw(transcript: &mut Transcript) -> Self {
        Self { alpha: transcript.challenge("lookup alpha"), beta: transcript.challenge("lookup beta") }
    }

    /// `β, β², …`: the coefficients of a row's key and outputs.
    pub fn coefficients(self) -> impl Iterator<Item = Fr> {
        powers(self.beta)
    }

    /// `1/(α − f)` for the padding's entry, then for every entry of every table.
    pub fn inverses(self, tables: &[Table]) -> Result<Vec<Fr>, Error> {
        let mut values = vec![self.alpha];
        for (index, table) in tables.iter().enumerate() {
            let start = values.len();
            let first = self.alpha - Fr::from(tag(index)) - self.beta * Fr::from(table.keys.start);
            let of_keys = std::iter::successors(Some(first), |value| Some(*value - self.beta));
            values.extend(of_keys.take(table.entries()));
            for (outputs, coefficient) in table.outputs.iter().zip(self.coefficients().skip(1)) {
                // The longest tables have long runs of one output.
                let mut entries = values.iter_mut().skip(start);
                for run in outputs.chunk_by(PartialEq::eq) {
                    let term = coefficient * Fr::from(run.first().copied().unwrap_or(0));
                    entries.by_ref().take(run.len()).for_each(|value| *value -= term);
                }
            }
        }
        if values.contains(&Fr::ZERO) {
            return Err(Error::ZeroDenominator);
        }
        values.par_chunks_mut(8 * MIN_TASK).for_each(batch_inversion);
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn a_table_is_narrow_until_either_end_leaves_64_bits() {
        let end = 1 << 23;
        assert!(Table::range(-end..end - 1).is_narrow_at(40));
        assert!(!Table::range(-end - 1..0).is_narrow_at(40));
        assert!(!Table::range(0..end).is_narrow_at(40));
        let negative = Table::range(-1..0);
        assert_eq!([62, 63, 64].map(|shift| negative.is_narrow_at(shift)), [true, false, false]);
    }
}
