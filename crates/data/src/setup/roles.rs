//! Which columns only look like measurements: row numbers, ids, codes, and dates written as numbers.

use super::names::Name;
use super::sample::Sample;
use crate::cell::{Edition, date};
use crate::table::{Column, Table};

/// From here on, a float no longer holds every whole number.
const EXACT: f64 = (1u64 << 53) as f64;

pub(super) const ROW_NUMBER: &str = "row number";
pub(super) const ID: &str = "id";
pub(super) const FREE_TEXT: &str = "id or free text";

pub(super) enum Role {
    Measurement,
    /// Taken for one, though nothing but its name could tell it from an id.
    Doubtful,
    Code,
    Date,
    Dropped(&'static str),
}

/// Whether whole numbers are written with more digits than their values keep.
pub(super) fn is_too_long(column: &Column, sample: &Sample) -> bool {
    let (min, max) = sample.range();
    max.max(-min) >= EXACT && !has_exponents(column)
}

fn has_exponents(column: &Column) -> bool {
    column
        .spellings()
        .any(|text| text.contains(['e', 'E']) && text.starts_with(|c: char| c.is_ascii_digit() || c == '-'))
}

/// What a column of numbers is. `sample` is of all its rows.
pub(super) fn of_numbers(table: &Table, index: usize, values: &[f64], sample: &Sample) -> Role {
    let column = &table.columns[index];
    let name = Name::new(&column.name);
    let ((min, max), size, distinct) = (sample.range(), sample.size, sample.distinct().len());
    if name.is_date() && min >= 20_000.0 && max < 60_000.0 {
        return Role::Date;
    }
    let spellings = values.iter().filter(|value| !value.is_nan()).count();
    if spellings > distinct && 2 * spellings <= size && is_too_long(column, sample) {
        return Role::Code;
    }
    if !sample.is_whole() || min < 0.0 || distinct < 3 {
        return Role::Measurement;
    }
    if sample.distinct().all(|value| date::compact(value, Edition::Second).is_some()) {
        return Role::Date;
    }

    let is_unique = distinct == size && size == column.codes.len();
    let rises = || column.codes.is_sorted_by(|&a, &b| values[a as usize] < values[b as usize]);
    let is_unnamed = !column.is_named || column.name == (index + 1).to_string() || name.is_placeholder();
    let (is_numbering, leads) = (name.is_numbering(), index == 0 && is_unnamed);
    let span = (max - min + 1.0) / size as f64;
    let is_year = min >= 1800.0 && max <= 2100.0;
    // Some rows may have been taken out, or all shuffled; a shuffled column needs a name or a place to tell.
    let counts_rows = || match (is_numbering || leads, rises()) {
        (true, true) => {
            span <= 10.0 && size >= 5 && (is_numbering || min <= 10.0 || (span <= 2.0 && size >= 30))
        }
        (false, true) => (span <= 2.0 && size >= 30) || (span == 1.0 && size >= 5 && min <= 1.0),
        (is_marked, false) => is_marked && span <= 2.0 && size >= 30,
    };
    if is_unique && !is_year && counts_rows() {
        return Role::Dropped(ROW_NUMBER);
    }

    // Amounts are mostly round, and only amounts are written with an exponent.
    let is_scattered = || {
        let round = sample.distinct().filter(|value| value % 10.0 == 0.0).count();
        let is_timestamp = [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (9e8..2.2e9).contains(&(min / unit)));
        size >= 30
            && 5 * distinct >= 4 * size
            && !is_timestamp
            && (2 * round < distinct || max >= EXACT)
            && !has_exponents(column)
    };
    let digits = |value: f64| value.max(1.0).log10().floor();
    let is_even = min >= 1e4 && digits(min) == digits(max);
    let is_long = is_even && min >= 1e7;
    let is_handle = (leads && sample.median() >= 1e5) || (is_long && (is_unnamed || name.is_handle()));
    if (name.is_id() && 10 * distinct >= 9 * size)
        || (is_unique && size >= 30 && is_numbering && min >= 1e3)
        || (is_handle && is_scattered())
    {
        return Role::Dropped(ID);
    }
    // A table that was sampled, or joined from several, keeps the numbers that its rows had.
    let is_index =
        name.is_index() || (index == 0 && table.has_header && (!column.is_named || column.name == "...1"));
    if is_index
        && max < 1e9
        && !is_year
        && size >= 5
        && if is_numbering { is_unique } else { 4 * distinct >= 3 * size || (min == 0.0 && distinct >= 10) }
    {
        return Role::Dropped(ROW_NUMBER);
    }

    let is_padded =
        |text: &str| text.len() >= 4 && text.starts_with('0') && text.bytes().all(|b| b.is_ascii_digit());
    // Amounts in a fixed-width export are padded too, but hardly repeat.
    let is_padded_code = 2 * distinct <= size && column.spellings().any(is_padded);
    if name.is_id() || name.is_code() || is_padded_code || (name.mentions_area() && 2 * distinct <= size) {
        Role::Code
    } else if (is_long || leads || (is_even && is_unnamed)) && is_scattered() {
        Role::Doubtful
    } else {
        Role::Measurement
    }
}

/// Whether numbers all lie where a spreadsheet puts the days from 2009 to 2036.
pub(super) fn could_be_serials(sample: &Sample) -> bool {
    let (min, max) = sample.range();
    min >= 40_000.0 && max <= 50_000.0 && sample.distinct().len() >= 3
}
