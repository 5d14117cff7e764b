//! `.xls`. calamine gives the values, formulas and merges, but neither what is hidden nor the formats.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use calamine::{Reader, Xls, XlsError, XlsOptions};
use encoding_rs::{UTF_16LE, WINDOWS_1252};

use super::formulas::is_saved_by;
use super::serials::is_number_with_unit;
use super::sheet::{Book, HELD_BYTES, Sheet, damaged, filled, too_large, unreadable};
use crate::report::Result;
use crate::table::budget::Budget;

/// The kinds of record.
const END: u32 = 0x0a;
const COLUMNS: u32 = 0x7d;
const SHEET: u32 = 0x85;
const ROW: u32 = 0x208;
const FORMAT: u32 = 0x41e;
const BEGIN: u32 = 0x809;

pub(super) fn open<'a>(file: &[u8], budget: &'a Budget) -> Result<Book<'a>> {
    let (mended, stream) = mend_formats(file).map_err(|_| unreadable())?;
    // calamine lays out the whole rectangle of every sheet.
    let mut options = XlsOptions::default();
    options.max_cells = usize::try_from(budget.left() / HELD_BYTES).unwrap_or(usize::MAX);
    let mut book = Xls::new_with_options(mended, options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => too_large(budget),
        _ => unreadable(),
    })?;
    let is_computed = is_saved_by("Excel", book.workbook_properties());
    let tabs = book.sheets_metadata().to_vec();
    let read = move |name: &str| {
        let index = book.sheets_metadata().iter().take_while(|tab| tab.name != name).count();
        let (.., data) = records(&stream, 0).filter(|each| each.0 == SHEET).nth(index).unwrap_or_default();
        let mut sheet = scan(&stream, (word(data, 0) | word(data, 2) << 16) as usize);
        sheet.merges = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let (values, formulas) = (book.worksheet_range(name), book.worksheet_formula(name).map_err(damaged)?);
        sheet.formulas.extend(filled(&formulas).map(|(place, _)| place).filter(|_| !is_computed));
        filled(&values.map_err(damaged)?)
            .try_for_each(|(place, value)| sheet.add(place, value.clone(), budget))?;
        Ok(sheet)
    };
    Ok((tabs, Box::new(read)))
}

/// A copy of the file whose numbers with a unit calamine does not take for dates, and the file's stream of records.
fn mend_formats(file: &[u8]) -> std::io::Result<(Cursor<Vec<u8>>, Vec<u8>)> {
    let (mut copy, mut bytes) = (cfb::CompoundFile::open(Cursor::new(file.to_vec()))?, Vec::new());
    let mut stream = copy.open_stream("Workbook").or_else(|_| copy.open_stream("Book"))?;
    stream.read_to_end(&mut bytes)?;
    // Since Excel 97, which is version 0x600, a text's length has two bytes, and a third says if it is UTF-16.
    let start = if word(&bytes, 4) == 0x600 { 5 } else { 3 };
    for (_, place, data) in records(&bytes, 0).filter(|(kind, _, data)| *kind == FORMAT && data.len() > start)
    {
        let encoding = if start == 5 && data[4] & 1 != 0 { UTF_16LE } else { WINDOWS_1252 };
        if is_number_with_unit(&encoding.decode_without_bom_handling(&data[start..]).0) {
            // calamine reads a format only as far as its first semicolon.
            stream.seek(SeekFrom::Start((place + start) as u64))?;
            stream.write_all(b";\0")?;
        }
    }
    stream.flush()?;
    Ok((copy.into_inner(), bytes))
}

/// What the sheet whose records begin at `start` hides.
fn scan(stream: &[u8], start: usize) -> Sheet {
    let mut sheet = Sheet::default();
    for (kind, _, data) in records(stream, start) {
        let field = |place| word(data, place);
        match kind {
            ROW if field(12) & 0x20 != 0 => sheet.hidden_rows.add(field(0)..field(0) + 1),
            COLUMNS if field(8) & 1 != 0 || field(4) == 0 => sheet.hidden_columns.add(field(0)..field(2) + 1),
            _ => {}
        }
    }
    sheet
}

/// The 16 bits at a place, or 0.
fn word(data: &[u8], place: usize) -> u32 {
    data.get(place..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u16::from_le_bytes(bytes).into())
}

/// The kind, the data's place and the data of each record of the workbook or of a sheet, as far as its first chart.
fn records(stream: &[u8], mut end: usize) -> impl Iterator<Item = (u32, usize, &[u8])> {
    let all = std::iter::from_fn(move || {
        let (kind, place) = (word(stream.get(end..)?, 0), end + 4);
        end = place + word(stream, end + 2) as usize;
        Some((kind, place, stream.get(place..end)?))
    });
    all.skip(1).take_while(|&(kind, ..)| kind != END && kind != BEGIN)
}
