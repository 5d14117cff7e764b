//! A column's cells as values: which notation, decimal mark and date order hold, and which cells are strays.

mod dates;
mod notations;
mod numbers;
mod reader;
mod reading;
mod survey;

pub(crate) use reader::{Conventions, Reader};
pub(crate) use reading::{Reading, Values};
pub(crate) use survey::{Content, Survey};
