//! A column's spellings as numbers: which notation, decimal mark and date order hold, and which cells are strays.

mod calendar;
mod century;
mod conventions;
mod notations;
mod reader;
mod survey;

pub(crate) use calendar::Calendar;
pub(crate) use conventions::Conventions;
pub(crate) use reader::{Reader, Values};
pub(crate) use survey::{Content, Survey};
