//! A cell's place as a spreadsheet writes it.

use calamine::Dimensions;

/// `AB` for column 27.
pub(super) fn letters(column: u32) -> String {
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

pub(super) fn address((row, column): (u32, u32)) -> String {
    format!("{}{}", letters(column), u64::from(row) + 1)
}

/// From `B2:C10`.
pub(super) fn area(text: &str) -> Option<Dimensions> {
    let place = |text: &str| {
        let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let column = letters.chars().try_fold(0u32, |column, letter| {
            column.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
        });
        Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column?.checked_sub(1)?))
    };
    let (start, end) = text.split_once(':')?;
    Some(Dimensions { start: place(start)?, end: place(end)? })
}
