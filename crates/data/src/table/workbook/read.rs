//! The steps from a workbook's bytes to the text of one sheet.

use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};

use super::address::address;
use super::sheet::{Sheet, Tab, in_sheet, unreadable};
use super::value::Value;
use super::xml::Archive;
use super::{choice, hidden, merges, ods, package, strays, text, xls, xlsb, xlsx};
use crate::cell::Edition;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::table::budget::Budget;
use crate::table::clues::Expected;
use crate::table::position::position;
use crate::words::{Notes, count, listed, quoted};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(in crate::table) fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE)
}

/// A sheet as CSV, and what that text cannot show.
#[derive(Default)]
pub(in crate::table) struct Written {
    pub text: String,
    pub has_uncomputed_formulas: bool,
    /// Whether it stores a number that is not whole.
    pub has_fractions: bool,
}

pub(in crate::table) fn to_csv(
    file: &[u8],
    options: &ReadOptions,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Written> {
    let wanted = options.sheet.as_deref();
    // calamine panics on some damaged files.
    let tabs = panic::catch_unwind(AssertUnwindSafe(|| tabs(file, wanted))).map_err(|_| unreadable())??;
    let Some(Found { name, sheet, strays }) = pick(tabs, wanted, expected, notes)? else {
        return Ok(Written::default());
    };
    if !strays.is_empty() {
        let places = listed(strays.iter().copied().map(address));
        notes.add(format!("left out {} far from the table: {places}", count(strays.len(), "stray cell")));
    }
    let convert = |mut sheet: Sheet| {
        let (budget, doubt) = (Budget::of(file), sheet.formulas.doubt());
        doubt.iter().for_each(|doubt| notes.add(doubt));
        if expected.edition != Edition::First {
            merges::fill(&mut sheet, expected, &budget)?;
        }
        let mut skipped = hidden::settle(&mut sheet, options, expected.is_answered, notes);
        merges::skip_covered(&sheet, &mut skipped.rows);
        let has_fractions = sheet
            .cells
            .iter()
            .any(|cell| matches!(cell.value, Value::Number(number) if number.fract() != 0.0));
        Ok(Written {
            text: text::write(&sheet, &skipped, &budget)?,
            has_uncomputed_formulas: doubt.is_some(),
            has_fractions,
        })
    };
    sheet.and_then(convert).map_err(|error| in_sheet(&name, &error))
}

fn tabs(file: &[u8], wanted: Option<&str>) -> Result<Vec<Tab>> {
    let budget = Budget::of(file);
    if file.starts_with(COMPOUND_FILE) {
        return xls::tabs(file, wanted, &budget);
    }
    let mut archive = Archive::new(Cursor::new(file)).map_err(|_| unreadable())?;
    let tabs = if ods::is_ods(&mut archive) {
        ods::tabs(&mut archive, &budget)
    } else {
        let file = package::with_root(file, &archive).ok_or_else(unreadable)?;
        xlsx::tabs(&file, wanted, &budget).or_else(|| xlsb::tabs(&file, wanted, &budget))
    };
    tabs.ok_or_else(unreadable)
}

/// A sheet in order and without its strays.
struct Found {
    name: String,
    sheet: Result<Sheet>,
    strays: Vec<(u32, u32)>,
}

impl From<Tab> for Found {
    fn from(Tab { name, mut sheet, .. }: Tab) -> Self {
        let strays = sheet.as_mut().map(|sheet| {
            sheet.sort();
            sheet.drop_blank_end();
            strays::remove(sheet)
        });
        Self { strays: strays.unwrap_or_default(), name, sheet }
    }
}

/// `None` if every visible sheet is empty.
fn pick(
    mut tabs: Vec<Tab>,
    wanted: Option<&str>,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Option<Found>> {
    let names = listed(tabs.iter().map(|tab| quoted(&tab.name)));
    if let Some(wanted) = wanted {
        let index = position(wanted, tabs.iter().map(|tab| tab.name.as_str())).ok_or_else(|| {
            Error::table(format!("there is no sheet {}; give --sheet one of {names}", quoted(wanted)))
        })?;
        return Ok(Some(tabs.swap_remove(index).into()));
    }
    tabs.retain(|tab| tab.is_visible && !tab.sheet.as_ref().is_ok_and(|sheet| sheet.cells.is_empty()));
    let mut filled: Vec<Found> = tabs.into_iter().map(Found::from).collect();
    if filled.len() < 2 {
        return Ok(filled.pop());
    }
    let sheets: Vec<_> = filled.iter().map(|found| found.sheet.as_ref().ok()).collect();
    let found = filled.swap_remove(choice::choose(&sheets, expected));
    if let Err(error) = &found.sheet {
        return Err(Error::table(format!(
            "{}; --sheet picks another of {names}",
            in_sheet(&found.name, error)
        )));
    }
    notes.add(format!("read sheet {} of {names}; --sheet picks another", quoted(&found.name)));
    Ok(Some(found))
}
