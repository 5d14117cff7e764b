//! The distinct values of a text column, each under the spelling that the owner uses most.

use std::collections::BTreeMap;

use crate::cell::key;
use crate::table::Column;

pub(super) struct Level<'a> {
    pub name: &'a str,
    pub count: usize,
    /// Every spelling with its count, `name` included.
    pub spellings: BTreeMap<&'a str, usize>,
}

/// Groups the counted spellings by what `group` makes of a spelling and its code, in the order of the groups.
pub(super) fn grouped<'a, K: Ord>(
    column: &'a Column,
    tally: &[usize],
    group: impl Fn(usize, &str) -> Option<K>,
) -> Vec<Level<'a>> {
    let mut groups: BTreeMap<K, BTreeMap<&str, usize>> = BTreeMap::new();
    for (code, (text, &count)) in
        column.spellings().zip(tally).enumerate().filter(|&(_, (_, &count))| count > 0)
    {
        if let Some(key) = group(code, text) {
            *groups.entry(key).or_default().entry(text).or_default() += count;
        }
    }
    let level = |spellings: BTreeMap<&'a str, usize>| {
        let commonest = spellings.iter().min_by_key(|&(text, &count)| (usize::MAX - count, text.len()));
        Level { name: commonest.map_or("", |(text, _)| text), count: spellings.values().sum(), spellings }
    };
    groups.into_values().map(level).collect()
}

/// The categories of a column, whatever their letter case and spacing.
pub(super) fn categories<'a>(
    column: &'a Column,
    tally: &[usize],
    is_missing: impl Fn(&str) -> bool,
) -> Vec<Level<'a>> {
    grouped(column, tally, |_, text| (!is_missing(text)).then(|| key(text)))
}
