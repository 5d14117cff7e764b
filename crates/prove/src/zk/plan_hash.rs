//! One hash of all that decides, besides the statement, what each pad and blind hides.
//!
//! Two builds may share a secret, through a checkpoint or as ranks, only if they agree on it.

use sha2::{Digest, Sha256};
use veridl_verify::zk::parts::Circuits;

/// Stands for the prover's code, which no plan holds: what a hint does, and the order of the pads. It is the
/// hash of some proofs under a fixed secret, and a test fails unless it is this build's.
pub(super) const SAMPLE_PROOFS: &str = "7b5f04aa4f718fa50140ee6fadbfc2eb4f6e1eb56ba69cd0abf026ff9803085f";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PlanHash(pub(super) [u8; 32]);

impl PlanHash {
    /// The encoding is derived, so a new field is in it. JSON names each field and variant, and is the same on
    /// every host.
    pub(super) fn of(circuits: &Circuits) -> serde_json::Result<Self> {
        let mut hash = Sha256::new();
        let build = (env!("CARGO_PKG_VERSION"), SAMPLE_PROOFS);
        serde_json::to_writer(&mut hash, &("VeriDL plan", build, circuits))?;
        Ok(Self(hash.finalize().into()))
    }
}
