//! A column's spellings as numbers: which decimal mark and date order hold, and which cells are strays.

mod conventions;
mod reader;
mod survey;

pub(crate) use conventions::Conventions;
pub(crate) use reader::{Reader, Values};
pub(crate) use survey::{Content, Survey};
