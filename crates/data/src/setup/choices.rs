//! The columns that the user's flags name.

use crate::cell::is_value;
use crate::error::{Error, Result};
use crate::options::{Options, Scale};
use crate::table::{self, Table};
use crate::values::{Content, Reader};
use crate::words::{count, listed, nearest, quoted};

/// No name has more parts between commas.
const MAX_PARTS: usize = 16;

/// What the user said of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Infer,
    Drop,
    Categorical,
    /// Categories, of which no two spellings are merged.
    Exact,
    Numeric,
}

pub(super) fn find(table: &Table, flag: &str, name: &str) -> Result<usize> {
    table::position(name, table.names()).ok_or_else(|| {
        let columns = count(table.columns.len(), "column");
        let hint = match nearest(name, table.names()).filter(|_| !is_value(name)) {
            _ if !table.has_header => {
                format!("the table has no header, so give the position of one of its {columns}")
            }
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => format!("the {columns} are {}", listed(table.names().map(quoted))),
        };
        Error::table(format!("{flag} {} is not a column; {hint}", quoted(name)))
    })
}

/// The columns in a list that was parted at commas. Parts that name no column are joined again, since a name may have
/// commas too.
fn find_all(table: &Table, flag: &str, parts: &[String]) -> Result<Vec<usize>> {
    // For each part: the column that starts there and the part after it, if all the rest then name columns too.
    let mut steps = vec![None; parts.len()];
    let column = |start: usize, end: usize| table::position(&parts[start..end].join(","), table.names());
    let ends = |start: usize| start + 1..=parts.len().min(start + MAX_PARTS);
    for start in (0..parts.len()).rev() {
        let mut open = ends(start).filter(|&end| steps.get(end).is_none_or(Option::is_some));
        let step = open.find_map(|end| Some((column(start, end)?, end)));
        steps[start] = step;
    }
    let (mut columns, mut start) = (Vec::new(), 0);
    while start < parts.len() {
        let longest = || ends(start).rev().find_map(|end| Some((column(start, end)?, end)));
        let (index, end) = match steps[start].or_else(longest) {
            Some(step) => step,
            None => (find(table, flag, &parts[start])?, start + 1),
        };
        columns.push(index);
        start = end;
    }
    Ok(columns)
}

/// What is to be made of each column. `target` is the label.
pub(super) fn choices(reader: &Reader, target: usize, options: &Options) -> Result<Vec<Choice>> {
    let table = reader.table;
    let mut choices = vec![Choice::Infer; table.columns.len()];
    for (flag, names, choice) in [
        ("--categorical", &options.categorical, Choice::Categorical),
        ("--exact", &options.exact, Choice::Exact),
        ("--numeric", &options.numeric, Choice::Numeric),
        ("--drop", &options.drop, Choice::Drop),
    ] {
        for index in find_all(table, flag, names)? {
            let name = quoted(&table.columns[index].name);
            if choice == Choice::Drop && index == target {
                return Err(Error::table(format!("--drop {name} is the label; name another with --label")));
            }
            let before = std::mem::replace(&mut choices[index], choice);
            if ![Choice::Infer, choice].contains(&before) && choice != Choice::Exact {
                let message = format!(
                    "{name} is under two of --drop, --numeric and --categorical or --exact; choose one"
                );
                return Err(Error::table(message));
            }
        }
    }
    // Unscaled numbers are someone's own encoding, in which input i must stay column i.
    let inferred: Vec<_> =
        (0..choices.len()).filter(|&index| index != target && choices[index] == Choice::Infer).collect();
    if options.scale == Scale::None
        && inferred
            .iter()
            .all(|&index| matches!(reader.surveys[index].content(), Content::Numbers | Content::Empty))
    {
        inferred.into_iter().for_each(|index| choices[index] = Choice::Numeric);
    }
    Ok(choices)
}
