//! What the text of one cell can mean.

pub(crate) mod date;
mod inert;
pub(crate) mod number;
mod text;
mod value;

pub(crate) use inert::inert;
pub(crate) use text::{
    BOOLEANS, boolean, is_missing, is_no_value, is_padding, key, missing_numbers, name_key,
};
pub(crate) use value::is_value;
