//! All file input and output.

mod checkpoint;
pub mod default;
mod folder;
mod input;
mod lock;
mod output;
mod partial;
mod refusal;
mod role;
pub(crate) mod size_limit;
mod staged;

pub use checkpoint::CheckpointFolder;
pub use folder::{Folder, Held};
pub use input::{Source, is_dash, read, read_veridl, seekable, table};
pub(crate) use input::{read_any, unreadable};
pub use output::{Outputs, suffixed};
pub use partial::{Partial, Stream};
pub use refusal::unwritable;
pub use role::Role;
