//! The verifier.

use super::proof::Proof;
use super::run::{Messages, Statement, reduce};
use crate::error::Error;
use crate::generators::Generators;
use crate::opening;

/// Checks a proof of the statement. Every byte of `proof` may be hostile.
pub fn verify(statement: &Statement, proof: &[u8]) -> Result<(), Error> {
    let plan = statement.plan;
    let proof = Proof::from_bytes(plan, proof)?;
    let claim = reduce(statement, &proof.points, Messages::Sent(&proof.scalars))?;
    opening::verify(&claim, &Generators::new(plan.width), proof.opening(plan)?)
}
