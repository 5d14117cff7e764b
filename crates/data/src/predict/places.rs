//! Where the columns of a schema are in another table.

use std::collections::HashMap;

use crate::cell::name_key;
use crate::report::{Error, Notes, Result, count, listed, nearest, quoted, say};
use crate::schema::{Field, Kind, Schema};
use crate::table::Table;

/// For each of the schema's `fields`, its place in the table. Only the label and dropped columns may have none.
pub(super) fn places(
    schema: &Schema,
    fields: &[Field],
    table: &mut Table,
    notes: &mut Notes,
) -> Result<Vec<Option<usize>>> {
    if !table.has_header {
        table.trim_to(fields.len());
        return if schema.has_unnamed_pixels() {
            of_unnamed_pixels(fields, table, &[])
        } else {
            by_position(fields, table)
        };
    }
    let places = by_name(fields, table);
    let absent = fields.iter().zip(&places).filter(|(it, place)| it.kind.inputs() > 0 && place.is_none());
    let absent: Vec<_> = absent.collect();
    let Some((first, _)) = absent.first() else { return Ok(places) };
    if schema.has_unnamed_pixels() {
        return of_unnamed_pixels(fields, table, &places);
    } else if !schema.0.has_header && places.iter().all(Option::is_none) {
        notes.add("the model was set up on a table without a header, so the columns are taken by position");
        return by_position(fields, table);
    }
    let spare =
        table.names().enumerate().filter(|(index, _)| !places.contains(&Some(*index))).map(|(_, name)| name);
    let hint = match nearest(&first.name, spare) {
        _ if places.iter().all(Option::is_none) => {
            "check that this is the right table; --no-header takes columns by position".into()
        }
        Some(near) => say!("add it, or rename {} if that is meant", quoted(near)),
        None => "add it; with empty cells it needs --anyway".into(),
    };
    let names = listed(absent.iter().map(|(field, _)| quoted(&field.name)));
    let what =
        if absent.len() == 1 { format!("the column {names} is") } else { format!("the columns {names} are") };
    Err(Error::table(say!("{} missing; {}", what, hint)))
}

/// Exact names first, so that `a` and `A` each find their own.
fn by_name(fields: &[Field], table: &Table) -> Vec<Option<usize>> {
    let mut places = vec![None; fields.len()];
    let mut is_taken = vec![false; table.columns.len()];
    let without_gaps = |name: &str| name_key(name).replace([' ', '_', '-', '.'], "");
    for form in [str::to_owned, name_key, without_gaps] {
        let mut free = HashMap::new();
        for (index, name) in table.names().enumerate().filter(|&(index, _)| !is_taken[index]) {
            free.entry(form(name)).or_insert(index);
        }
        for (field, place) in fields.iter().zip(&mut places).filter(|(_, place)| place.is_none()) {
            *place = free.remove(&form(&field.name));
            place.iter().for_each(|&index| is_taken[index] = true);
        }
    }
    places
}

/// All columns, all but the label, or only those that the model uses.
fn by_position(fields: &[Field], table: &Table) -> Result<Vec<Option<usize>>> {
    let layouts: [fn(&Kind) -> bool; 3] = [|_| true, |kind| kind.outputs() == 0, |kind| kind.inputs() > 0];
    let width = table.columns.len();
    let fits =
        |is_there: &fn(&Kind) -> bool| fields.iter().filter(|field| is_there(&field.kind)).count() == width;
    let Some(is_there) = layouts.into_iter().find(fits) else {
        let (found, all, inputs) = (count(width, "column"), fields.len(), fields.len() - 1);
        let then = format!("the model was set up on {all} ({inputs} without the label)");
        let trouble = format!("there are {found} and no names to match them by, but {then}");
        return Err(Error::at(table.lines[0], format!("{trouble}; keep that order, or add a header")));
    };
    let mut indices = 0..;
    Ok(fields.iter().map(|field| if is_there(&field.kind) { indices.next() } else { None }).collect())
}

/// Pixels that came in no table have no names to go by, so they are all the columns but the label, in order.
fn of_unnamed_pixels(fields: &[Field], table: &Table, named: &[Option<usize>]) -> Result<Vec<Option<usize>>> {
    let (label, pixels) = (named.first().copied().flatten(), fields.len() - 1);
    let others = Vec::from_iter((0..table.columns.len()).map(Some).filter(|&place| place != label));
    if others.len() != pixels {
        let trouble = format!(
            "the model takes {pixels} pixels, and the table has {}",
            count(table.columns.len(), "column")
        );
        return Err(Error::table(format!(
            "{trouble}; give only the pixels, and any label under the name {}",
            quoted(&fields[0].name)
        )));
    }
    Ok([label].into_iter().chain(others).collect())
}
