//! `veridl-owner`: signs a table, and uses the model that comes back.

mod audit;
mod export;
mod genkey;
mod in_use;
mod model;
mod origin;
mod predict;
mod rerun;
mod setup;
mod summary;
mod table;
mod terms;

pub use audit::Audit;
pub use export::Export;
pub use genkey::Genkey;
pub use model::ModelFiles;
pub use predict::Predict;
pub use setup::{Setup, SetupFiles};
pub use table::{ColumnFlags, PictureFlags, SpellingFlags};
pub use terms::{TermFlags, TestFlags};
