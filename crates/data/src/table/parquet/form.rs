//! What a column's values mean, and the text that a CSV file would have for each.

use std::fmt::{Debug, Write};

use half::f16;
use num_bigint::BigInt;
use parquet::basic::{ConvertedType as Converted, LogicalType as Logical, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use super::values::Value;
use crate::table::moments::{self, DAY, MICROSECOND, MILLISECOND};

/// Arrow's widest decimal has 76 digits in 32 bytes.
const MAX_DECIMAL_DIGITS: i32 = 76;
const MAX_DECIMAL_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Signed whole numbers, floats, or true and false.
    Plain,
    /// Of so many bits.
    Unsigned(u32),
    Half,
    /// With so many places.
    Decimal(usize),
    /// A time since 1970, in units of so many nanoseconds.
    Instant(i128),
    /// A time of day or a duration, likewise.
    Clock(i128),
    Text,
    Uuid,
}

/// The choices in which writers of CSV differ.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// No and yes.
    pub truths: [&'static str; 2],
    pub has_decimal_comma: bool,
}

impl Form {
    /// `None` if the values have no text. `duration` is the unit that Arrow gives the column.
    pub fn of(column: &ColumnDescriptor, duration: Option<i128>) -> Option<Self> {
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => MILLISECOND,
            TimeUnit::MICROS => MICROSECOND,
            TimeUnit::NANOS => 1,
        };
        // The older annotation is filled in from the newer wherever it can say the same.
        Some(match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
            (_, _, Type::INT96) => Self::Instant(1),
            (Some(Logical::Timestamp(stamp)), ..) => Self::Instant(nanoseconds(&stamp.unit)),
            (Some(Logical::Time(time)), ..) => Self::Clock(nanoseconds(&time.unit)),
            (Some(Logical::Float16), ..) => Self::Half,
            (Some(Logical::Uuid), ..) => Self::Uuid,
            (_, Converted::UTF8 | Converted::ENUM | Converted::JSON, _) => Self::Text,
            (_, Converted::DECIMAL, _) if column.type_precision() > MAX_DECIMAL_DIGITS => return None,
            (_, Converted::DECIMAL, _) => Self::Decimal(usize::try_from(column.type_scale()).ok()?),
            (_, Converted::DATE, _) => Self::Instant(DAY),
            (_, Converted::TIMESTAMP_MILLIS, _) => Self::Instant(MILLISECOND),
            (_, Converted::TIMESTAMP_MICROS, _) => Self::Instant(MICROSECOND),
            (_, Converted::TIME_MILLIS, _) => Self::Clock(MILLISECOND),
            (_, Converted::TIME_MICROS, _) => Self::Clock(MICROSECOND),
            (_, Converted::UINT_8 | Converted::UINT_16 | Converted::UINT_32, _) => Self::Unsigned(32),
            (_, Converted::UINT_64, _) => Self::Unsigned(64),
            (_, _, Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => return None,
            (_, _, Type::INT64) => duration.map_or(Self::Plain, Self::Clock),
            _ => Self::Plain,
        })
    }

    /// Writes to `text`, which is empty. `None` if the value cannot be of this form.
    pub fn spell(self, value: Value, style: Style, text: &mut String) -> Option<()> {
        match (self, value) {
            (_, Value::Null) => {}
            (_, Value::Truth(truth)) => *text += style.truths[usize::from(truth)],
            (_, Value::Single(number)) => float(number, text)?,
            (_, Value::Double(number)) => float(number, text)?,
            (Self::Plain, Value::Whole(number)) => *text += itoa::Buffer::new().format(number as i64),
            (Self::Unsigned(bits), Value::Whole(number)) => {
                *text += itoa::Buffer::new().format(number as u64 & u64::MAX >> (64 - bits));
            }
            (Self::Half, Value::Bytes(&[low, high])) => {
                float(shortest(f16::from_le_bytes([low, high])), text)?
            }
            (Self::Decimal(places), Value::Whole(number)) => decimal(&number.to_string(), places, text)?,
            (Self::Decimal(places), Value::Bytes(bytes)) if bytes.len() <= MAX_DECIMAL_BYTES => {
                decimal(&BigInt::from_signed_bytes_be(bytes).to_string(), places, text)?;
            }
            // The word is reported with its line, like any other among dates.
            (Self::Instant(unit), Value::Whole(count)) => {
                *text += moments::instant(count * unit).as_deref().unwrap_or("out of range");
            }
            (Self::Clock(unit), Value::Whole(count)) => *text += &moments::clock(count * unit),
            (Self::Text, Value::Bytes(bytes)) => *text += str::from_utf8(bytes).ok()?,
            (Self::Uuid, Value::Bytes(bytes)) if bytes.len() == 16 => {
                *text += &[0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex::encode(&bytes[part])).join("-");
            }
            _ => return None,
        }
        if style.has_decimal_comma && matches!(self, Self::Plain | Self::Half | Self::Decimal(_)) {
            *text = text.replace('.', ",");
        }
        Some(())
    }
}

