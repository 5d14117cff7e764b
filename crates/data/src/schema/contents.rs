//! What a schema holds: what each column was taken for, and how a cell of it becomes inputs.

use serde::Serialize;
use veridl_dnn::{Architecture, Rows};

use super::picture::Picture;
use crate::cell::Notation;
use crate::options::Scale;
use crate::values::Conventions;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contents {
    pub(super) format: String,
    pub(super) version: u64,
    pub(super) job_id: Option<String>,
    pub(super) salt: String,
    pub(super) network: Option<Architecture>,
    pub scale: Scale,
    pub has_header: bool,
    pub conventions: Conventions,
    pub missing: Vec<String>,
    pub not_missing: Vec<String>,
    pub picture: Option<Picture>,
    /// Every column of the table, in order. Pictures that came in no table have only their label here.
    pub columns: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub kind: Kind,
    pub seen: Option<Seen>,
}

impl Field {
    /// The least and the greatest training value. For a label, an older schema has the bounds that it was cut to.
    pub(crate) fn range(&self) -> [f64; 2] {
        let bounds = match &self.kind {
            Kind::Target(it) => [it.low, it.high].map(|end| it.knee.map_or(end, |knee| knee * end.sinh())),
            _ => [0.0; 2],
        };
        self.seen.as_ref().and_then(|seen| seen.range).unwrap_or(bounds)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Dropped {
        reason: String,
    },
    Number {
        unit: String,
        /// Whether the numbers had percent signs.
        percent: bool,
        notation: Notation,
        scaling: Scaling,
    },
    /// Scaled as the numbers 0 and 1 would be.
    YesNo {
        scaling: Scaling,
    },
    /// Days since 1970, followed by a sine and a cosine for each period, in days.
    Date {
        scaling: Scaling,
        periods: Vec<f64>,
        /// The first of the hundred years that two digits meant, if the table had such years.
        first_year: Option<u16>,
    },
    /// One input for each category. A missing or unknown cell sets none.
    Category {
        categories: Vec<String>,
        /// Other spellings that were met, for a graph that can only compare strings.
        spellings: Vec<String>,
        /// Whether letter case and the like tell them apart.
        exact: bool,
    },
    /// One pixel of the schema's picture, which has the scaling.
    Pixel,
    Classes(Classes),
    /// A regression's label.
    Target(Target),
}

/// A classifier's label.
#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    pub names: Vec<String>,
    /// Their values, if they are told apart as numbers.
    pub values: Vec<f64>,
    /// Whether letter case and the like tell them apart.
    pub exact: bool,
    pub class_type: Option<ClassType>,
}

impl Kind {
    /// The scaling of a column of values, and a date's periods.
    pub fn scaling(&self) -> Option<(Scaling, &[f64])> {
        match self {
            Self::Number { scaling, .. } | Self::YesNo { scaling } => Some((*scaling, &[])),
            Self::Date { scaling, periods, .. } => Some((*scaling, periods)),
            _ => None,
        }
    }

    /// Its categories or classes, and whether they are exact.
    pub(crate) fn names(&self) -> (&[String], bool) {
        match self {
            Self::Category { categories, exact, .. } => (categories, *exact),
            Self::Classes(classes) => (&classes.names, classes.exact),
            _ => (&[], false),
        }
    }

    /// How many of the network's inputs the column fills.
    pub fn inputs(&self) -> usize {
        match self {
            Self::Category { categories, .. } => categories.len(),
            Self::Pixel => 1,
            _ => self.scaling().map_or(0, |(scaling, periods)| scaling.inputs() + 2 * periods.len()),
        }
    }

    /// How many outputs the column calls for: none unless it is the label.
    pub fn outputs(&self) -> usize {
        if let Self::Classes(it) = self { it.names.len() } else { matches!(self, Self::Target(_)).into() }
    }
}

/// input = (min(max(x, low), high) − centre) / spread, with x = `fill` for a missing cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scaling {
    pub low: f64,
    pub high: f64,
    pub centre: f64,
    pub spread: f64,
    pub fill: f64,
    /// Whether a second input is 1 where the cell is missing.
    pub marks_missing: bool,
    /// Whether x is first rounded to single precision, as it is on its way into an exported graph.
    pub float32: bool,
}

impl Scaling {
    pub fn inputs(&self) -> usize {
        1 + usize::from(self.marks_missing)
    }

    pub fn rounded(&self, value: f64) -> f64 {
        if self.float32 { f64::from(value as f32) } else { value }
    }

    pub fn apply(&self, value: f64) -> f64 {
        let value = if value.is_nan() { self.fill } else { self.rounded(value) };
        (value.max(self.low).min(self.high) - self.centre) / self.spread
    }

    /// Whether a value is cut back. A constant column gives one input whatever it holds.
    pub(crate) fn cuts(&self, value: f64) -> bool {
        self.low < self.high && (value < self.low || value > self.high)
    }

    /// The most that rounding to single precision can move the input.
    pub fn float32_error(&self) -> f64 {
        let largest = self.low.abs().max(self.high.abs());
        let step = (largest * f64::from(f32::EPSILON / 2.0)).max(1e-44);
        if largest < 1e38 { step / self.spread } else { f64::INFINITY }
    }
}

/// output = (t − centre) / spread, where t is y, or asinh(y / knee) for a long tail, held between `low` and `high`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Target {
    pub unit: String,
    pub notation: Notation,
    pub knee: Option<f64>,
    pub low: f64,
    pub high: f64,
    pub centre: f64,
    pub spread: f64,
}

impl Target {
    pub fn apply(&self, value: f64) -> f64 {
        (self.bend(value).max(self.low).min(self.high) - self.centre) / self.spread
    }

    /// t, before it is held.
    pub fn bend(&self, value: f64) -> f64 {
        self.knee.map_or(value, |knee| (value / knee).asinh())
    }

    pub fn clips(&self, value: f64) -> bool {
        !(self.low..=self.high).contains(&self.bend(value))
    }

    /// A tenth of the least difference between two answers.
    pub(crate) fn step(&self) -> f64 {
        self.spread * self.knee.unwrap_or(1.0) * Rows::GRID.decode(1) / 10.0
    }

    /// An output in the label's own units. Only where it is then exponentiated is it held to the range seen.
    pub fn undo(&self, output: f64) -> f64 {
        let value = output * self.spread + self.centre;
        self.knee.map_or(value, |knee| knee * value.max(self.low).min(self.high).sinh())
    }
}

/// What the training rows were like, so that `predict` can tell a table that is something else.
///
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
