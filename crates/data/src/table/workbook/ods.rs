//! `.ods`. calamine gives the values and formulas, but neither what is merged nor what is hidden. It also lays out
//! every repeat of every sheet before it can be asked anything, so those are counted first.

use std::io::Cursor;
use std::mem::take;
use std::ops::Range;

use calamine::{Data, Dimensions, Ods, Reader};
use quick_xml::events::BytesStart;

use super::formulas::is_saved_by;
use super::package::{self, Archive, attribute};
use super::sheet::{Book, HELD_BYTES, Sheet, damaged, filled, too_large, unreadable};
use crate::report::Result;
use crate::table::budget::Budget;

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn open<'a>(file: &'a [u8], mut archive: Archive, budget: &'a Budget) -> Result<Book<'a>> {
    let (mut scans, mut bytes, most) = (Vec::<Scan>::new(), 0.0, budget.left() as f64);
    let visit = |element: &BytesStart, text: usize| {
        if let Some(scan) = scans.last_mut().filter(|_| bytes <= most) {
            bytes += scan.copies * text as f64 + scan.visit(element);
        }
        if element.name().as_ref() == "table:table" {
            let name = attribute(element, "name").unwrap_or_default().into();
            scans.push(Scan { name, ..Scan::default() });
        }
    };
    package::walk(package::part(&mut archive, CONTENT)?, visit).map_err(|_| unreadable())?;
    if bytes > most {
        return Err(too_large(budget));
    }
    let mut book = Ods::new(Cursor::new(file)).map_err(|_| unreadable())?;
    // LibreOffice stores no value for a formula that gives an empty text.
    let omits_empty_texts = is_saved_by("Office", book.workbook_properties());
    let tabs = book.sheets_metadata().to_vec();
    let read = move |name: &str| {
        let mut sheet =
            take(&mut scans.iter_mut().rfind(|scan| scan.name == name).ok_or_else(unreadable)?.sheet);
        end_at_the_next(&mut sheet.merges);
        let values = book.worksheet_range(name).map_err(damaged)?;
        filled(&values).try_for_each(|(place, value)| sheet.add(place, value.clone(), budget))?;
        let has_value = |place: &_| values.get_value(*place).is_some_and(|value| *value != Data::Empty);
        let formulas = book.worksheet_formula(name).map_err(damaged)?;
        sheet.formulas.extend(filled(&formulas).map(|(place, _)| place));
        sheet.formulas.retain(|place| has_value(place) || !omits_empty_texts);
        Ok(sheet)
    };
    Ok((tabs, Box::new(read)))
}

/// A sheet without its cells, and the place reached in it.
#[derive(Default)]
struct Scan {
    name: String,
    sheet: Sheet,
    described_columns: Range<u32>,
    rows: Range<u32>,
    columns: Range<u32>,
    /// The rows and the columns up to the last filled cell.
    extent: (f64, f64),
    /// How often the open cell is repeated, if it is filled.
    copies: f64,
}

impl Scan {
    /// Gives the bytes that the element will take in memory, as a float, which no repeat can overflow.
    fn visit(&mut self, element: &BytesStart) -> f64 {
        let given = |name| attribute(element, name).unwrap_or_default();
        let (places, hidden) = match element.name().as_ref() {
            "table:table-column" => {
                self.described_columns = run(self.described_columns.end, &given("number-columns-repeated"));
                (&self.described_columns, &mut self.sheet.hidden_columns)
            }
            "table:table-row" => {
                (self.rows, self.columns) = (run(self.rows.end, &given("number-rows-repeated")), 0..0);
                (&self.rows, &mut self.sheet.hidden_rows)
            }
            "table:table-cell" | "table:covered-table-cell" => return self.visit_cell(element),
            "text:s" => return self.copies * run(0, &given("c")).len() as f64,
            _ => return 0.0,
        };
        if !matches!(&*given("visibility"), "collapse" | "filter") {
            return 0.0;
        }
        hidden.add(places.clone());
        places.len() as f64
    }

    /// calamine holds each row as far as its last run of cells, and then the rectangle around the filled ones.
    fn visit_cell(&mut self, element: &BytesStart) -> f64 {
        let (start, before) = ((self.rows.start, self.columns.end), self.extent.0 * self.extent.1);
        let (mut end, mut content, last_run) = (start, 0, self.columns.len() as f64);
        self.columns = start.1..start.1.saturating_add(1);
        for each in element.attributes().with_checks(false).map_while(|each| each.ok()) {
            match each.key.as_ref() {
                "table:number-columns-repeated" => self.columns = run(start.1, &each.value),
                "table:number-rows-spanned" => end.0 = run(start.0, &each.value).end - 1,
                "table:number-columns-spanned" => end.1 = run(start.1, &each.value).end - 1,
                key if key.starts_with("office:") || key == "table:formula" => {
                    content += each.value.len() + 1
                }
                _ => {}
            }
        }
        self.sheet.merges.extend((end != start).then_some(Dimensions { start, end }));
        self.copies = 0.0;
        if content > 0 {
            self.copies = self.rows.len() as f64 * self.columns.len() as f64;
            self.extent = (self.rows.end.into(), self.extent.1.max(self.columns.end.into()));
        }
        (last_run + self.extent.0 * self.extent.1 - before) * HELD_BYTES as f64 + self.copies * content as f64
    }
}

/// The places that something takes up from `start` on, given its count of repeats.
fn run(start: u32, count: &str) -> Range<u32> {
    start..start.saturating_add(count.trim().parse::<f64>().map_or(1, |count| count.max(1.0) as u32))
}

/// pandas writes the row that a merge ends on where its height belongs, so that it runs into the next merge.
fn end_at_the_next(merges: &mut [Dimensions]) {
    merges.sort_by_key(|area| (area.start.1, area.start.0));
    for index in 1..merges.len() {
        let (next, area) = (merges[index].start, &mut merges[index - 1]);
        if next.1 == area.start.1 && next.0 > area.start.0 {
            area.end.0 = area.end.0.min(next.0 - 1);
        }
    }
}
