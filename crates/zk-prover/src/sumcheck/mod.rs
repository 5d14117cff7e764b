//! The prover's side of the two shapes of sumcheck.

pub(crate) mod dense;
pub(crate) mod weighted;
