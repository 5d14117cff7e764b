//! What each column was taken for, in words.

use std::collections::BTreeMap;

use super::feature::Feature;
use super::{roles, sentinel};
use crate::report::{Error, Notes, Result, listed, printable, quoted, say};
use crate::schema::{Field, Kind, Picture};
use crate::table::Table;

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
    /// One line for all the pixels.
    pub(super) fn of_pictures(picture: &Picture) -> Self {
        let (resized, grey) =
            (picture.resize.map_or("", |_| ", resized"), if picture.grey { ", made grey" } else { "" });
        Self {
            name: "pixels".into(),
            role: format!("pictures of {}{resized}{grey}", picture.shape),
            missing: 0,
        }
    }

    pub(super) fn of(field: &Field, missing: usize) -> Self {
        let role = match &field.kind {
            Kind::Dropped { reason } => format!("left out ({reason})"),
            Kind::Number { unit, .. } if unit.is_empty() => "number".into(),
            Kind::Number { unit, .. } => format!("number ({unit})"),
            Kind::YesNo { .. } => "yes/no".into(),
            Kind::Pixel => "pixel".into(),
            Kind::Date { .. } => "date".into(),
            Kind::Category { categories, .. } if categories.len() == 1 => "1 category".into(),
            Kind::Category { categories, .. } => format!("{} categories", categories.len()),
            Kind::Classes(classes) => format!("label, {} classes", classes.names.len()),
            Kind::Target(_) => "label, a number".into(),
        };
        Self { name: printable(&field.name), role: printable(&role), missing }
    }
}

/// Says what became of the columns, or asks about them.
pub(super) fn report(all: &mut [Feature], table: &Table, notes: &mut Notes) -> Result<Vec<ColumnSummary>> {
    let columns: Vec<_> =
        all.iter().map(|feature| ColumnSummary::of(&feature.field, feature.missing)).collect();
    if all.iter().all(|feature| feature.lookup.is_none()) {
        let fates = listed(columns.iter().map(|column| format!("{}: {}", quoted(&column.name), column.role)));
        let ways =
            "keep one of numbers with --numeric, or turn the words of a text into columns of their own";
        return Err(Error::ask(format!("no column is left to learn from ({fates})"), ways));
    }
    let (mut dropped, mut remarks, mut clipped) =
        (BTreeMap::<_, Vec<_>>::new(), Notes::default(), Vec::new());
    let sentinels = all.iter_mut().flat_map(|feature| feature.sentinels.drain(..));
    sentinel::settle(sentinels.collect(), table, &mut remarks)?;
    for Feature { field, notes, clipped: cells, .. } in all {
        if let Kind::Dropped { reason } = &field.kind {
            dropped.entry(reason.as_str()).or_default().push(quoted(&field.name));
        }
        remarks.0.append(&mut notes.0);
        clipped.extend((*cells > 0).then(|| format!("{cells} in {}", quoted(&field.name))));
    }
    for (reason, names) in dropped {
        let remedy = match reason {
            roles::ON_REQUEST => continue,
            roles::ROW_NUMBER | roles::ID => "; --numeric keeps a column",
            roles::FREE_TEXT => "; to learn from a text, first turn its words into columns of their own",
            _ => "",
        };
        notes.add(say!("left out {} ({})", listed(names), reason).then(remedy));
    }
    notes.add_some(remarks);
    if !clipped.is_empty() {
        notes.add(format!("cut back values far from the rest of their column: {}", listed(clipped)));
    }
    Ok(columns)
}
