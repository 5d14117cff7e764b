//! What each column was taken for, in words.

use std::collections::BTreeMap;

use super::roles;
use crate::schema::{Field, Kind};
use crate::words::{Notes, listed, printable, quoted};

/// One line of the table that `setup` ends with. Its text is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// The column's name, or its position if it has none.
    pub name: String,
    /// What it was taken for, such as `number`, `3 categories` or `left out (id)`.
    pub role: String,
    /// Its missing cells in the training rows; for the label, the rows that were left out.
    pub missing: usize,
}

impl ColumnSummary {
    pub(super) fn new(field: &Field, missing: usize) -> Self {
        let role = match &field.kind {
            Kind::Dropped { reason } => format!("left out ({reason})"),
            Kind::Number { unit, .. } if unit.is_empty() => "number".into(),
            Kind::Number { unit, .. } => format!("number ({unit})"),
            Kind::YesNo { .. } => "yes/no".into(),
            Kind::Date { .. } => "date".into(),
            Kind::Category { categories, .. } if categories.len() == 1 => "1 category".into(),
            Kind::Category { categories, .. } => format!("{} categories", categories.len()),
            Kind::Classes { classes, .. } => format!("label, {} classes", classes.len()),
            Kind::Target(_) => "label, a number".into(),
        };
        Self { name: printable(&field.name), role: printable(&role), missing }
    }
}

/// One note for each reason for which columns were left out without the user asking.
pub(super) fn note_dropped(fields: &[Field], notes: &mut Notes) {
    let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for field in fields {
        if let Kind::Dropped { reason } = &field.kind {
            by_reason.entry(reason.as_str()).or_default().push(quoted(&field.name));
        }
    }
    by_reason.remove(super::feature::ON_REQUEST);
    for (reason, names) in by_reason {
        let remedy = match reason {
            roles::ROW_NUMBER | roles::ID => "; --numeric keeps a column",
            roles::FREE_TEXT => "; --categorical or --numeric keeps a column",
            _ => "",
        };
        notes.add(format!("left out {} ({reason}){remedy}", listed(names)));
    }
}
