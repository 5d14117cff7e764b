//! `schema.json`: all that is needed, beside the weights, to use a model on a raw table.

mod canonical;
mod check;
#[allow(missing_docs)]
mod column;
mod contents;
mod file;
#[allow(missing_docs)]
mod names;
#[allow(missing_docs)]
mod seen;
mod stored;

pub use column::{Classes, Field, Kind, Scaling, Target};
pub use file::Schema;
pub use names::Names;
pub use seen::{ClassType, Seen};
