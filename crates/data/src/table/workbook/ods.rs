//! `.ods`. calamine tells neither what is merged nor what is hidden, and lays out every repeat of every sheet
//! before it can be asked, so the XML is read here.

use std::collections::HashSet;
use std::io::Read;

use calamine::Dimensions;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::sheet::{Sheet, Tab, damaged};
use super::value::Value;
use super::xml::{self, Archive, attribute, has, parsed};
use crate::error::Result;
use crate::table::budget::Budget;

const MEDIA_TYPE: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";
/// A longer run of spaces in a cell is cut to this.
const MAX_SPACES: usize = 256;

pub(super) fn is_ods(archive: &mut Archive) -> bool {
    let mut start = [0; MEDIA_TYPE.len()];
    archive.by_name("mimetype").is_ok_and(|mut part| part.read_exact(&mut start).is_ok())
        && start == MEDIA_TYPE
}

/// `None` if the content is not XML to its end, as when it has a password.
pub(super) fn tabs(archive: &mut Archive, budget: &Budget) -> Option<Vec<Tab>> {
    let mut content = Content::default();
    let mut visit = |event: Event| {
        content.read(event, budget);
        Ok(())
    };
    xml::walk(archive, "content.xml", &mut visit).ok()?;
    (content.open.is_none() && !content.tabs.is_empty()).then_some(content.tabs)
}

#[derive(Default)]
struct Content {
    tabs: Vec<Tab>,
    style: String,
    hiding_styles: HashSet<String>,
    open: Option<(Tab, Grid)>,
    /// How deep the reading is in a comment or a drawing, whose text and tables are not the sheet's.
    aside: usize,
}

impl Content {
    fn read(&mut self, event: Event, budget: &Budget) {
        match &event {
            Event::Start(element) if self.aside > 0 || is_aside(element) => self.aside += 1,
            Event::End(_) if self.aside > 0 => self.aside -= 1,
            _ if self.aside > 0 => {}
            Event::Start(element) if self.open.is_none() => self.start(element),
            Event::End(element) if element.name().as_ref() == "table:table" => {
                self.tabs.extend(self.open.take().map(|(tab, _)| tab));
            }
            _ => {
                if let Some((tab, grid)) = &mut self.open
                    && let Ok(sheet) = &mut tab.sheet
                    && let Err(error) = grid.read(&event, sheet, budget)
                {
                    tab.sheet = Err(error);
                }
            }
        }
    }

