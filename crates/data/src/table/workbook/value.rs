//! What a cell of a sheet holds.

use std::rc::Rc;

use calamine::{DataRef, ExcelDateTime};

/// What a cell counts for, besides its text, while its sheet is held.
pub(super) const HELD_BYTES: u64 = 64;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    Truth(bool),
    /// A date or a time of day, in days since the workbook's first.
    Serial(f64),
    /// In days.
    Duration(f64),
    Text(Rc<str>),
    /// An error, or a formula that has no value.
    Unknown,
}

impl Value {
    pub fn of(data: &DataRef) -> Option<Self> {
        Some(match data {
            DataRef::Empty => return None,
            DataRef::Int(number) => Self::Number(*number as f64),
            DataRef::Float(number) => Self::Number(*number),
            DataRef::Bool(truth) => Self::Truth(*truth),
            DataRef::DateTime(time) => Self::of_time(time),
            DataRef::SharedString(text) => Self::Text((*text).into()),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Self::Text(text.as_str().into())
            }
            DataRef::Error(_) => Self::Unknown,
        })
    }

    pub fn of_time(time: &ExcelDateTime) -> Self {
        if time.is_duration() { Self::Duration(time.as_f64()) } else { Self::Serial(time.as_f64()) }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn is_missing(&self) -> bool {
        *self == Self::Unknown || self.text() == Some("")
    }

    /// What one cell of it counts for.
    pub fn bytes(&self) -> u64 {
        HELD_BYTES + self.text().map_or(0, |text| text.len() as u64)
    }
}
