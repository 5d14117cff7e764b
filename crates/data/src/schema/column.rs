//! What a column was taken for, and how a cell of it becomes inputs.

use serde::{Deserialize, Serialize};

use crate::cell::Notation;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Field {
    pub name: String,
    #[serde(flatten)]
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Kind {
    Dropped {
        reason: String,
    },
    Number {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        unit: String,
        /// Whether the numbers had percent signs.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        percent: bool,
        #[serde(default, skip_serializing_if = "Notation::is_plain")]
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
        #[serde(default, skip_serializing_if = "Option::is_none")]
        first_year: Option<u16>,
    },
    /// One input for each category. A missing or unknown cell sets none.
    Category {
        categories: Vec<String>,
        /// Other spellings that were met, for a graph that can only compare strings.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        spellings: Vec<String>,
        /// Whether letter case and the like tell them apart.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        exact: bool,
    },
    /// A classifier's label. If all classes are numbers, `values` holds them.
    Classes {
        classes: Vec<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        values: Vec<f64>,
        /// Whether letter case and the like tell them apart.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        exact: bool,
    },
    /// A regression's label.
    Target(Target),
}

impl Kind {
    /// How many of the network's inputs the column fills.
    pub fn inputs(&self) -> usize {
        match self {
            Self::Number { scaling, .. } | Self::YesNo { scaling } => scaling.inputs(),
            Self::Date { scaling, periods, .. } => scaling.inputs() + 2 * periods.len(),
            Self::Category { categories, .. } => categories.len(),
            Self::Dropped { .. } | Self::Classes { .. } | Self::Target(_) => 0,
        }
    }

    /// How many outputs the column calls for: none unless it is the label.
    pub fn outputs(&self) -> usize {
        match self {
            Self::Classes { classes, .. } => classes.len(),
            Self::Target(_) => 1,
            _ => 0,
        }
    }
}

/// input = (min(max(x, low), high) − centre) / spread, with x = `fill` for a missing cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scaling {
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

    /// The most that rounding to single precision can move the input.
    pub fn float32_error(&self) -> f64 {
        let largest = self.low.abs().max(self.high.abs());
        if largest < 1e38 {
            (largest * f64::from(f32::EPSILON / 2.0)).max(1e-44) / self.spread
        } else {
            f64::INFINITY
        }
    }
}

/// output = (t − centre) / spread, where t is y, or asinh(y / knee) for a long tail, held between `low` and
/// `high`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Target {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub unit: String,
    #[serde(default, skip_serializing_if = "Notation::is_plain")]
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

    /// An output in the label's own units. Only where it is then exponentiated is it held to the range seen.
    pub fn undo(&self, output: f64) -> f64 {
        let value = output * self.spread + self.centre;
        self.knee.map_or(value, |knee| knee * value.max(self.low).min(self.high).sinh())
    }
}
