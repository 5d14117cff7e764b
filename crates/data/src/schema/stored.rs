//! The frozen types: how a schema is spelled in `schema.json`, and so in the hash that the owner signs.
//!
//! Each is the twin of a live type, and serde converts between the two field by field and variant by variant. So a
//! live type that gains or loses either does not compile. Do not change a twin's spelling to make it compile: what is
//! new needs a new version.
//!
//! Versions 1 to 4 share these types. Each later one only added fields that are left out when they are empty, and
//! those fields say which version brought them.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{contents, picture};
use crate::{cell, options, values};

/// A whole file.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored(#[serde(with = "Contents")] pub contents::Contents);

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Contents", deny_unknown_fields)]
struct Contents {
    format: String,
    version: u64,
    job_id: Option<String>,
    salt: String,
    #[serde(default, with = "optional_network")]
    network: Option<veridl_dnn::Architecture>,
    #[serde(with = "Scale")]
    scale: options::Scale,
    has_header: bool,
    #[serde(with = "Conventions")]
    conventions: values::Conventions,
    missing: Vec<String>,
    /// From version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    not_missing: Vec<String>,
    /// From version 4.
    #[serde(default, skip_serializing_if = "is_default", with = "optional_picture")]
    picture: Option<picture::Picture>,
    #[serde(with = "fields")]
    columns: Vec<contents::Field>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Architecture")]
struct Architecture {
    inputs: usize,
    /// From version 4.
    #[serde(default, skip_serializing_if = "is_default", with = "optional_convolutions")]
    convolutions: Option<veridl_dnn::Convolutions>,
    hidden: Vec<usize>,
    outputs: usize,
    #[serde(with = "Activation")]
    activation: veridl_dnn::Activation,
    #[serde(with = "Task")]
    task: veridl_dnn::Task,
    #[serde(with = "Loss")]
    loss: veridl_dnn::Loss,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Convolutions", deny_unknown_fields)]
struct Convolutions {
    #[serde(with = "Shape")]
    picture: veridl_dnn::Shape,
    #[serde(with = "convolutions")]
    layers: Vec<veridl_dnn::Convolution>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Convolution", deny_unknown_fields)]
struct Convolution {
    filters: usize,
    kernel: [usize; 2],
    stride: [usize; 2],
    padding: [usize; 2],
    pool: [usize; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "veridl_dnn::Shape", deny_unknown_fields)]
struct Shape {
    channels: usize,
    height: usize,
    width: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "picture::Picture", deny_unknown_fields)]
struct Picture {
    #[serde(with = "Shape")]
    shape: veridl_dnn::Shape,
    #[serde(with = "channels")]
    channels: Vec<picture::Channel>,
    range: [f64; 2],
    #[serde(with = "optional_filter")]
    resize: Option<picture::Filter>,
    grey: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "picture::Channel", deny_unknown_fields)]
struct Channel {
    centre: f64,
    spread: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "values::Conventions", deny_unknown_fields)]