    fn start(&mut self, element: &BytesStart) {
        let named = |name| attribute(element, name).unwrap_or_default().into_owned();
        match element.name().as_ref() {
            "style:style" => self.style = named("style:name"),
            "style:table-properties" if has(element, "table:display", &["false"]) => {
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            "table:table" => {
                let is_visible = !self.hiding_styles.contains(&named("table:style-name"));
                let tab = Tab { name: named("table:name"), is_visible, sheet: Ok(Sheet::default()) };
                self.open = Some((tab, Grid::default()));
            }
            _ => {}
        }
    }
}

fn is_aside(element: &BytesStart) -> bool {
    let name = element.name();
    matches!(name.as_ref(), "office:annotation" | "table:dde-links") || name.as_ref().starts_with("draw:")
}

/// The place reached in one sheet.
#[derive(Default)]
struct Grid {
    described_columns: u32,
    rows: std::ops::Range<u32>,
    columns: std::ops::Range<u32>,
    /// The runs of equal cells in the open row.
    runs: Vec<(std::ops::Range<u32>, Value)>,
    value: Option<Value>,
    is_formula: bool,
    /// The open cell's paragraphs, if they are its value.
    text: Option<String>,
}

impl Grid {
    fn read(&mut self, event: &Event, sheet: &mut Sheet, budget: &Budget) -> Result<()> {
        match event {
            Event::Start(element) => self.start(element, sheet)?,
            Event::Text(text) => self.write(&text.xml10_content()),
            Event::CData(text) => self.write(&text.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(letter) => self.write(letter.encode_utf8(&mut [0; 4])),
                None => self.write(resolve_predefined_entity(name).unwrap_or_default()),
            },
            Event::End(element) => match element.name().as_ref() {
                "text:p" => self.write("\n"),
                "table:table-cell" | "table:covered-table-cell" => self.end_cell(sheet),
                "table:table-row" => self.end_row(sheet, budget)?,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, more: &str) {
        self.text.iter_mut().for_each(|text| *text += more);
    }

    fn start(&mut self, element: &BytesStart, sheet: &mut Sheet) -> Result<()> {
        let after = |start: u32, name| start..start.saturating_add(parsed(element, name).unwrap_or(1).max(1));
        let is_hidden = || has(element, "table:visibility", &["collapse", "filter"]);
        match element.name().as_ref() {
            "table:table-column" => {
                let columns = after(self.described_columns, "table:number-columns-repeated");
                self.described_columns = columns.end;
                sheet.hidden_columns.extend(is_hidden().then_some(columns));
            }
            "table:table-row" => {
                (self.rows, self.columns) = (after(self.rows.end, "table:number-rows-repeated"), 0..0);
                sheet.hidden_rows.extend(is_hidden().then(|| self.rows.clone()));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.columns = after(self.columns.end, "table:number-columns-repeated");
                let start = (self.rows.start, self.columns.start);
                let [rows, columns] = [
                    after(start.0, "table:number-rows-spanned"),
                    after(start.1, "table:number-columns-spanned"),
                ];
                if let Some(end) = rows.last().zip(columns.last()).filter(|&end| end != start) {
                    sheet.merges.push(Dimensions { start, end });
                }
                self.value = value(element)?;
                self.is_formula = attribute(element, "table:formula").is_some();
                self.text = (self.value.is_none() && has(element, "office:value-type", &["string"]))
                    .then(String::new);
            }
            "text:s" => self.write(&" ".repeat(parsed(element, "text:c").unwrap_or(1).min(MAX_SPACES))),
            "text:tab" => self.write("\t"),
            "text:line-break" => self.write("\n"),
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self, sheet: &mut Sheet) {
        let mut value = self.value.take().or(self.text.take().map(|text| Value::Text(text.trim().into())));
        if self.is_formula {
            value = Some(sheet.formulas.add((self.rows.start, self.columns.start), value));
        }
        self.runs
            .extend(value.filter(|_| !self.columns.is_empty()).map(|value| (self.columns.clone(), value)));
    }

    fn end_row(&mut self, sheet: &mut Sheet, budget: &Budget) -> Result<()> {
        let runs = std::mem::take(&mut self.runs);
        let row_bytes: u128 =
            runs.iter().map(|(run, value)| run.len() as u128 * u128::from(value.bytes())).sum();
        if row_bytes * self.rows.len() as u128 > budget.left().into() {
            return Err(budget.exceeded());
        }
        for row in self.rows.clone().take_while(|_| !runs.is_empty()) {
            for (run, value) in &runs {
                run.clone().try_for_each(|column| sheet.add((row, column), value.clone(), budget))?;
            }
        }
        Ok(())
    }
}

/// What a cell's attributes say that it holds.
fn value(cell: &BytesStart) -> Result<Option<Value>> {
    let given = |name| attribute(cell, name);
    Ok(if has(cell, "calcext:value-type", &["error"]) || has(cell, "office:value-type", &["error"]) {
        Some(Value::Unknown)
    } else if let Some(number) = given("office:value") {
        Some(Value::Number(number.trim().parse().map_err(damaged)?))
    } else if let Some(time) = given("office:time-value") {
        Some(days(&time).map_or_else(|| Value::Text(time.into()), Value::Duration))
    } else if let Some(truth) = given("office:boolean-value") {
        Some(Value::Truth(truth.eq_ignore_ascii_case("true")))
    } else {
        given("office:date-value")
            .or_else(|| given("office:string-value"))
            .map(|text| Value::Text(text.into()))
    })
}

/// From ISO 8601, such as `-P1DT02H30M05.25S`.
fn days(duration: &str) -> Option<f64> {
    let (sign, rest) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let rest = rest.strip_prefix('P')?;
    let (date, time) = rest.split_once('T').unwrap_or((rest, ""));
    let seconds = |part: &str, units: &[(char, f64)]| {
        let term = |term: &str| {
            units
                .iter()
                .find_map(|&(letter, size)| Some(term.strip_suffix(letter)?.parse::<f64>().ok()? * size))
        };
        part.split_inclusive(char::is_alphabetic).map(term).sum::<Option<f64>>()
    };
    let total =
        seconds(date, &[('D', 86_400.0)])? + seconds(time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])?;
    Some(sign * total / 86_400.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_have_a_sign_days_and_fractions() {
        let seconds = |text| days(text).map(|days| (days * 86_400e3).round() / 1e3);
        assert_eq!(seconds("PT36H01M02.25S"), Some(129_662.25));
        assert_eq!(seconds("-P1DT30M"), Some(-88_200.0));
        assert_eq!([seconds("P1M"), seconds("PT1"), seconds("10:30")], [None; 3]);
    }
}
