//! The prover's side of the two shapes of sumcheck.

pub(crate) mod dense;
pub(crate) mod early;
pub(crate) mod grid;
pub(crate) mod opening;
pub(crate) mod pairs;
pub(crate) mod with_eq;
