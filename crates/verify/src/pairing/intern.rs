//! A sequence as its distinct items, and an index into them for each place.

use std::collections::HashMap;
use std::hash::Hash;

/// The distinct items in order of first use, and each item's index among them.
pub fn intern<T: Copy + Eq + Hash>(items: impl Iterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let mut distinct = Vec::new();
    let mut places = HashMap::new();
    // Images and one-hot columns are mostly runs of zeros, which then need no hashing.
    let mut previous = None;
    let indices = items.map(|item| match previous {
        Some((same, index)) if same == item => index,
        _ => {
            let index = *places.entry(item).or_insert_with(|| {
                distinct.push(item);
                distinct.len() as u32 - 1
            });
            previous = Some((item, index));
            index
        }
    });
    let indices = indices.collect();
    (distinct, indices)
}
