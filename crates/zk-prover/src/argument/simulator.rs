//! The zero-knowledge simulator, for tests: a proof from the challenges alone, with no witness.

use ark_bls12_381::{Fr, G1Affine};
use ark_ec::{AffineRepr, CurveGroup};
use veridl_core::progress::SILENT;
use veridl_zk::argument::proof::Proof;
use veridl_zk::argument::run::{Messages, reduce};
use veridl_zk::generators::Generators;
use veridl_zk::opening::residual;
use veridl_zk::{Error, Statement};

use crate::secret::Secret;

/// Uniform points and scalars, but for the last point, which the verifier's one equation determines.
///
/// That point is solved for under the last challenge, as a simulator may. A verifier draws the challenge from the
/// point, and so rejects the result.
pub fn simulate(statement: &Statement) -> Result<Vec<u8>, Error> {
    let (plan, coins) = (statement.plan, Secret::new(&[0; 32], &statement.transcript));
    let points = coins.scalars("points", 0, plan.points()).into_iter().map(|log| G1Affine::generator() * log);
    let points = CurveGroup::normalize_batch(&points.collect::<Vec<_>>());
    let mut proof = Proof { points, scalars: coins.scalars("scalars", 0, plan.scalars()) };
    let claim = reduce(statement, &proof.points, Messages::Sent(&proof.scalars), None)?;
    let residual = residual(&claim, &Generators::new(plan.width), proof.opening(plan)?)?;
    if let Some(mask) = proof.points.last_mut() {
        *mask = (*mask - residual).into_affine();
    }
    Ok(proof.to_bytes())
}

/// The public total that a proof has to open to, which an attack tries to leave unchanged.
pub fn opened_total(statement: &Statement, proof: &[u8]) -> Result<Fr, Error> {
    let proof = Proof::read(statement.plan, proof, SILENT)?;
    Ok(reduce(statement, &proof.points, Messages::Sent(&proof.scalars), None)?.total)
}
