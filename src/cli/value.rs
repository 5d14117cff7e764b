//! Parsers for the values of options, which a flag and its keyword in Python share.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use veridl_dnn::limits::MAX_STEPS;
pub use veridl_messages::value::*;

/// One of `all`, whose names then appear in help and in completions.
pub(super) fn one_of<T>(all: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr<Err: Display> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().map(T::to_string))
        .try_map(|name| name.parse().map_err(|error: T::Err| error.to_string()))
}

pub fn threads(text: &str) -> Result<u16, String> {
    within(text, 1..=1024)
}

pub fn epochs(text: &str) -> Result<usize, String> {
    within(text, 1..=MAX_STEPS)
}

pub fn year(text: &str) -> Result<u16, String> {
    within(text, 1000..=9900)
}

/// Spelled `32x48`.
pub fn height_and_width(text: &str) -> Result<[usize; 2], String> {
    let sides = veridl_dnn::sides(text).and_then(|sides| <[usize; 2]>::try_from(sides).ok());
    sides.filter(|sides| !sides.contains(&0)).ok_or_else(|| "give a height and a width, such as 32x32".into())
}

fn within<T: FromStr + PartialOrd + Display>(text: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("give a whole number from {} to {}", range.start(), range.end()))
}
