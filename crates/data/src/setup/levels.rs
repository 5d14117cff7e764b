//! The distinct values of a text column, each under the spelling that the owner uses most.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::cell::exact_key;
use crate::report::{Message, count, quoted, say};
use crate::schema::Names;
use crate::table::Column;
use crate::thresholds::{self as limit, FEW_VALUES, ODD_CELLS, exceeds};
use crate::values::Reading;

#[derive(Default)]
pub(super) struct Level<'a> {
    pub name: &'a str,
    pub count: usize,
    /// Every spelling with its count, `name` included.
    pub spellings: BTreeMap<&'a str, usize>,
    pub codes: Vec<usize>,
}

impl<'a> Level<'a> {
    /// Its spellings besides its name.
    pub fn others(&self) -> impl Iterator<Item = &'a str> {
        self.spellings.keys().copied().filter(|&text| text != self.name)
    }
}

/// Groups the counted spellings by what `group` makes of a spelling's code and text, in the order of the groups.
pub(super) fn grouped<'a, K: Ord>(
    column: &'a Column,
    tally: &[usize],
    group: impl Fn(usize, &str) -> Option<K>,
) -> Vec<Level<'a>> {
    let mut groups: BTreeMap<K, Level> = BTreeMap::new();
    for (code, text) in column.spellings().enumerate().filter(|&(code, _)| tally[code] > 0) {
        let Some(level) = group(code, text).map(|key| groups.entry(key).or_default()) else { continue };
        *level.spellings.entry(text).or_default() += tally[code];
        level.count += tally[code];
        level.codes.push(code);
    }
    let name = |level: Level<'a>| {
        let commonest = level.spellings.iter().min_by_key(|&(text, &count)| (Reverse(count), text.len()));
        Level { name: commonest.map_or("", |(text, _)| text), ..level }
    };
    groups.into_values().map(name).collect()
}

/// The categories of a column, whatever their letter case and spacing unless they are `exact`.
pub(super) fn categories<'a>(reading: &Reading<'a>, tally: &[usize], exact: bool) -> Vec<Level<'a>> {
    grouped(reading.column, tally, |code, text| reading.is_filled(code).then(|| Names::key(exact)(text)))
}

/// Says which spellings were taken for one thing.
pub(super) fn note_merged(reading: &mut Reading, levels: &[Level]) {
    let pairs = levels.iter().flat_map(|level| level.others().map(|other| [other, level.name]));
    let merged: Vec<_> = pairs.filter(|[other, name]| exact_key(other) != exact_key(name)).collect();
    if let Some([other, name]) = merged.first().map(|pair| pair.map(quoted)) {
        let (all, exact) =
            (count(merged.len(), "other spelling"), Message::setting("exact", &reading.column.name));
        reading.note(say!("merged {}, such as {} with {}; {} keeps them apart", all, other, name, exact));
    }
}

/// Keeps the categories that are worth an input; none if the column is ids or free text.
pub(super) fn thin_out(levels: &mut Vec<Level>, is_chosen: bool) {
    let (distinct, cells) = (levels.len(), levels.iter().map(|level| level.count).sum::<usize>());
    let are_many = distinct > FEW_VALUES && exceeds(distinct, limit::DISTINCT_CODES, cells);
    if !is_chosen && (are_many || (distinct == cells && cells >= ODD_CELLS)) {
        levels.clear();
    } else if distinct > limit::FEW_CATEGORIES {
        let (least, most) = if is_chosen { limit::CHOSEN_CATEGORIES } else { limit::COMMON_CATEGORIES };
        let mut ranked: Vec<_> = levels.drain(..).filter(|level| level.count >= least).enumerate().collect();
        ranked.sort_by_key(|(_, level)| Reverse(level.count));
        ranked.truncate(most);
        levels.extend(BTreeMap::from_iter(ranked).into_values());
    }
}
