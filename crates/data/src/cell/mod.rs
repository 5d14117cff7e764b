//! What the text of one cell can mean.

mod clock;
pub(crate) mod date;
mod marks;
mod measure;
mod missing;
mod notation;
pub(crate) mod number;
mod text;

pub use missing::Missing;
pub(crate) use missing::{is_absent, looks_like_code};
pub use notation::Notation;
pub(crate) use notation::{is_amount, is_value};
pub(crate) use number::inert;
pub use text::{BOOLEANS, key};
pub(crate) use text::{Edition, boolean, exact_key, is_listed, is_padding, name_key};
