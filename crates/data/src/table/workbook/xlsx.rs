//! `.xlsx`. calamine gives the values; what is hidden, merged or a formula takes a walk through the sheet's XML.

use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::address::area;
use super::package;
use super::sheet::{Sheet, Tab, damaged, listed_tabs};
use super::value::Value;
use super::xml::{self, Archive, attribute, has, parsed};
use crate::error::Result;
use crate::table::budget::Budget;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// `None` if the file is not of this format.
pub(super) fn tabs(file: &[u8], wanted: Option<&str>, budget: &Budget) -> Option<Vec<Tab>> {
    let (mut book, mut archive) = (Book::new(Cursor::new(file)).ok()?, Archive::new(Cursor::new(file)).ok()?);
    let (mut paths, sheets) = (package::sheet_paths(&mut archive).ok()?, book.sheets_metadata().to_vec());
    Some(listed_tabs(&sheets, wanted, |name| {
        let path = paths.remove(name).ok_or_else(|| damaged("its part is missing"))?;
        read(&mut book, name, marks(&mut archive, &path)?, budget)
    }))
}

fn read(
    book: &mut Book,
    name: &str,
    (mut sheet, formulas): (Sheet, Vec<bool>),
    budget: &Budget,
) -> Result<Sheet> {
    sheet.counts_from_1904 = book.has_1904_epoch();
    let (mut reader, mut formulas) =
        (book.worksheet_cells_reader(name).map_err(damaged)?, formulas.into_iter());
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let mut value = match cell.get_value() {
            DataRef::DateTime(time) if reader.styles().get(style).is_some_and(has_unit) => {
                Some(Value::Number(time.as_f64()))
            }
            data => Value::of(data),
        };
        if formulas.next() == Some(true) {
            value = Some(sheet.formulas.add(cell.get_position(), value));
        }
        value.map_or(Ok(()), |value| sheet.add(cell.get_position(), value, budget))?;
    }
    Ok(sheet)
}

/// Whether a format is like `0.0 kg` or `#,##0 EUR`, whose letters calamine takes for those of a year or an era.
fn has_unit(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let outside_brackets = format.format_code.split(['[', ']']).step_by(2);
        outside_brackets
            .flat_map(str::chars)
            .find(|c| c.is_alphabetic() || "0#".contains(*c))
            .is_some_and(|c| !c.is_alphabetic())
    })
}

/// A sheet without cells, and for each cell's element whether it has a formula.
fn marks(archive: &mut Archive, path: &str) -> Result<(Sheet, Vec<bool>)> {
    let (mut sheet, mut formulas, mut row, mut is_in_cell) = (Sheet::default(), Vec::new(), 0u32, false);
    xml::walk(archive, path, &mut |event| {
        match event {
            Event::Start(element) => match element.local_name().as_ref() {
                "c" => {
                    formulas.push(false);
                    is_in_cell = true;
                }
                "f" => formulas.last_mut().into_iter().for_each(|last| *last |= is_in_cell),
                "row" => {
                    row = parsed(&element, "r").unwrap_or(row.saturating_add(1));
                    sheet.hidden_rows.extend(is_hidden(&element, "ht").then(|| row.saturating_sub(1)..row));
                }
                "col" if is_hidden(&element, "width") => {
                    let span = parsed::<u32>(&element, "min").zip(parsed(&element, "max"));
                    sheet.hidden_columns.extend(span.map(|(first, last)| first.saturating_sub(1)..last));
                }
                "mergeCell" => sheet.merges.extend(attribute(&element, "ref").and_then(|text| area(&text))),
                _ => {}
            },
            Event::End(element) if element.local_name().as_ref() == "c" => is_in_cell = false,
            _ => {}
        }
        Ok(())
    })?;
    Ok((sheet, formulas))
}

fn is_hidden(element: &BytesStart, size: &str) -> bool {
    has(element, "hidden", &["1", "true"]) || parsed(element, size) == Some(0.0)
}
