//! The refusal of a word that names no activation, loss or task.

use strum::VariantArray;

use crate::error::Error;

/// Says which names `T` has.
pub(super) fn unknown<T: VariantArray + ToString>(name: &str) -> Error {
    let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
    Error::Invalid(format!("{name:?} is not one of {}", names.join(", ")))
}