struct Conventions {
    #[serde(default, with = "optional_decimal")]
    decimal: Option<options::Decimal>,
    #[serde(default, with = "optional_date_order")]
    date_order: Option<options::DateOrder>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Field")]
struct Field {
    name: String,
    #[serde(flatten, with = "Kind")]
    kind: contents::Kind,
    /// From version 3.
    #[serde(default, skip_serializing_if = "is_default", with = "optional_seen")]
    seen: Option<contents::Seen>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Kind", tag = "kind", rename_all = "kebab-case")]
enum Kind {
    Dropped {
        reason: String,
    },
    Number {
        #[serde(default, skip_serializing_if = "is_default")]
        unit: String,
        /// From version 2.
        #[serde(default, skip_serializing_if = "is_default")]
        percent: bool,
        /// From version 2.
        #[serde(default, skip_serializing_if = "is_default", with = "Notation")]
        notation: cell::Notation,
        #[serde(with = "Scaling")]
        scaling: contents::Scaling,
    },
    YesNo {
        #[serde(with = "Scaling")]
        scaling: contents::Scaling,
    },
    Date {
        #[serde(with = "Scaling")]
        scaling: contents::Scaling,
        periods: Vec<f64>,
        /// From version 2.
        #[serde(default, skip_serializing_if = "is_default")]
        first_year: Option<u16>,
    },
    Category {
        categories: Vec<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        spellings: Vec<String>,
        /// From version 2.
        #[serde(default, skip_serializing_if = "is_default")]
        exact: bool,
    },
    /// From version 4.
    Pixel,
    Classes(#[serde(with = "Classes")] contents::Classes),
    Target(#[serde(with = "Target")] contents::Target),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Scaling", deny_unknown_fields)]
struct Scaling {
    low: f64,
    high: f64,
    centre: f64,
    spread: f64,
    fill: f64,
    marks_missing: bool,
    float32: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Classes")]
struct Classes {
    #[serde(rename = "classes")]
    names: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    values: Vec<f64>,
    /// From version 2.
    #[serde(default, skip_serializing_if = "is_default")]
    exact: bool,
    /// From version 3.
    #[serde(rename = "type", default, skip_serializing_if = "is_default", with = "optional_class_type")]
    class_type: Option<contents::ClassType>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Target")]
struct Target {
    #[serde(default, skip_serializing_if = "is_default")]
    unit: String,
    /// From version 2.
    #[serde(default, skip_serializing_if = "is_default", with = "Notation")]
    notation: cell::Notation,
    knee: Option<f64>,
    low: f64,
    high: f64,
    centre: f64,
    spread: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "contents::Seen", default = "contents::Seen::default", deny_unknown_fields)]
struct Seen {
    rows: usize,
    missing: f64,
    #[serde(skip_serializing_if = "is_default")]
    range: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "is_default")]
    small: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "is_default")]
    signs: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    has_zone: Option<bool>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Defines the twins of enums that are stored as one word: the variant's name in kebab case, unless another is given.
macro_rules! words {
    ($($twin:ident = $live:literal { $($variant:ident $(= $word:literal)?),+ })+) => {$(
        #[derive(Serialize, Deserialize)]
        #[serde(remote = $live, rename_all = "kebab-case")]
        enum $twin { $($(#[serde(rename = $word)])? $variant),+ }
    )+};
}

words! {
    Activation = "veridl_dnn::Activation" { Relu, Sigmoid, Tanh }
    Task = "veridl_dnn::Task" { Classify, Regress }
    Loss = "veridl_dnn::Loss" { Mse, CrossEntropy }
    Scale = "options::Scale" { Standard, MinMax = "minmax", None }
    Decimal = "options::Decimal" { Point, Comma }
    DateOrder = "options::DateOrder" { DayFirst = "dmy", MonthFirst = "mdy", YearFirst = "ymd", Time = "hms" }
    ClassType = "contents::ClassType" { Text, Boolean, Integer, Float }
    Filter = "picture::Filter" { Triangle }
    Notation = "cell::Notation" {
        Plain, Marked, Multiples, Periods, Durations, Sizes, Lengths, Masses, Shares, Points
    }
}

/// serde applies a twin to a whole field. This defines modules that apply one to each item of an `Option` or a `Vec`.
macro_rules! each {
    ($($name:ident: $outer:ident<$live:ty> as $twin:literal by $map:path;)+) => {$(
        mod $name {
            use super::*;

            #[derive(Serialize, Deserialize)]
            struct Item(#[serde(with = $twin)] $live);

            #[allow(clippy::ptr_arg, reason = "an `Option` has no slice")]
            pub fn serialize<S: Serializer>(items: &$outer<$live>, to: S) -> Result<S::Ok, S::Error> {
                $map(items.clone(), Item).serialize(to)
            }

            pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<$outer<$live>, D::Error> {
                Ok($map($outer::<Item>::deserialize(from)?, |item| item.0))
            }
        }
    )+};
}

each! {
    optional_network: Option<veridl_dnn::Architecture> as "Architecture" by Option::map;
    optional_decimal: Option<options::Decimal> as "Decimal" by Option::map;
    optional_date_order: Option<options::DateOrder> as "DateOrder" by Option::map;
    optional_seen: Option<contents::Seen> as "Seen" by Option::map;
    optional_class_type: Option<contents::ClassType> as "ClassType" by Option::map;
    optional_picture: Option<picture::Picture> as "Picture" by Option::map;
    optional_filter: Option<picture::Filter> as "Filter" by Option::map;
    optional_convolutions: Option<veridl_dnn::Convolutions> as "Convolutions" by Option::map;
    convolutions: Vec<veridl_dnn::Convolution> as "Convolution" by map_all;
    channels: Vec<picture::Channel> as "Channel" by map_all;
    fields: Vec<contents::Field> as "Field" by map_all;
}

fn map_all<A, B>(items: Vec<A>, change: fn(A) -> B) -> Vec<B> {
    items.into_iter().map(change).collect()
}
