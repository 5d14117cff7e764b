//! `.xlsx`. calamine gives the values, formulas, formats and merges, but not what is hidden.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, DataRef, NumberFormat, Reader, Xlsx};
use quick_xml::events::BytesStart;

use super::package::{self, Archive, attribute};
use super::serials::is_number_with_unit;
use super::sheet::{Book, Sheet, damaged, unreadable};
use crate::report::Result;
use crate::table::budget::Budget;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn open<'a>(file: &'a [u8], mut archive: Archive<'a>, budget: &'a Budget) -> Result<Book<'a>> {
    let mut book = Workbook::new(Cursor::new(file)).map_err(|_| unreadable())?;
    let (tabs, paths) = (book.sheets_metadata().to_vec(), sheet_paths(&mut archive).ok_or_else(unreadable)?);
    // Only Excel lists the order of computing. LibreOffice saves the fillers of other writers as it found them.
    let is_computed = package::has(&archive, "xl/calcChain.xml");
    let read = move |name: &str| {
        let path = paths.get(name).ok_or_else(|| damaged("its part is missing"))?;
        let (found, scanned) =
            rayon::join(|| cells(&mut book, name, is_computed, budget), || scan(&mut archive, path));
        let (Sheet { cells, formulas, .. }, (hidden, has_merges)) = (found?, scanned?);
        let merges = if has_merges { book.merge_cells_by_sheet_name(name) } else { Ok(Vec::new()) };
        Ok(Sheet { cells, formulas, merges: merges.map_err(damaged)?, ..hidden })
    };
    Ok((tabs, Box::new(read)))
}

fn cells(book: &mut Workbook, name: &str, is_computed: bool, budget: &Budget) -> Result<Sheet> {
    let (mut sheet, mut reader) = (Sheet::default(), book.worksheet_cells_reader(name).map_err(damaged)?);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let is_stored = cell.value != DataRef::Empty;
        // In this format an empty text is a result, and no filler.
        let is_sure = is_stored && (is_computed || cell.value == DataRef::String(String::new()));
        sheet.formulas.extend(cell.formula.filter(|_| !is_sure).map(|_| cell.pos));
        if is_stored {
            sheet.add(cell.pos, cell.value.into(), budget)?;
        }
    }
    drop(reader);
    restore_numbers(book, name, &mut sheet).map(|()| sheet)
}

/// Turns back the numbers that calamine took for dates. It gives formulas or formats in one pass, but not both.
fn restore_numbers(book: &mut Workbook, name: &str, sheet: &mut Sheet) -> Result<()> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let has_unit = |format: &NumberFormat| is_number_with_unit(&format.format_code);
    let units: Vec<_> =
        reader.styles().iter().map(|style| style.number_format.iter().any(has_unit)).collect();
    if !units.contains(&true) {
        return Ok(());
    }
    let mut styled = std::iter::from_fn(|| reader.next_cell_with_style_id().ok().flatten());
    for cell in &mut sheet.cells {
        if let Data::DateTime(time) = cell.value
            && let Some((_, style)) = styled.find(|(other, _)| other.get_position() == cell.place)
            && units.get(style) == Some(&true)
        {
            cell.value = time.as_f64().into();
        }
    }
    Ok(())
}

/// What a sheet hides, and whether it has merges, which would cost calamine another pass to find out.
fn scan(archive: &mut Archive, path: &str) -> Result<(Sheet, bool)> {
    let (mut sheet, mut has_merges, mut row) = (Sheet::default(), false, 0.0);
    package::walk(package::part(archive, path)?, |element: &BytesStart, _| {
        let number = |name| attribute(element, name)?.trim().parse::<f64>().ok();
        let is_hidden = |size| {
            matches!(attribute(element, "hidden").as_deref(), Some("1" | "true")) || number(size) == Some(0.0)
        };
        match element.local_name().as_ref() {
            "row" => {
                row = number("r").unwrap_or(row + 1.0);
                if is_hidden("ht") {
                    sheet.hidden_rows.add((row - 1.0) as u32..row as u32);
                }
            }
            "col" if is_hidden("width") => {
                let [first, last] = ["min", "max"].map(|name| number(name).unwrap_or(0.0));
                sheet.hidden_columns.add((first - 1.0) as u32..last as u32);
            }
            other => has_merges |= other == "mergeCell",
        }
    })?;
    Ok((sheet, has_merges))
}

/// The path of each sheet's part, by the sheet's name. calamine keeps these to itself.
fn sheet_paths(archive: &mut Archive) -> Option<HashMap<String, String>> {
    let mut pairs = |path: &str, key, value| {
        let mut pairs = HashMap::new();
        let text = |element: &BytesStart, name| attribute(element, name).map(String::from);
        let part = package::part(archive, path).ok()?;
        package::walk(part, |element, _| pairs.extend(text(element, key).zip(text(element, value)))).ok()?;
        Some(pairs)
    };
    let links = pairs("_rels/.rels", "Type", "Target")?;
    let (_, book) = links.iter().find(|(kind, _)| kind.ends_with("/officeDocument"))?;
    let (folder, name) = book.split_at(book.rfind('/').map_or(0, |slash| slash + 1));
    let targets = pairs(&format!("{folder}_rels/{name}.rels"), "Id", "Target")?;
    let path =
        |target: &String| if target.starts_with('/') { target.clone() } else { format!("{folder}{target}") };
    let ids = pairs(book, "name", "id")?.into_iter();
    Some(ids.filter_map(|(name, id)| Some((name, path(targets.get(&id)?)))).collect())
}
