//! Which columns are durations. Parquet has no such type, so pandas and Polars store whole numbers, and give
//! their unit in an Arrow schema: a FlatBuffers message in base 64.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::cursor::Cursor;
use crate::table::moments::{MICROSECOND, MILLISECOND, SECOND};

/// The place of `Duration` among Arrow's types.
const DURATION: u8 = 18;

/// For each of `width` columns, the nanoseconds in its unit if it is a duration.
pub(super) fn duration_units(encoded: &str, width: usize) -> Option<Vec<Option<i128>>> {
    let bytes = BASE64_STANDARD.decode(encoded).ok()?;
    // Its length comes first, behind a marker unless the writer is old.
    let message = Message(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
    let schema = message.follow(message.field(message.follow(0)?, 2)?)?;
    let columns = message.follow(message.field(schema, 1)?)?;
    let unit = |index: usize| {
        let column = message.follow(columns + 4 + 4 * index)?;
        message.at(message.field(column, 2)?).filter(|&kind| kind == [DURATION])?;
        let unit = message.field(message.follow(message.field(column, 3)?)?, 0);
        let [unit] = unit.map_or(Some([1]), |place| message.at(place))?;
        [SECOND, MILLISECOND, MICROSECOND, 1].get(usize::from(unit)).copied()
    };
    (u32::from_le_bytes(message.at(columns)?) as usize == width).then(|| (0..width).map(unit).collect())
}

struct Message<'a>(&'a [u8]);

impl Message<'_> {
    fn at<const N: usize>(&self, place: usize) -> Option<[u8; N]> {
        Cursor(self.0.get(place..)?).array()
    }

    /// Where the offset at `place` points.
    fn follow(&self, place: usize) -> Option<usize> {
        place.checked_add(u32::from_le_bytes(self.at(place)?) as usize)
    }

    /// The place of a table's field, unless it has its default. A table points back to a list of its own
    /// length, the table's, and each field's offset.
    fn field(&self, table: usize, index: usize) -> Option<usize> {
        let list = table.checked_add_signed(-(i32::from_le_bytes(self.at(table)?) as isize))?;
        let entry = |place: usize| self.at(list + place).map(|bytes| usize::from(u16::from_le_bytes(bytes)));
        let (length, place) = (entry(0)?, 4 + 2 * index);
        entry(place).filter(|&offset| place < length && offset > 0).map(|offset| table + offset)
    }
}
