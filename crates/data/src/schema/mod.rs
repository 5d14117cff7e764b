//! `schema.json`: all that is needed, beside the weights, to use a model on a raw table.

mod canonical;
mod check;
#[doc(hidden)]
mod column;
mod contents;
mod file;
#[doc(hidden)]
mod names;
mod seen;
mod stored;

pub use column::{Classes, Field, Kind, Scaling, Target};
pub use file::Schema;
pub use names::Names;
pub use seen::{ClassType, Seen};
