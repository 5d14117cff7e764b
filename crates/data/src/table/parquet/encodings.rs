//! Whether a page holds the values that it claims. The crate's decoders make room for any count that they read,
//! and index by any length.

use parquet::basic::Encoding;

use super::cursor::Cursor;

/// How many of `rows` are not null. `levels` has a bit for each, in runs of equal bits or of bytes.
pub(super) fn present(levels: &[u8], rows: u64) -> Option<u64> {
    let (mut input, mut left, mut present) = (Cursor(levels), rows, 0);
    while left > 0 {
        let header = input.varint().filter(|header| (2..1 << 32).contains(header))?;
        let length = if header & 1 == 0 { header >> 1 } else { 8 * (header >> 1) }.min(left);
        present += if header & 1 == 0 {
            length * u64::from(input.byte().filter(|&bit| bit <= 1)?)
        } else {
            let bytes = input.take(length.div_ceil(8))?;
            (0..length).map(|index| bit(bytes, index)).sum()
        };
        left -= length;
    }
    Some(present)
}

fn bit(bytes: &[u8], index: u64) -> u64 {
    u64::from(bytes[(index / 8) as usize] >> (index % 8) & 1)
}

/// If `data` holds `count` values, each of `width` bytes or else with a length of its own: the bytes that
/// decoding them will make besides.
pub(super) fn growth(encoding: Encoding, data: &[u8], count: u64, width: Option<u64>) -> Option<u64> {
    let mut input = Cursor(data);
    match (encoding, width) {
        (Encoding::PLAIN | Encoding::BYTE_STREAM_SPLIT, Some(width)) => input.take(count * width).map(|_| 0),
        (Encoding::PLAIN, None) => (0..count).try_fold(0, |_, _| {
            let length = u32::from_le_bytes(input.array()?);
            input.take(length.into()).map(|_| 0)
        }),
        (Encoding::DELTA_BINARY_PACKED, _) => deltas(&mut input, count, |_| Some(())).map(|()| 0),
        (Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY, _) => {
            // Each value starts with so many bytes of the one before.
            let shared = if encoding == Encoding::DELTA_BYTE_ARRAY { lengths(&mut input, count)? } else { 0 };
            let own = lengths(&mut input, count)?;
            input.take(own).map(|_| shared + 8 * count)
        }
        _ => Some(0),
    }
}

/// The sum of `count` lengths.
fn lengths(input: &mut Cursor, count: u64) -> Option<u64> {
    let mut sum = 0;
    deltas(input, count, |length| u64::try_from(length).ok().map(|length| sum += length))?;
    Some(sum)
}

/// Gives the low 32 bits of exactly `count` numbers to `each`. They are a first one and then blocks of steps: the
/// least step, the bits that each part of the block needs, and what each step has over the least.
fn deltas(input: &mut Cursor, count: u64, mut each: impl FnMut(i32) -> Option<()>) -> Option<()> {
    let block = input.varint().filter(|block| (1..1 << 32).contains(block))?;
    let parts = input.varint().filter(|parts| (1..=block).contains(parts))?;
    let mut left = input.varint().filter(|&claimed| claimed == count)?.checked_sub(1)?;
    let mut value = input.zigzag()? as i32;
    each(value)?;
    while left > 0 {
        let least = input.zigzag()? as i32;
        for &bits in input.take(parts)? {
            let (bits, length) = (u64::from(bits), left.min(block / parts));
            if length == 0 {
                break;
            }
            // Some writers do not fill up the last part.
            let whole = (bits * (block / parts) / 8).min(input.0.len() as u64);
            let steps = input.take(whole.max((bits * length).div_ceil(8)))?;
            for index in 0..length {
                let over: u64 =
                    (0..bits.min(32)).map(|place| bit(steps, index * bits + place) << place).sum();
                value = value.wrapping_add(least).wrapping_add(over as i32);
                each(value)?;
            }
            left -= length;
        }
    }
    Some(())
}
