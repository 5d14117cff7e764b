//! How the hash of a plan takes in the trainer's types.

use std::fmt::Debug;

use serde::Serializer;

/// They may gain fields, and only their derived `Debug` names them all.
pub(super) fn every_field<S: Serializer>(value: &impl Debug, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{value:?}"))
}
