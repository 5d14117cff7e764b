//! The columns that the user's flags name.

use crate::options::{Options, Scale};
use crate::report::{Error, Result, quoted, say};
use crate::table::find_all;
use crate::values::{Content, Reader};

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

impl Choice {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Categorical | Self::Exact)
    }
}

/// What is to be made of each column. `target` is the label.
pub(super) fn choices(reader: &Reader, target: usize, options: &Options) -> Result<Vec<Choice>> {
    let table = reader.table;
    let mut choices = vec![Choice::Infer; table.columns.len()];
    for (option, names, choice) in [
        ("categorical", &options.categorical, Choice::Categorical),
        ("exact", &options.exact, Choice::Exact),
        ("numeric", &options.numeric, Choice::Numeric),
        ("drop", &options.drop, Choice::Drop),
    ] {
        for index in find_all(table, option, names)? {
            let name = quoted(&table.columns[index].name);
            if choice == Choice::Drop && index == target {
                return Err(Error::table(say!("--drop {} is the label; name another with --label", name)));
            }
            let before = std::mem::replace(&mut choices[index], choice);
            if ![Choice::Infer, choice].contains(&before) && choice != Choice::Exact {
                return Err(Error::table(say!(
                    "{} is under two of --drop, --numeric and --categorical or --exact; choose one",
                    name
                )));
            }
        }
    }
    // Unscaled numbers are someone's own encoding, in which input i must stay column i.
    let inferred =
        Vec::from_iter((0..choices.len()).filter(|&it| it != target && choices[it] == Choice::Infer));
    let has_numbers =
        |&index: &usize| matches!(reader.surveys[index].content(), Content::Numbers | Content::Empty);
    if options.scale == Scale::None && inferred.iter().all(has_numbers) {
        inferred.into_iter().for_each(|index| choices[index] = Choice::Numeric);
    }
    Ok(choices)
}
