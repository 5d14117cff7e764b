//! Where a table comes from, and which reader its first bytes call for.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use veridl_core::foreign::format_of;

use super::arrow::Frame;
use super::clues::Expected;
use super::columns::Table;
use super::{parquet, text, workbook};
use crate::report::{Error, Notes, Result};

/// A table on its way in. Anything that can be read from is one.
#[non_exhaustive]
pub enum Source<'a> {
    /// The bytes of one file, which may be packed with gzip: delimited text, a workbook or Parquet.
    File(Box<dyn Read + 'a>),
    /// The name and bytes of each Parquet file in a folder, in the order of their rows.
    Parts(Vec<(String, Vec<u8>)>),
    /// Columns in memory.
    Frame(Frame),
}

impl<'a, R: Read + 'a> From<R> for Source<'a> {
    fn from(file: R) -> Self {
        Self::File(Box::new(file))
    }
}

impl Source<'_> {
    /// Reads a table of at least one row.
    pub(crate) fn read(self, expected: &Expected, notes: &mut Notes) -> Result<Table> {
        let no_sheet = || match expected.flags.sheet.is_some() && !expected.flags.sheet_is_borrowed {
            true => Err(Error::table("this is not a workbook, so it has no sheets; leave out --sheet")),
            false => Ok(()),
        };
        let mut of_frame = |frame: Frame| no_sheet().and_then(|()| frame.read(expected, notes));
        let (mut head, mut file) = match self {
            Self::File(file) => text::peek(file, 4096)?,
            Self::Parts(parts) => return of_frame(parquet::read_parts(parts)?),
            Self::Frame(frame) => return of_frame(frame),
        };
        if head.starts_with(b"\x1f\x8b") {
            (head, file) = text::peek(MultiGzDecoder::new(file), 4096)?;
        }
        match format_of(&head) {
            _ if workbook::is_workbook(&head) => workbook::read(whole(file)?, expected, notes),
            _ if parquet::is_parquet(&head) => of_frame(parquet::read(whole(file)?)?),
            Some(format) => Err(text::foreign(format)),
            None => no_sheet().and_then(|()| text::read(file, expected, notes)),
        }
    }
}

fn whole(mut file: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
