//! The parties' files, on disk or in a caller's memory: each is read within a bound, and written whole or not at all.
//!
//! This is the one part of the library that opens a file. The commands and Python read and write through it.

mod checkpoint;
pub mod default;
mod folder;
pub mod held;
mod input;
pub mod load;
mod lock;
mod output;
mod partial;
mod pictures;
pub(crate) mod refusal;
mod role;
mod staged;

pub use checkpoint::CheckpointFolder;
pub use folder::{DISK, Folder, Held};
pub use input::{Source, is_dash, labelled, read, table};
pub use output::{Outputs, suffixed};
pub use partial::{Growing, Partial, Stream};
pub use refusal::{in_the_way, unwritable};
pub use role::Role;
