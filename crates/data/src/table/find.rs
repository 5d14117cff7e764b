//! The columns, or the sheet, that an option names.

use super::columns::Table;
use crate::cell::{is_value, name_key};
use crate::report::{Error, Message, Result, count, listed, nearest, quoted, say};

/// No name has more parts between commas.
const MAX_PARTS: usize = 16;

/// The place of `wanted` among `names`: by exact name, else in any letter case, else by position from 1.
pub(super) fn position<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<usize> {
    let (names, key): (Vec<_>, _) = (names.collect(), name_key(wanted));
    let by_number =
        || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let exact = names.iter().position(|&name| name == wanted);
    exact.or_else(|| names.iter().position(|name| name_key(name) == key)).or_else(by_number)
}

pub(crate) fn find(table: &Table, option: &'static str, name: &str) -> Result<usize> {
    position(name, table.names()).ok_or_else(|| {
        let columns = count(table.columns.len(), "column");
        let hint = match nearest(name, table.names()).filter(|_| !is_value(name)) {
            _ if !table.has_header => {
                format!("the table has no header, so give the position of one of its {columns}")
            }
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => format!("the {columns} are {}", listed(table.names().map(quoted))),
        };
        Error::table(say!("{} {} is not a column; {}", Message::option(option), quoted(name), hint))
    })
}

/// The columns in a list that was parted at commas. Parts that name no column are joined again, since a name may have
/// commas too.
pub(crate) fn find_all(table: &Table, option: &'static str, parts: &[String]) -> Result<Vec<usize>> {
    let column = |parts: &[String]| position(&parts.join(","), table.names());
    if let Some(columns) = parts.chunks(1).map(column).collect() {
        return Ok(columns);
    }
    let (mut columns, mut rest) = (Vec::new(), parts);
    while let [first, ..] = rest {
        let longest = (1..=rest.len().min(MAX_PARTS)).rfind(|&length| column(&rest[..length]).is_some());
        let name = longest.map_or(first.clone(), |length| rest[..length].join(","));
        columns.push(find(table, option, &name)?);
        rest = &rest[longest.unwrap_or(1)..];
    }
    Ok(columns)
}
