//! Inputs that are the label in other words. A model learns to copy them, scores well, and is of no use.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;
use veridl_dnn::Labels;

use crate::encode::Lookup;
use crate::report::{Message, Notes, listed, quoted, say};

/// Fewer rows agree by chance.
const MIN_ROWS: usize = 20;
/// A column must pass on this many rows before all are looked at.
const SAMPLE_ROWS: usize = 256;
/// A prime above any number of rows, whose multiples visit them all out of step with any pattern.
const STRIDE: u64 = 2_654_435_761;

/// Whether each level stands for one label: going by the level makes at most a twentieth of the mistakes that one
/// answer for all would, but for `slack`. `pairs` are a level and a label.
fn names_labels(pairs: impl Iterator<Item = (i32, i32)>, labels: usize, slack: usize) -> bool {
    let (mut levels, mut all) = (BTreeMap::new(), BTreeMap::new());
    for (level, label) in pairs {
        *levels.entry(level).or_insert_with(BTreeMap::new).entry(label).or_insert(0) += 1;
        *all.entry(label).or_insert(0) += 1;
        if levels.len() > 2 * labels + 1 {
            return false;
        }
    }
    let commonest = |labels: &BTreeMap<i32, usize>| labels.values().copied().max().unwrap_or(0);
    let rows: usize = all.values().sum();
    let (mistakes, otherwise) =
        (rows - levels.values().map(commonest).sum::<usize>(), rows - commonest(&all));
    let is_no_chance = rows >= MIN_ROWS.max(2 * levels.len()) && otherwise >= 3;
    (slack > 0 || is_no_chance) && 20 * mistakes.saturating_sub(slack) <= otherwise
}

/// Whether levels that are in the order of their labels only rise or only fall, as other units or a logarithm do.
fn follows_labels(mut pairs: Vec<(i32, i32)>) -> bool {
    pairs.dedup_by_key(|&mut (_, label)| label);
    let steps = || pairs.windows(2).map(|pair| pair[1].0.cmp(&pair[0].0));
    let (rises, falls) =
        (steps().filter(|step| step.is_gt()).count(), steps().filter(|step| step.is_lt()).count());
    let (with, against) = (rises.max(falls), rises.min(falls));
    with >= MIN_ROWS && 4 * with >= steps().count() && 20 * against <= with
}

/// `inputs` are the columns' names and encodings, and `labels` are those of the table's `rows`.
pub(super) fn note(inputs: &[(&str, &Lookup)], rows: &[usize], labels: &Labels, notes: &mut Notes) {
    if inputs.len() < 2 || rows.len() < MIN_ROWS {
        return;
    }
    let scattered =
        (0..rows.len().min(SAMPLE_ROWS) as u64).map(|it| (it * STRIDE % rows.len() as u64) as usize);
    let sample = scattered.sorted_by_key(|&place| labels.get(place)).collect_vec();
    let distinct = (0..rows.len()).map(|place| labels.get(place)).sorted_unstable().dedup().count();

    let is_copy = |lookup: &Lookup| {
        let pair = |place: usize| Some((lookup.level(rows[place])?, labels.get(place)));
        let some: Vec<_> = sample.iter().copied().filter_map(pair).collect();
        let can_repeat = 2 * distinct <= rows.len();
        (matches!(labels, Labels::Values(_)) && follows_labels(some.clone()))
            || (can_repeat
                && names_labels(some.into_iter(), distinct, 4)
                && names_labels((0..rows.len()).filter_map(pair), distinct, 0))
    };
    let copies: Vec<_> =
        inputs.par_iter().filter(|(_, lookup)| is_copy(lookup)).map(|&(name, _)| name).collect();
    if let Some(first) = copies.first() {
        let (names, drop) = (listed(copies.iter().map(|name| quoted(name))), Message::setting("drop", first));
        let harm =
            "if that is a copy of the label, or is not known when predicting, the score will be a false one";
        notes.add(say!("the label can be read off {} alone; {}: say {}", names, harm, drop));
    }
}
