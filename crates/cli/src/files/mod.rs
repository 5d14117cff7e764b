//! All file input and output.

mod checkpoint;
pub mod default;
mod input;
mod lock;
mod output;
mod partial;
mod refusal;
pub(crate) mod size_limit;
mod staged;

pub use checkpoint::CheckpointFolder;
pub use input::{is_dash, read, read_veridl, seekable, table};
pub(crate) use input::{read_any, unreadable};
pub use output::{Outputs, suffixed};
pub use partial::Partial;
pub use refusal::unwritable;
pub use staged::Access;
