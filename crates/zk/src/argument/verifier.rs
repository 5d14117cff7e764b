//! The verifier.

use veridl_core::progress::{Progress, Stage};

use super::proof::Proof;
use super::run::{Messages, Statement, reduce};
use crate::error::Error;
use crate::generators::Generators;
use crate::opening;

/// Checks a proof of the statement, in three stages that it reports. Every byte of `proof` may be hostile.
pub fn verify(statement: &Statement, proof: &[u8], progress: Progress) -> Result<(), Error> {
    let plan = statement.plan;
    let proof = Proof::read(plan, proof, progress)?;
    let shards = Stage::start(progress, "checking the computation", plan.shards.len());
    let claim = reduce(statement, &proof.points, Messages::Sent(&proof.scalars), Some(&shards))?;
    let last = Stage::start(progress, "checking the commitments", 1);
    opening::verify(&claim, &Generators::new(plan.width), proof.opening(plan)?)?;
    last.advance(1);
    Ok(())
}
