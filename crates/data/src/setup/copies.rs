//! Rows that a table holds more than once, as after a join or after oversampling.
//!
//! A split keeps a row and its copies on one side. Otherwise the model would be scored on rows that it was trained on.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::label::Label;
use crate::encode::Lookup;
use crate::picture::Pictures;
use crate::report::{Notes, count};

/// A row's twins are taken for chance if the columns lead one to expect a quarter of them, since columns that depend on
/// each other repeat more than independent ones.
const DEPENDENCE: f64 = 4.0;
/// With this many rows for each distinct one, a table is a list of few cases, such as the sales of a dozen products.
const ROWS_PER_CASE: usize = 20;

/// The first row of each set of equal rows, and the others of that set.
#[derive(Default)]
pub(super) struct Copies(HashMap<usize, Vec<usize>>);

impl Copies {
    /// Among `rows`, which are in order, those with the same label and the same inputs. A column that is left out, such
    /// as an id, does not tell rows apart.
    ///
    /// A row that the columns make likely repeats by nature, and will among new rows too, so its twins are no copies.
    /// If that holds for most of the table, there are none at all.
    pub fn find(rows: &[usize], label: &Label, inputs: &[&Lookup]) -> Self {
        let sets = refined(vec![rows.to_vec()], |row| label.value(row).to_bits());
        let sets = inputs.iter().fold(sets, |sets, input| refined(sets, |row| input.level(row)));
        if sets.is_empty() || are_few_cases(rows.len(), &sets) {
            return Self::default();
        }
        let (mut copies, mut natural) = (HashMap::new(), 0);
        for (set, expected) in sets.iter().zip(expected_twins(&sets, rows, inputs)) {
            // With a twin to be expected, the table is longer than its columns have room for.
            if expected >= ((set.len() - 1) as f64 / DEPENDENCE).min(1.0) {
                natural += set.len();
            } else {
                copies.insert(set[0], set[1..].to_vec());
            }
        }
        if 2 * natural > rows.len() { Self::default() } else { Self(copies) }
    }

    /// The pictures with the same label and the same pixels.
    pub fn of_pictures(pictures: &Pictures, label: &Label) -> Self {
        let (rows, hashes) =
            (Vec::from_iter((0..pictures.count).filter(|&row| label.has(row))), pictures.hashes());
        let count = rows.len();
        let sets = refined(vec![rows], |row| (label.value(row).to_bits(), hashes[row]));
        let sets = refined(sets, |row| pictures.bits(row));
        if are_few_cases(count, &sets) {
            return Self::default();
        }
        Self(sets.iter().map(|set| (set[0], set[1..].to_vec())).collect())
    }

    /// Tells the user, if there are any.
    pub fn note(&self, notes: &mut Notes) {
        if let (1.., rows) = (self.count(), count(self.count(), "row")) {
            notes.add(format!(
                "kept the copies of a row on one side of the split: {rows} like an earlier one"
            ));
        }
    }

    /// The number of rows that repeat an earlier one.
    pub fn count(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }

    /// Those of `rows` that repeat no earlier one, in the order that the seed gives all of them. So the copies that are
    /// found have no say in the places of the other rows.
    pub fn shuffled_firsts(&self, rows: &[usize], seed: u64) -> Vec<usize> {
        let later: HashSet<_> = self.0.values().flatten().collect();
        let shuffled = veridl_dnn::shuffled(rows.len(), seed).into_iter().map(|place| rows[place]);
        shuffled.filter(|row| !later.contains(row)).collect()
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
}

fn are_few_cases(rows: usize, sets: &[Vec<usize>]) -> bool {
    rows >= ROWS_PER_CASE * (rows - sets.iter().map(|set| set.len() - 1).sum::<usize>())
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

/// The twins that a row of each set would have on average, if each column were drawn on its own.
fn expected_twins(sets: &[Vec<usize>], rows: &[usize], inputs: &[&Lookup]) -> Vec<f64> {
    let mut expected = vec![(rows.len() - 1) as f64; sets.len()];
    for input in inputs {
        let counts = rows.iter().counts_by(|&row| input.level(row));
        for (expected, set) in expected.iter_mut().zip(sets) {
            *expected *= counts[&input.level(set[0])] as f64 / rows.len() as f64;
        }
        // No further column can raise it to where it counts.
        if expected.iter().all(|&expected| expected < 1.0 / DEPENDENCE) {
            break;
        }
    }
    expected
}
