//! `schema.json`: all that is needed, beside the weights, to use a model on a raw table.

mod canonical;
mod check;
mod column;
mod file;
mod names;

pub(crate) use column::{Field, Kind, Scaling, Target};
pub use file::Schema;
pub(crate) use names::Names;
