//! `schema.json`: all that is needed, beside the weights, to use a model on a raw table.

mod canonical;
mod check;
mod column;
mod file;

pub(crate) use column::{Field, Kind, Names, Scaling, Target};
pub use file::Schema;
