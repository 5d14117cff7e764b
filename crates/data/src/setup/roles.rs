//! Which columns only look like measurements: row numbers, ids, codes, and dates written as numbers.

use std::ops::Range;

use super::sample::Sample;
use crate::cell::{Edition, date, is_listed};
use crate::report::{Message, say};
use crate::table::{Column, Table};
use crate::thresholds::{self as limit, DISTINCT_CODES, ROWS_TO_COUNT, ROWS_TO_TELL_IDS, YEARS, exceeds};

/// From here on, a float no longer holds every whole number.
const EXACT: f64 = (1u64 << 53) as f64;

/// The reasons for leaving out a column.
pub(super) const ON_REQUEST: &str = "by --drop";
pub(super) const ROW_NUMBER: &str = "row number";
pub(super) const ID: &str = "id";
pub(super) const FREE_TEXT: &str = "id or free text";

pub(super) enum Role {
    Measurement,
    /// Taken for one, though only its name could tell it from something else. It holds the note that says so.
    Doubtful(Message),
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

/// What a column of numbers is, judged on all its rows.
pub(super) fn of_numbers(table: &Table, index: usize, values: &[f64]) -> Role {
    let column = &table.columns[index];
    let (name, sample) = (Name::new(&column.name), &Sample::of(values, &column.counts));
    let ((min, max), size, distinct) = (sample.range(), sample.size, sample.distinct().len());
    let lie_in = |range: Range<f64>| range.contains(&min) && range.contains(&max);
    if name.is_date() && lie_in(limit::SERIAL_DATES) {
        return Role::Date;
    }
    let spellings = values.iter().filter(|value| !value.is_nan()).count();
    if spellings > distinct && !exceeds(spellings, DISTINCT_CODES, size) && is_too_long(column, sample) {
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
    let step = (max - min + 1.0) / size as f64;
    let is_year = lie_in(YEARS);
    let (is_dense, is_long_enough) =
        (step <= limit::ROW_NUMBER_STEP && size >= ROWS_TO_TELL_IDS, size >= ROWS_TO_COUNT);
    // Some rows may have been taken out, or all shuffled; a shuffled column needs a name or a place to tell.
    let counts_rows = || match (is_numbering || leads, rises()) {
        (true, true) => {
            is_dense
                || (step <= limit::NAMED_ROW_NUMBER_STEP
                    && (is_numbering || min <= limit::NAMED_ROW_NUMBER_STEP))
        }
        (false, true) => is_dense || (step == 1.0 && min <= 1.0),
        (is_marked, false) => is_marked && is_dense,
    };
    if is_unique && is_long_enough && !is_year && counts_rows() {
        return Role::Dropped(ROW_NUMBER);
    }

    // Amounts are mostly round, and only amounts are written with an exponent.
    let hardly_repeats = distinct as f64 >= limit::DISTINCT_HANDLES * size as f64;
    let is_scattered = || {
        let round = sample.distinct().filter(|value| value % 10.0 == 0.0).count();
        let is_timestamp = [1.0, 1e3, 1e6, 1e9].iter().any(|unit| limit::TIMESTAMPS.contains(&(min / unit)));
        let are_odd = 2 * round < distinct || max >= EXACT;
        size >= ROWS_TO_TELL_IDS && hardly_repeats && !is_timestamp && are_odd && !has_exponents(column)
    };
    let digits = |value: f64| value.max(1.0).log10() as u32 + 1;
    let [if_numbering, if_unnamed, if_leading, anywhere] = limit::ID_DIGITS;
    let is_even = digits(min) >= if_unnamed && digits(min) == digits(max);
    let is_long = is_even && digits(min) >= anywhere;
    let is_handle =
        (leads && digits(sample.median()) >= if_leading) || (is_long && (is_unnamed || name.is_handle()));
    if (name.is_id() && distinct as f64 >= limit::DISTINCT_IDS * size as f64)
        || (is_unique && size >= ROWS_TO_TELL_IDS && is_numbering && digits(min) >= if_numbering)
        || (is_handle && is_scattered())
    {
        return Role::Dropped(ID);
    }
    // A table that was sampled, or joined from several, keeps the numbers that its rows had.
    let is_index =
        name.is_index() || (index == 0 && table.has_header && (!column.is_named || column.name == "...1"));
    let has_row_numbers = if is_numbering {
        is_unique
    } else {
        hardly_repeats || (min == 0.0 && distinct >= 2 * ROWS_TO_COUNT)
    };
    if is_index && has_row_numbers && is_long_enough && !is_year && max < limit::TIMESTAMPS.start {
        return Role::Dropped(ROW_NUMBER);
    }

    let is_padded =
        |text: &str| text.len() >= 4 && text.starts_with('0') && text.bytes().all(|b| b.is_ascii_digit());
    // Amounts in a fixed-width export are padded too, but hardly repeat.
    let repeats = !exceeds(distinct, DISTINCT_CODES, size);
    if name.is_id()
        || name.is_code()
        || (repeats && (name.mentions_area() || column.spellings().any(is_padded)))
    {
        Role::Code
    } else if (is_long || leads || (is_even && is_unnamed)) && is_scattered() {
        Role::Doubtful(say!("if they are ids, say {}", Message::setting("drop", &column.name)))
    } else if lie_in(limit::RECENT_SERIALS) {
        Role::Doubtful("if they are a spreadsheet's serial dates, put \"date\" in its name".into())
    } else {
        Role::Measurement
    }
}

/// They make a number an amount, whatever else the name has: `lines_of_code`, `postal_cost`, `price index`.
const AMOUNTS: &str = "of per amount average avg charge cost count days distance fee fees length lines mean \
                       population price rate score size sum total value weight";
const POSTCODES: &str = "zip zipcode postcode postalcode plz";
/// Numbers that someone is reached or known by.
const HANDLES: &str = "account barcode card ean fax gtin iban imei isbn mobile msisdn passport phone ref ssn tel \
                       telephone upc";
/// With `id` glued on they are ids, as `acid` and `paid` are not.
const OWNERS: &str = "customer user client patient passenger order row record product item employee account";

/// The words of a column's name, in lower case. Each list that they are looked up in has spaces between its words.
struct Name(Vec<String>);

impl Name {
    /// Parts `CustomerID` as it does `customer_id`.
    fn new(name: &str) -> Self {
        let pairs = std::iter::once(' ').chain(name.chars()).zip(name.chars());
        let gap = |before: char, c: char| (before.is_lowercase() && c.is_uppercase()).then_some(' ');
        let spaced: String = pairs.flat_map(|(before, c)| gap(before, c).into_iter().chain([c])).collect();
        let words = spaced.split(|c: char| !c.is_alphanumeric() && c != '#').filter(|word| !word.is_empty());
        Self(words.map(str::to_lowercase).collect())
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_listed(list, word))
    }

    fn ends_in(&self, list: &str) -> bool {
        self.0.last().is_some_and(|word| is_listed(list, word))
    }

    fn is_date(&self) -> bool {
        self.has("date datetime timestamp dob birthdate datum fecha")
    }

    /// As pandas, Polars, Spark and R call a table's row numbers when they write them and read them back.
    fn is_index(&self) -> bool {
        let name = self.0.join("_") + "_";
        name.starts_with("unnamed_0_") || is_listed("index_ level_0_ index_level_0_ rownames_ row_nr_", &name)
    }

    /// What those programs call any column without a name.
    fn is_placeholder(&self) -> bool {
        self.0.first().is_some_and(|word| is_listed("unnamed c0", word))
    }

    fn is_numbering(&self) -> bool {
        self.ends_in("index idx row rownames rownum sno serial no nr num number key #") && !self.has(AMOUNTS)
    }

    fn is_id(&self) -> bool {
        self.ends_in("id uid uuid")
            || matches!(&self.0[..], [word] if word.strip_suffix("id").is_some_and(|it| is_listed(OWNERS, it)))
            || (self.0.first().is_some_and(|word| word == "id") && !self.has(AMOUNTS))
    }

    fn is_handle(&self) -> bool {
        self.ends_in(HANDLES)
    }

    /// A `rate code` is a code, and `lines of code` are not.
    fn is_code(&self) -> bool {
        self.ends_in(POSTCODES)
            || self.ends_in("postal")
            || (self.ends_in("code") && !self.has("of lines size"))
    }

    /// As `zip_of_birth` does, but `zip_median_income` too.
    fn mentions_area(&self) -> bool {
        self.has(POSTCODES) && !self.has(AMOUNTS)
    }
}
