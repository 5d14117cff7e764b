//! `schema.json`: all that is needed, beside the weights, to use a model on a raw table.

mod check;
#[allow(missing_docs)]
mod contents;
mod file;
#[allow(missing_docs)]
mod names;
mod picture;
mod stored;

pub use contents::{ClassType, Classes, Field, Kind, Scaling, Seen, Target};
pub use file::Schema;
pub use names::Names;
pub use picture::{Channel, Filter, Picture};
