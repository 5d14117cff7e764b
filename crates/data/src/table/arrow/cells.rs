//! What each of Arrow's types gives as a cell.

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrowPrimitiveType, downcast_integer_array};
use arrow_schema::{DataType, Field, IntervalUnit, TimeUnit};
use chrono::{Month, NaiveDate, Weekday};
use half::f16;

use crate::table::column::ColumnBuilder;
use crate::table::typed::{Cell, DAY, SECOND};

/// The name of an extension type for Parquet's intervals: months, days and milliseconds, in 4 bytes each.
pub(in crate::table) const INTERVAL: &str = "parquet.interval";
const MILLISECOND: i128 = SECOND / 1000;
/// The mean Gregorian month, which `1 month` is in a text file too.
const MONTH: i128 = 2_629_746 * SECOND;

/// Adds the cell in one row of an array to a column.
pub(super) type Push<'a> = Box<dyn Fn(usize, &mut ColumnBuilder) + Sync + 'a>;

/// `None` if the array's values are no cells. `truths` are the words for no and yes.
pub(super) fn of<'a>(array: &'a dyn Array, field: &'a Field, truths: [&'a str; 2]) -> Option<Push<'a>> {
    let (push, nulls) = (of_valid_rows(array, field, truths)?, array.logical_nulls());
    let Some(nulls) = nulls else { return Some(push) };
    Some(Box::new(move |row, column| match nulls.is_null(row) {
        true => column.push_cell(Cell::Missing),
        false => push(row, column),
    }))
}

fn of_valid_rows<'a>(array: &'a dyn Array, field: &'a Field, truths: [&'a str; 2]) -> Option<Push<'a>> {
    let instant = |unit: i128, is_zoned| counts(array, move |count| Cell::Instant(count * unit, is_zoned));
    let extension = field.extension_type_name();
    Some(match array.data_type() {
        DataType::Null => each(|_| Cell::Missing),
        DataType::Boolean => each(move |row| Cell::Text(truths[usize::from(array.as_boolean().value(row))])),
        DataType::Int64 if extension == Some("pandas.period") => {
            let start = period_start(field.extension_type_metadata()?)?;
            counts(array, move |count| Cell::Instant(start(count), false))
        }
        DataType::Float16 => values::<Float16Type>(array, |half| Cell::Number(shortest(half))),
        // The fewest digits that tell a float32 from its neighbours are those that its CSV file would have.
        DataType::Float32 => {
            digits::<Float32Type>(array, |x| if x.is_nan() { "".into() } else { format!("{x:?}") })
        }
        DataType::Float64 => values::<Float64Type>(array, Cell::Number),
        &DataType::Decimal32(_, scale) => decimals::<Decimal32Type>(array, scale),
        &DataType::Decimal64(_, scale) => decimals::<Decimal64Type>(array, scale),
        &DataType::Decimal128(_, scale) => decimals::<Decimal128Type>(array, scale),
        &DataType::Decimal256(_, scale) => decimals::<Decimal256Type>(array, scale),
        DataType::Date32 => instant(DAY, false),
        DataType::Date64 => instant(MILLISECOND, false),
        DataType::Timestamp(unit, zone) => instant(nanoseconds(unit), zone.is_some()),
        DataType::Time32(unit) | DataType::Time64(unit) | DataType::Duration(unit) => {
            counts(array, |count| Cell::Span(count * nanoseconds(unit)))
        }
        DataType::Interval(IntervalUnit::MonthDayNano) => {
            values::<IntervalMonthDayNanoType>(array, |x| span(x.months, x.days, x.nanoseconds.into()))
        }
        DataType::FixedSizeBinary(12) if extension == Some(INTERVAL) => each(move |row| {
            let (parts, _) = array.as_fixed_size_binary().value(row).as_chunks();
            let [months, days, milliseconds] = [0, 1, 2].map(|part| i32::from_le_bytes(parts[part]));
            span(months, days, i128::from(milliseconds) * MILLISECOND)
        }),
        DataType::FixedSizeBinary(16) if extension == Some("arrow.uuid") => Box::new(move |row, column| {
            let bytes = array.as_fixed_size_binary().value(row);
            let parts = [0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex::encode(&bytes[part]));
            column.push_cell(Cell::Text(&parts.join("-")));
        }),
        DataType::Utf8 => each(move |row| Cell::Text(array.as_string::<i32>().value(row))),
        DataType::LargeUtf8 => each(move |row| Cell::Text(array.as_string::<i64>().value(row))),
        DataType::Utf8View => each(move |row| Cell::Text(array.as_string_view().value(row))),
        DataType::Binary => texts(array.as_binary::<i32>())?,
        DataType::LargeBinary => texts(array.as_binary::<i64>())?,
        DataType::BinaryView => texts(array.as_binary_view())?,
        DataType::FixedSizeBinary(_) => texts(array.as_fixed_size_binary())?,
        DataType::Dictionary(..) => {
            let array = array.as_any_dictionary();
            // Without values every row is null, and the keys cannot be brought into their range.
            let keys = if array.values().is_empty() { Vec::new() } else { array.normalized_keys() };
            let push = of_valid_rows(array.values(), field, truths)?;
            Box::new(move |row, column| push(keys[row], column))
        }
        // Python's objects come as their text, with a mark on those that are numbers.
        DataType::Struct(_) => {
            let part = |name| array.as_struct().column_by_name(name);
            let (texts, is_number) =
                (part("veridl.text")?.as_string_opt::<i64>()?, part("veridl.is_number")?.as_boolean_opt()?);
            each(|row| if is_number.value(row) { Cell::Digits } else { Cell::Text }(texts.value(row)))
        }
        _ => downcast_integer_array!(
            array => each(|row| Cell::Whole(array.value(row).into())),
            _ => return None
        ),
    })
}

