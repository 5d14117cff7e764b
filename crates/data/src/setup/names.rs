//! What the name of a column of numbers says about them. Each list holds words with spaces between them.

use crate::cell::is_listed;

/// They make a number an amount, whatever else the name has: `lines_of_code`, `postal_cost`, `price index`.
const AMOUNTS: &str = "of per amount average avg charge cost count days distance fee fees length lines mean \
                       population price rate score size sum total value weight";
const POSTCODES: &str = "zip zipcode postcode postalcode plz";
/// Numbers that someone is reached or known by.
const HANDLES: &str = "account barcode card ean fax gtin iban imei isbn mobile msisdn passport phone ref ssn tel \
                       telephone upc";
/// With `id` glued on they are ids, as `acid` and `paid` are not.
const OWNERS: &str = "customer user client patient passenger order row record product item employee account";

/// The words of a name, in lower case.
pub(super) struct Name(Vec<String>);

impl Name {
    /// Parts `CustomerID` as it does `customer_id`.
    pub fn new(name: &str) -> Self {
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

    pub fn is_date(&self) -> bool {
        self.has("date datetime timestamp dob birthdate datum fecha")
    }

    /// As pandas, Polars, Spark and R call a table's row numbers when they write them and read them back.
    pub fn is_index(&self) -> bool {
        let name = self.0.join("_") + "_";
        name.starts_with("unnamed_0_") || is_listed("index_ level_0_ index_level_0_ rownames_ row_nr_", &name)
    }

    /// What those programs call any column without a name.
    pub fn is_placeholder(&self) -> bool {
        self.0.first().is_some_and(|word| is_listed("unnamed c0", word))
    }

    pub fn is_numbering(&self) -> bool {
        self.ends_in("index idx row rownames rownum sno serial no nr num number key #") && !self.has(AMOUNTS)
    }

    pub fn is_id(&self) -> bool {
        self.ends_in("id uid uuid")
            || matches!(&self.0[..], [word] if word.strip_suffix("id").is_some_and(|it| is_listed(OWNERS, it)))
            || (self.0.first().is_some_and(|word| word == "id") && !self.has(AMOUNTS))
    }

    pub fn is_handle(&self) -> bool {
        self.ends_in(HANDLES)
    }

    /// A `rate code` is a code, and `lines of code` are not.
    pub fn is_code(&self) -> bool {
        self.ends_in(POSTCODES)
            || self.ends_in("postal")
            || (self.ends_in("code") && !self.has("of lines size"))
    }

    /// As `zip_of_birth` does, but `zip_median_income` too.
    pub fn mentions_area(&self) -> bool {
        self.has(POSTCODES) && !self.has(AMOUNTS)
    }
}