/// The fewest digits that tell the number from its neighbours of the same width, as Python writes them.
fn float(number: impl Debug, text: &mut String) -> Option<()> {
    write!(text, "{number:?}").ok()?;
    if text == "NaN" {
        text.clear();
    } else if let Some((digits, exponent)) = text.split_once('e') {
        *text = format!("{digits}e{:+03}", exponent.parse::<i32>().ok()?);
    }
    Some(())
}

/// The number of fewest digits that rounds to `half`.
fn shortest(half: f16) -> f64 {
    let exact = half.to_f64();
    let mut rounded = (0..5).filter_map(|places| format!("{exact:.places$e}").parse().ok());
    rounded.find(|&number| f16::from_f64(number) == half).unwrap_or(exact)
}

fn decimal(whole: &str, places: usize, text: &mut String) -> Option<()> {
    let (sign, digits) = whole.split_at(usize::from(whole.starts_with('-')));
    write!(text, "{sign}{digits:0>width$}", width = places + 1).ok()?;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(form: Form, value: Value) -> Option<String> {
        let (style, mut text) =
            (Style { truths: ["false", "true"], has_decimal_comma: false }, String::new());
        form.spell(value, style, &mut text).map(|()| text)
    }

    #[test]
    fn values_are_spelled_as_in_a_csv_file() {
        let uuid: Vec<u8> = (0..16).collect();
        for (form, value, text) in [
            (Form::Plain, Value::Single(0.1), "0.1"),
            (Form::Plain, Value::Double(3.0), "3.0"),
            (Form::Plain, Value::Double(-1.5e-7), "-1.5e-07"),
            (Form::Plain, Value::Double(1e16), "1e+16"),
            (Form::Plain, Value::Double(f64::NAN), ""),
            (Form::Half, Value::Bytes(&f16::from_f64(0.1).to_le_bytes()), "0.1"),
            (Form::Unsigned(32), Value::Whole(-1), "4294967295"),
            (Form::Unsigned(64), Value::Whole(-1), "18446744073709551615"),
            (Form::Decimal(3), Value::Whole(-5), "-0.005"),
            (Form::Decimal(0), Value::Bytes(&[0xff, 0]), "-256"),
            (Form::Instant(DAY), Value::Whole(-200_000), "1422-06-03"),
            (Form::Instant(DAY), Value::Whole(i32::MAX.into()), "out of range"),
            (Form::Instant(MICROSECOND), Value::Whole(1_500_000), "1970-01-01T00:00:01.5"),
            (Form::Clock(MILLISECOND), Value::Whole(-90_000_010), "-25:00:00.01"),
            (Form::Uuid, Value::Bytes(&uuid), "00010203-0405-0607-0809-0a0b0c0d0e0f"),
        ] {
            assert_eq!(spelled(form, value).as_deref(), Some(text));
        }
    }

    #[test]
    fn a_value_that_cannot_be_of_its_form_has_no_text() {
        for (form, bytes) in [(Form::Text, &[0xff][..]), (Form::Uuid, &[0]), (Form::Decimal(2), &[1; 33])] {
            assert_eq!(spelled(form, Value::Bytes(bytes)), None);
        }
    }
}
