//! What the text of one cell can mean. Each kind of cell has a file.

mod clock;
pub(crate) mod date;
mod edition;
mod inert;
mod marks;
mod measure;
mod missing;
mod notation;
pub(crate) mod number;
mod stamp;
mod text;
mod value;

pub(crate) use edition::Edition;
pub(crate) use inert::inert;
pub(crate) use missing::{Missing, is_absent};
pub(crate) use notation::Notation;
pub(crate) use text::{BOOLEANS, boolean, exact_key, is_padding, key, name_key};
pub(crate) use value::{is_amount, is_value};
