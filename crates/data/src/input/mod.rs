//! What the user gives, told apart by its content: a table, an array or a folder of pictures, and any labels beside it.

mod columns;
mod labels;
mod source;

pub(crate) use columns::table_of;
pub(crate) use labels::{LABEL, Labelling};
pub use source::Source;
pub(crate) use source::{Data, Input};
