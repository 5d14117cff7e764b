//! Which columns only look like measurements: row numbers, ids, codes, and dates written as numbers.

use super::levels::Level;
use super::sample::Sample;
use crate::cell::date;
use crate::table::Column;

/// Up to this many categories, even one that occurs once gets an input.
const FEW_CATEGORIES: usize = 64;
/// Among more, a category needs this many rows…
const MIN_ROWS: usize = 5;
/// …and a place among this many of the commonest.
const MAX_CATEGORIES: usize = 256;
/// The same under `--categorical`, where no category is too rare.
const MAX_CHOSEN_CATEGORIES: usize = 4096;

pub(super) const ROW_NUMBER: &str = "row number";
pub(super) const ID: &str = "id";
pub(super) const FREE_TEXT: &str = "id or free text";

pub(super) enum Role {
    Measurement,
    Code,
    Date,
    Dropped(&'static str),
}

/// The words of `CustomerID` or `customer_id`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, c) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
        .split(|c: char| !c.is_alphanumeric() && c != '#')
        .filter(|w| !w.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// What a column of numbers is. `sample` is of all its rows.
pub(super) fn of_numbers(column: &Column, index: usize, values: &[f64], sample: &Sample) -> Role {
    let words = words(&column.name);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    let ends_in = |names: &[&str]| words.last().is_some_and(|word| names.contains(&word.as_str()));
    let ((min, max), size, distinct) = (sample.range(), sample.size, sample.distinct().len());
    if has(&["date", "datetime", "timestamp", "dob", "birthdate", "datum", "fecha"])
        && min >= 20_000.0
        && max < 60_000.0
    {
        return Role::Date;
    }
    if !sample.is_whole() || min < 0.0 || distinct < 3 {
        return Role::Measurement;
    }
    if sample.distinct().all(|value| date::compact(value).is_some()) {
        return Role::Date;
    }

    let is_unique = distinct == size && size == column.codes.len();
    let rises = || column.codes.is_sorted_by(|&a, &b| values[a as usize] < values[b as usize]);
    let is_unnamed =
        column.name == (index + 1).to_string() || words.first().is_some_and(|word| word == "unnamed");
    let is_numbering = ends_in(&[
        "index", "idx", "row", "rownames", "rownum", "sno", "serial", "no", "nr", "num", "number", "key", "#",
    ]);
    let span = (max - min + 1.0) / size as f64;
    let is_year = min >= 1800.0 && max <= 2100.0;
    // Some rows may have been taken out, or all shuffled; a shuffled column needs a name or a place to tell.
    let is_marked = is_numbering || (index == 0 && is_unnamed);
    let counts_rows = match (is_marked, rises()) {
        (true, true) => {
            span <= 10.0 && size >= 5 && (is_numbering || min <= 10.0 || (span <= 2.0 && size >= 30))
        }
        (false, true) => (span <= 2.0 && size >= 30) || (span == 1.0 && size >= 5 && min <= 1.0),
        (is_marked, false) => is_marked && span <= 2.0 && size >= 30,
    };
    if is_unique && counts_rows && !is_year {
        return Role::Dropped(ROW_NUMBER);
    }

    let is_id = ends_in(&["id", "uid", "uuid"])
        || (words.len() == 1 && is_glued_id(&words[0]))
        || words.first().is_some_and(|word| word == "id");
    let digits = |value: f64| value.max(1.0).log10().floor();
    let is_timestamp = (9e8..2.2e9).contains(&min) || (9e11..2.2e12).contains(&min);
    let is_long = min >= 1e7 && digits(min) == digits(max) && !is_timestamp && (max - min) > 0.5 * min;
    let is_bare_id = index == 0 && is_unnamed && sample.median() >= 1e5 && !is_timestamp;
    if (is_id && 10 * distinct >= 9 * size)
        || (is_unique && size >= 30 && (is_long || is_bare_id || (is_numbering && min >= 1e3)))
    {
        return Role::Dropped(ID);
    }

    let is_postal = has(&["zip", "zipcode", "postcode", "postal", "postalcode", "plz"]);
    let is_padded =
        |text: &str| text.len() >= 4 && text.starts_with('0') && text.bytes().all(|b| b.is_ascii_digit());
    let is_named_code = is_id || is_postal || ends_in(&["code"]);
    // Amounts in a fixed-width export are padded too, but hardly repeat.
    let is_padded_code = 2 * distinct <= size && column.spellings().any(is_padded);
    if is_named_code || is_padded_code { Role::Code } else { Role::Measurement }
}

/// Whether numbers all lie where a spreadsheet puts the days from 2009 to 2036.
pub(super) fn could_be_serials(sample: &Sample) -> bool {
    let (min, max) = sample.range();
    min >= 40_000.0 && max <= 50_000.0 && sample.distinct().len() >= 3
}

/// `customerid`, but not `acid` or `paid`.
fn is_glued_id(word: &str) -> bool {
    const OWNERS: [&str; 12] = [
        "customer",
        "user",
        "client",
        "patient",
        "passenger",
        "order",
        "row",
        "record",
        "product",
        "item",
        "employee",
        "account",
    ];
    word.strip_suffix("id").is_some_and(|owner| OWNERS.contains(&owner))
}

/// Keeps the categories that are worth an input; none if the column is ids or free text.
pub(super) fn thin_out(levels: &mut Vec<Level>, is_chosen: bool) {
    let (distinct, cells) = (levels.len(), levels.iter().map(|level| level.count).sum::<usize>());
    let is_free = (distinct == cells && cells >= 4) || (distinct > 20 && 2 * distinct > cells);
    if is_free && !is_chosen {
        levels.clear();
    } else if distinct > FEW_CATEGORIES {
        let (least, most) = if is_chosen { (1, MAX_CHOSEN_CATEGORIES) } else { (MIN_ROWS, MAX_CATEGORIES) };
        let mut order: Vec<_> = (0..distinct).filter(|&index| levels[index].count >= least).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(levels[index].count));
        order.truncate(most);
        order.sort_unstable();
        let mut indices = 0..;
        levels.retain(|_| indices.next().is_some_and(|index| order.binary_search(&index).is_ok()));
    }
}
