//! What the training rows were like, so that `predict` can tell a table that is something else.

use serde::Serialize;

/// One column of the training table, without the rows that were held out or tested. A schema of version 1 or 2 has none of this.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Seen {
    pub rows: usize,
    /// The share of those that gave no value, or a category too rare for an input.
    pub missing: f64,
    /// The least and the greatest value, before any was cut.
    pub range: Option<[f64; 2]>,
    /// The least size of a value that is not 0, and the size that a tenth of those stay under, if there are ten.
    pub small: Option<[f64; 2]>,
    /// The numbers' currencies, and the units of those without one.
    pub signs: Vec<String>,
    /// Whether the times of day had a zone, if there were any.
    pub has_zone: Option<bool>,
}

/// What a label's classes are to a program, which is to get its answers as the same.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ClassType {
    Text,
    Boolean,
    Integer,
    Float,
}

impl ClassType {
    /// What a reader of CSV makes of these names, if that loses nothing.
    pub(crate) fn spelled_by(names: &[String]) -> Self {
        let are_apart = |key: fn(&str) -> Option<u64>| {
            let keys: Option<std::collections::HashSet<_>> = names.iter().map(|name| key(name)).collect();
            keys.is_some_and(|keys| keys.len() == names.len())
        };
        if names.iter().all(|name| name.parse::<i128>().is_ok_and(|number| number.to_string() == *name)) {
            Self::Integer
        } else if are_apart(|name| name.to_lowercase().parse::<bool>().ok().map(u64::from)) {
            Self::Boolean
        } else if are_apart(|name| serde_json::from_str(name).ok().map(f64::to_bits)) {
            Self::Float
        } else {
            Self::Text
        }
    }
}
