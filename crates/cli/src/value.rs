//! Parsers for the values of flags.

use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
pub use veridl_messages::value::*;

/// One of `all`, whose names then appear in help and in completions.
pub fn one_of<T>(all: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Display + FromStr<Err: Display> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().map(T::to_string))
        .try_map(|name| name.parse().map_err(|error: T::Err| error.to_string()))
}
