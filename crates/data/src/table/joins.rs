//! The headers that stand among the rows where files were joined end to end.

use std::collections::HashSet;

use super::clues::Expected;
use super::column::Column;
use crate::cell::{is_value, key, name_key};

/// Rows that hold the columns' names.
#[derive(Default)]
pub(super) struct Joins {
    /// In order, with the footnotes and titles of one cell that stand right before them.
    pub repeated: Vec<usize>,
    /// The first that has them in another order.
    pub reordered: Option<usize>,
}

/// The columns still have the names that the header gave them. Names that are numbers could equally be a row, and so
/// could words that their columns have in other rows too.
pub(super) fn find(columns: &[Column], expected: &Expected) -> Joins {
    let is_word = |text: &str| !text.is_empty() && !is_value(text);
    let words: Vec<_> = columns.iter().filter(|column| is_word(&column.name)).collect();
    let Some(probe) = words.first() else { return Joins::default() };
    let exact: HashSet<_> = words.iter().map(|column| column.name.as_str()).collect();
    let is_name: Vec<_> = probe
        .spellings()
        .map(|text| text.eq_ignore_ascii_case(&probe.name) || exact.contains(text))
        .collect();
    if !is_name.contains(&true) {
        return Joins::default();
    }

    let names: Vec<_> = words.iter().map(|column| name_key(&column.name)).collect();
    let all: HashSet<_> = names.iter().collect();
    let (mut repeated, mut reordered) = (Vec::new(), Vec::new());
    for row in (0..probe.codes.len()).filter(|&row| is_name[probe.codes[row] as usize]) {
        let (cells, mut seen) = (|| words.iter().map(|column| name_key(column.cell(row))), HashSet::new());
        if cells().eq(names.iter().cloned()) {
            repeated.push(row);
        } else if words.len() > 1 && cells().all(|cell| all.contains(&cell) && seen.insert(cell)) {
            reordered.push(row);
        }
    }
    // How many cells of the first of some rows occur in no other row.
    let novelties = |rows: &[usize]| {
        let is_novel = |column: &&&Column, text: &str| {
            let same = column.spellings().zip(&column.counts).filter(|&(other, _)| other == text);
            let here = rows.iter().filter(|&&row| column.cell(row) == text).count();
            same.map(|(_, cells)| cells).sum::<usize>() == here && !expected.categories.contains(&key(text))
        };
        rows.first()
            .map_or(0, |&row| words.iter().filter(|column| is_novel(column, column.cell(row))).count())
    };
    if 3 * novelties(&repeated) < words.len() {
        repeated.clear();
    }
    let is_remark = |&row: &usize| {
        let (text, mut others) = (columns[0].cell(row), columns.iter().skip(1));
        columns.len() > 1
            && text.contains(' ')
            && !is_value(text)
            && others.all(|column| column.cell(row).is_empty())
    };
    let remarks: Vec<_> = repeated.iter().flat_map(|&row| (0..row).rev().take_while(is_remark)).collect();
    repeated.extend(remarks);
    repeated.sort_unstable();
    repeated.dedup();
    Joins { repeated, reordered: reordered.first().copied().filter(|_| novelties(&reordered) == words.len()) }
}
