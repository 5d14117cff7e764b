//! Finds the column or the sheet that the user names.

use crate::cell::name_key;

/// The place of `wanted` among `names`: by exact name, else in any letter case, else by position from 1.
pub(crate) fn position<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<usize> {
    let (names, key): (Vec<_>, _) = (names.collect(), name_key(wanted));
    let by_number =
        || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let exact = names.iter().position(|&name| name == wanted);
    exact.or_else(|| names.iter().position(|name| name_key(name) == key)).or_else(by_number)
}
