//! Programs that write a workbook do not compute its formulas. They store no value, or 0 for each.

use super::address::address;
use super::value::Value;
use crate::words::{count, listed};

#[derive(Default)]
pub(super) struct Formulas {
    without_value: Vec<(u32, u32)>,
    zeros: Vec<(u32, u32)>,
    any_computed: bool,
}

impl Formulas {
    /// Returns what the formula's cell holds.
    pub fn add(&mut self, place: (u32, u32), stored: Option<Value>) -> Value {
        match &stored {
            None => self.without_value.push(place),
            Some(Value::Number(0.0) | Value::Serial(0.0) | Value::Duration(0.0)) => self.zeros.push(place),
            Some(_) => self.any_computed = true,
        }
        stored.unwrap_or(Value::Unknown)
    }

    /// What to tell the user, if some seem never to have been computed.
    pub fn doubt(&self) -> Option<String> {
        let (places, what) = match (&self.without_value, &self.zeros) {
            (places, _) if !places.is_empty() => (places, "without a stored value, taken as missing"),
            (_, places) if places.len() > 1 && !self.any_computed => {
                (places, "with 0 for a stored value, as if never computed")
            }
            _ => return None,
        };
        Some(format!(
            "the sheet has {} {what}: {}; open the workbook in a spreadsheet, recalculate it and save it",
            count(places.len(), "formula"),
            listed(places.iter().copied().map(address)),
        ))
    }
}
