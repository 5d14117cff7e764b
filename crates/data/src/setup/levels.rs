//! The distinct values of a text column, each under the spelling that the owner uses most.

use std::collections::BTreeMap;

use crate::cell::{Missing, exact_key};
use crate::schema::Names;
use crate::table::Column;
use crate::words::{Notes, count, quoted};

/// Up to this many categories, even one that occurs once gets an input.
const FEW_CATEGORIES: usize = 64;
/// Among more, a category needs this many rows…
const MIN_ROWS: usize = 5;
/// …and a place among this many of the commonest.
const MAX_CATEGORIES: usize = 256;
/// The same under `--categorical`, where no category is too rare.
const MAX_CHOSEN_CATEGORIES: usize = 4096;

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

/// The categories of a column, whatever their letter case and spacing unless they are `exact`.
pub(super) fn categories<'a>(
    column: &'a Column,
    tally: &[usize],
    exact: bool,
    missing: &Missing,
) -> Vec<Level<'a>> {
    grouped(column, tally, |_, text| (!missing.has(text)).then(|| Names::key(exact)(text)))
}

impl<'a> Level<'a> {
    /// Its spellings besides its name.
    pub fn others(&self) -> impl Iterator<Item = &'a str> {
        self.spellings.keys().copied().filter(|&text| text != self.name)
    }
}

/// Says which spellings were taken for one thing.
pub(super) fn note_merged(column: &Column, levels: &[Level], notes: &mut Notes) {
    let name = quoted(&column.name);
    let differs = |(other, level): &(&str, &str)| exact_key(other) != exact_key(level);
    let merged =
        || levels.iter().flat_map(|level| level.others().map(|other| (other, level.name))).filter(differs);
    if let Some((other, level)) = merged().next() {
        let examples = merged().filter(|&(_, into)| into == level).take(3).skip(1);
        let more: String = examples.map(|(other, _)| format!(" and {}", quoted(other))).collect();
        notes.add(format!(
            "column {name}: merged {}, such as {}{more} with {}; --exact {name} keeps them apart",
            count(merged().count(), "other spelling"),
            quoted(other),
            quoted(level),
        ));
    }
}

/// Says if a word for a missing cell looks like the levels: NA is Namibia among codes, and Na is sodium among symbols.
pub(super) fn note_lookalike(column: &Column, levels: &[Level], missing: &Missing, notes: &mut Notes) {
    let is_alike = |word: &str, level: &Level| match word {
        "NA" => {
            level.name.len() <= 5
                && level.name.len() > 1
                && level.name.bytes().all(|b| b.is_ascii_uppercase())
        }
        _ => level.name.starts_with(char::is_uppercase) && level.name.len() <= word.len() + 3,
    };
    let could_be_level = |word: &&str| {
        ["NA", "Na", "Nan", "Null"].contains(word)
            && missing.has(word)
            && !missing.is_added(word)
            && 2 * levels.iter().filter(|level| is_alike(word, level)).count() >= levels.len()
    };
    if let Some(word) = column.spellings().find(could_be_level) {
        notes.add(format!(
            "column {}: took \"{word}\" for a missing cell; if it is a value, say --not-missing {word}",
            quoted(&column.name)
        ));
    }
}

/// Keeps the categories that are worth an input; none if the column is ids or free text.
pub(super) fn thin_out(levels: &mut Vec<Level>, is_chosen: bool) {
    let (distinct, cells) = (levels.len(), levels.iter().map(|level| level.count).sum::<usize>());
    let is_free = (distinct == cells && cells >= 4) || (distinct > 20 && 2 * distinct > cells);
    if is_free && !is_chosen {
        levels.clear();
    } else if distinct > FEW_CATEGORIES {
        let (least, most) = if is_chosen { (1, MAX_CHOSEN_CATEGORIES) } else { (MIN_ROWS, MAX_CATEGORIES) };
        let mut order: Vec<_> = (0..distinct).filter(|&index| levels[index].count >= least).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(levels[index].count));
        order.truncate(most);
        order.sort_unstable();
        let mut indices = 0..;
        levels.retain(|_| indices.next().is_some_and(|index| order.binary_search(&index).is_ok()));
    }
}
