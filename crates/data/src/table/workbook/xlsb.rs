//! `.xlsb`, Excel's binary twin of `.xlsx`. calamine gives the values and merges, but not what is hidden.

use std::io::{BufRead, Cursor, Read};

use calamine::{Reader, SheetType, Xlsb};

use super::package::{self, Archive};
use super::sheet::{Book, Sheet, damaged, unreadable};
use crate::report::Result;
use crate::table::budget::Budget;

/// The kinds of record.
const ROW: u32 = 0;
const FORMULAS: std::ops::Range<u32> = 8..12;
const COLUMNS: u32 = 60;

pub(super) fn open<'a>(file: &'a [u8], mut archive: Archive<'a>, budget: &'a Budget) -> Result<Book<'a>> {
    let mut book = Xlsb::new(Cursor::new(file)).map_err(|_| unreadable())?;
    let (tabs, is_computed) = (book.sheets_metadata().to_vec(), package::has(&archive, "xl/calcChain.bin"));
    let read = move |name: &str| {
        // The parts are numbered in the order of the sheets.
        let before = book.sheets_metadata().iter().take_while(|tab| tab.name != name);
        let number = before.filter(|tab| tab.typ == SheetType::WorkSheet).count() + 1;
        let path = format!("xl/worksheets/sheet{number}.bin");
        let scan = || package::part(&mut archive, &path).map(|part| scan(part, is_computed));
        let (sheet, merges) = rayon::join(scan, || book.merge_cells_by_sheet_name(name));
        let mut sheet = Sheet { merges: merges.map_err(damaged)?, ..sheet.unwrap_or_default() };
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            sheet.add(cell.get_position(), cell.get_value().clone().into(), budget)?;
        }
        Ok(sheet)
    };
    Ok((tabs, Box::new(read)))
}

/// What a sheet hides, and where its formulas are, which would cost calamine another pass. It reports any damage.
fn scan(mut part: impl BufRead, is_computed: bool) -> Sheet {
    let (mut sheet, mut data, mut row) = (Sheet::default(), Vec::new(), 0);
    while let Some((kind, length)) = number(&mut part).zip(number(&mut part))
        && part.by_ref().take(length.into()).read_to_end(&mut data).is_ok()
    {
        let field =
            |index| data.as_chunks().0.get(index).map_or(0, |&bytes: &[u8; 4]| u32::from_le_bytes(bytes));
        let has_flag = |place, flag: u8| data.get(place).is_some_and(|flags: &u8| flags & flag != 0);
        row = if kind == ROW { field(0) } else { row };
        match kind {
            ROW if has_flag(11, 0x10) => sheet.hidden_rows.add(row..row.saturating_add(1)),
            COLUMNS if has_flag(16, 1) => sheet.hidden_columns.add(field(0)..field(1).saturating_add(1)),
            _ if FORMULAS.contains(&kind) && !is_computed => sheet.formulas.push((row, field(0))),
            _ => {}
        }
        data.clear();
    }
    sheet
}

/// A record's kind or length has seven bits to a byte, and the eighth says whether another byte follows.
fn number(part: &mut impl BufRead) -> Option<u32> {
    let mut value = 0;
    [0, 7, 14, 21].into_iter().zip(part.bytes().map_while(|byte| byte.ok())).find_map(|(shift, byte)| {
        value |= u32::from(byte & 0x7f) << shift;
        (byte < 0x80).then_some(value)
    })
}
