//! Rows that a table holds more than once, as after a join or after oversampling.
//!
//! A split keeps a row and its copies on one side. Otherwise the model would be scored on rows that it was trained on.

use std::collections::{BTreeMap, HashMap};

use super::label::Label;
use crate::encode::Lookup;

/// Repeats are taken for chance if the columns lead one to expect a quarter of them, since columns that depend on each
/// other repeat more than independent ones.
const DEPENDENCE: f64 = 4.0;

/// The first row of each set of equal rows, and the others of that set.
#[derive(Default)]
pub(super) struct Copies(HashMap<usize, Vec<usize>>);

impl Copies {
    /// Among `rows`, which are in order, those with the same label and the same inputs. A column that is left out, such
    /// as an id, does not tell rows apart.
    ///
    /// There are none if the columns allow so few rows that they repeat by nature. New rows will then repeat too.
    pub fn find(rows: &[usize], label: &Label, inputs: &[&Lookup]) -> Self {
        let sets = refined(vec![rows.to_vec()], |row| label.value(row).to_bits());
        let sets = inputs.iter().fold(sets, |sets, input| refined(sets, |row| input.level(row)));
        let twins =
            sets.iter().map(|set| set.len() as f64 * (set.len() - 1) as f64).sum::<f64>() / rows.len() as f64;
        // With a twin to be expected for each row, the table is longer than its columns have room for.
        if sets.is_empty() || expects_twins(rows, inputs, (twins / DEPENDENCE).min(1.0)) {
            return Self::default();
        }
        Self(sets.into_iter().map(|set| (set[0], set[1..].to_vec())).collect())
    }

    /// The number of rows that repeat an earlier one.
    pub fn count(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }

    /// Those of `rows` that repeat no earlier one.
    pub fn firsts(&self, rows: &[usize]) -> Vec<usize> {
        let mut later: Vec<_> = self.0.values().flatten().collect();
        later.sort_unstable();
        rows.iter().copied().filter(|row| later.binary_search(&row).is_err()).collect()
    }

    /// The number of rows that a first row stands for.
    pub fn size(&self, first: usize) -> usize {
        1 + self.0.get(&first).map_or(0, Vec::len)
    }

    /// Whether taking a first row and its copies brings `taken` rows no further from `wanted`.
    pub fn fits(&self, first: usize, taken: usize, wanted: usize) -> bool {
        taken == 0 || taken + self.size(first).div_ceil(2) <= wanted
    }

    /// These first rows and their copies, in order.
    pub fn with_copies(&self, mut firsts: Vec<usize>) -> Vec<usize> {
        firsts.extend(Vec::from_iter(firsts.iter().filter_map(|first| self.0.get(first)).flatten()));
        firsts.sort_unstable();
        firsts
    }

    /// What a message about too few rows must add.
    pub fn caveat(&self) -> &'static str {
        if self.0.is_empty() { "" } else { ", with the copies of a row kept together" }
    }
}

/// Parts each set by a key, and keeps the parts of two rows or more, each in its order.
fn refined<K: Ord>(sets: Vec<Vec<usize>>, key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut parts = Vec::new();
    for mut set in sets {
        set.sort_by_key(|&row| key(row));
        parts.extend(set.chunk_by(|&a, &b| key(a) == key(b)).filter(|part| part.len() > 1).map(Vec::from));
    }
    parts
}

/// Whether a row would have at least this many twins on average, if each column were drawn on its own.
fn expects_twins(rows: &[usize], inputs: &[&Lookup], least: f64) -> bool {
    let mut expected = (rows.len() - 1) as f64;
    inputs.iter().all(|input| {
        let mut counts = BTreeMap::new();
        rows.iter().for_each(|&row| *counts.entry(input.level(row)).or_insert(0.0) += 1.0);
        // The chance that two rows agree in this column.
        expected *=
            counts.values().map(|count| count * count).sum::<f64>() / (rows.len() as f64 * rows.len() as f64);
        expected >= least
    })
}