fn each<'a>(cell: impl Fn(usize) -> Cell<'a> + Sync + 'a) -> Push<'a> {
    Box::new(move |row, column| column.push_cell(cell(row)))
}

fn values<'a, T: ArrowPrimitiveType>(array: &'a dyn Array, cell: fn(T::Native) -> Cell<'a>) -> Push<'a> {
    let array = array.as_primitive::<T>();
    each(move |row| cell(array.value(row)))
}

/// Every type of date or time is a count of its unit, in 32 or 64 bits.
fn counts<'a>(array: &dyn Array, cell: impl Fn(i128) -> Cell<'a> + Sync + 'a) -> Push<'a> {
    let data = array.to_data();
    match array.data_type().primitive_width() {
        Some(4) => each(move |row| cell(data.buffer::<i32>(0)[row].into())),
        _ => each(move |row| cell(data.buffer::<i64>(0)[row].into())),
    }
}

fn digits<'a, T: ArrowPrimitiveType>(
    array: &'a dyn Array,
    spell: impl Fn(T::Native) -> String + Sync + 'a,
) -> Push<'a> {
    let array = array.as_primitive::<T>();
    Box::new(move |row, column| column.push_cell(Cell::Digits(&spell(array.value(row)))))
}

fn decimals<T: DecimalType>(array: &dyn Array, scale: i8) -> Push<'_> {
    digits::<T>(array, move |value| T::format_decimal(value, u8::MAX, scale))
}

/// Bytes are text if all are UTF-8 without a NUL, since some writers do not mark their strings.
fn texts<'a>(cells: impl IntoIterator<Item = Option<&'a [u8]>>) -> Option<Push<'a>> {
    let texts = cells.into_iter().map(|bytes| str::from_utf8(bytes.unwrap_or_default()).ok());
    let texts: Vec<_> = texts.map(|text| text.filter(|text| !text.contains('\0'))).collect::<Option<_>>()?;
    Some(each(move |row| Cell::Text(texts[row])))
}

fn span(months: i32, days: i32, nanoseconds: i128) -> Cell<'static> {
    Cell::Span(i128::from(months) * MONTH + i128::from(days) * DAY + nanoseconds)
}

fn nanoseconds(unit: &TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => MILLISECOND,
        TimeUnit::Microsecond => 1000,
        TimeUnit::Nanosecond => 1,
    }
}

/// The number of fewest digits that rounds to `half`.
fn shortest(half: f16) -> f64 {
    let exact = half.to_f64();
    let mut rounded = (0..5).filter_map(|places| format!("{exact:.places$e}").parse().ok());
    rounded.find(|&number| f16::from_f64(number) == half).unwrap_or(exact)
}

/// pandas stores a period as a count of periods since the one around the start of 1970.
/// From a period's number to its start, in nanoseconds since 1970. `metadata` is like `{"freq": "Q-MAR"}`.
fn period_start(metadata: &str) -> Option<Box<dyn Fn(i128) -> i128 + Sync>> {
    let metadata: serde_json::Value = serde_json::from_str(metadata).ok()?;
    // A multiple, as in `2M`, makes a period longer and leaves its start where it is.
    let frequency = metadata["freq"].as_str()?.trim_start_matches(char::is_numeric);
    // Behind the dash stands the month that ends the year, or the day that ends the week.
    let (unit, end) = frequency.split_once('-').unwrap_or((frequency, "DEC"));
    let early = end.parse::<Month>().map(|month| 12 - i128::from(month.number_from_month())).ok();
    let last_day = end.parse::<Weekday>().map(|day| i128::from(day.num_days_from_sunday())).ok();
    let every = |length: i128| Box::new(move |count| count * length);
    Some(match (unit, early, last_day) {
        ("Y" | "A", Some(early), _) => Box::new(move |count| month_start(12 * count - early)),
        ("Q", Some(early), _) => Box::new(move |count| month_start(3 * count - early)),
        ("M", ..) => Box::new(month_start),
        ("W", _, Some(last_day)) => Box::new(move |count| (7 * count + last_day - 10) * DAY),
        // Business days come five to a week, and 1970 began three days after a Monday.
        ("B", ..) => Box::new(|count| (count + 2 * (count + 3).div_euclid(5)) * DAY),
        ("D", ..) => every(DAY),
        ("h" | "H", ..) => every(3600 * SECOND),
        ("min" | "T", ..) => every(60 * SECOND),
        ("s" | "S", ..) => every(SECOND),
        ("ms" | "L", ..) => every(1_000_000),
        ("us" | "U", ..) => every(1000),
        ("ns" | "N", ..) => every(1),
        _ => return None,
    })
}

/// The start of the month that is so many after January 1970. One beyond the calendar starts at the end of time.
fn month_start(months: i128) -> i128 {
    let year = i32::try_from(1970 + months.div_euclid(12)).unwrap_or(i32::MAX);
    let first = NaiveDate::from_ymd_opt(year, months.rem_euclid(12) as u32 + 1, 1).unwrap_or(NaiveDate::MAX);
    i128::from(first.to_epoch_days()) * DAY
}
