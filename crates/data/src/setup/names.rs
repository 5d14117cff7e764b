//! What the name of a column of numbers says about them.

/// Words that make a number an amount, whatever else the name has: `lines_of_code`, `postal_cost`, `price index`.
const AMOUNTS: [&str; 24] = [
    "of",
    "per",
    "amount",
    "average",
    "avg",
    "charge",
    "cost",
    "count",
    "days",
    "distance",
    "fee",
    "fees",
    "length",
    "lines",
    "mean",
    "population",
    "price",
    "rate",
    "score",
    "size",
    "sum",
    "total",
    "value",
    "weight",
];
const POSTCODES: [&str; 5] = ["zip", "zipcode", "postcode", "postalcode", "plz"];

/// The words of a name, in lower case.
pub(super) struct Name(Vec<String>);

impl Name {
    /// Parts `CustomerID` as it does `customer_id`.
    pub fn new(name: &str) -> Self {
        let mut spaced = String::new();
        for (before, c) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
            if before.is_lowercase() && c.is_uppercase() {
                spaced.push(' ');
            }
            spaced.push(c);
        }
        let words = spaced.split(|c: char| !c.is_alphanumeric() && c != '#').filter(|word| !word.is_empty());
        Self(words.map(str::to_lowercase).collect())
    }

    fn has(&self, names: &[&str]) -> bool {
        self.0.iter().any(|word| names.contains(&word.as_str()))
    }

    fn ends_in(&self, names: &[&str]) -> bool {
        self.0.last().is_some_and(|word| names.contains(&word.as_str()))
    }

    fn is_amount(&self) -> bool {
        self.has(&AMOUNTS)
    }

    pub fn is_date(&self) -> bool {
        self.has(&["date", "datetime", "timestamp", "dob", "birthdate", "datum", "fecha"])
    }

    /// As pandas, Polars, Spark and R call a table's row numbers when they write them and read them back.
    pub fn is_index(&self) -> bool {
        let words: Vec<_> = self.0.iter().map(String::as_str).collect();
        matches!(
            words[..],
            ["unnamed", "0", ..]
                | ["index"]
                | ["level", "0"]
                | ["index", "level", "0"]
                | ["rownames"]
                | ["row", "nr"]
        )
    }

    /// What those programs call any column without a name.
    pub fn is_placeholder(&self) -> bool {
        self.0.first().is_some_and(|word| word == "unnamed" || word == "c0")
    }

    pub fn is_numbering(&self) -> bool {
        const LAST: [&str; 13] = [
            "index", "idx", "row", "rownames", "rownum", "sno", "serial", "no", "nr", "num", "number", "key",
            "#",
        ];
        self.ends_in(&LAST) && !self.is_amount()
    }

    pub fn is_id(&self) -> bool {
        self.ends_in(&["id", "uid", "uuid"])
            || matches!(&self.0[..], [word] if is_glued_id(word))
            || (self.0.first().is_some_and(|word| word == "id") && !self.is_amount())
    }

    /// Of a number that someone is reached or known by.
    pub fn is_handle(&self) -> bool {
        const WORDS: [&str; 18] = [
            "account",
            "barcode",
            "card",
            "ean",
            "fax",
            "gtin",
            "iban",
            "imei",
            "isbn",
            "mobile",
            "msisdn",
            "passport",
            "phone",
            "ref",
            "ssn",
            "tel",
            "telephone",
            "upc",
        ];
        self.ends_in(&WORDS)
    }

    pub fn is_code(&self) -> bool {
        let is_postal = self.ends_in(&POSTCODES) || self.ends_in(&["postal"]);
        // A `rate code` is a code, and `lines of code` are not.
        let is_last = self.ends_in(&["code"]) && !self.has(&["of", "lines", "size"]);
        is_postal || is_last
    }

    /// As `zip_of_birth` does, but `zip_median_income` too.
    pub fn mentions_area(&self) -> bool {
        self.has(&POSTCODES) && !self.is_amount()
    }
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
