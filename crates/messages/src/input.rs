//! A verifier's files: how much of each is read, where each comes from, and why one is refused.

use std::path::Path;

use veridl_dnn::{Architecture, Model};
use veridl_verify::{FileError, Terms, VerifyError};

use crate::cause::Remedy;
use crate::failure::Failure;
use crate::role::Role;

/// No key is larger. A model or proof of up to this size is read even if the terms allow less, so that the error can
/// say what it is.
pub const SMALL: u64 = 1 << 26;
/// No signature, schema or model is larger.
pub const LARGE: u64 = 1 << 30;
/// No file of ours is larger.
pub const HUGE: u64 = 1 << 35;

/// The way out of a public key that is missing or is another file.
pub const PUBLIC_KEY: &str = Role::PublicKey.way_out();
/// The same for a signature.
pub const SIGNATURE: &str = Role::Signature.way_out();
/// The same for a model.
pub const MODEL: &str = Role::Model.way_out();
/// The same for a proof.
pub const PROOF: &str = Role::Proof.way_out();

/// A longer proof is not read to its end. Only terms that are known to be signed may set its size.
pub fn proof_limit(terms: Option<&Terms>) -> u64 {
    terms.map_or(0, Terms::proof_bytes).max(SMALL)
}

/// A longer model file is not read to its end.
pub fn model_limit(architecture: Option<&Architecture>) -> u64 {
    architecture.map_or(0, Model::max_file_size).max(SMALL)
}

/// The error for another of our files, or a newer one, in the place of a model or a proof.
pub fn mixed_up(model: &Path, proof: &Path, error: &VerifyError) -> Failure {
    match error {
        VerifyError::Model(error) => refused(model, error, MODEL),
        VerifyError::Proof(error) => refused(proof, error, PROOF),
        error => Failure::new(error),
    }
}

/// Why one of our files was refused. `source` says where the right one comes from.
pub fn refused(path: &Path, error: &FileError, source: &str) -> Failure {
    Failure::of(path, error).way_out(match Remedy::of(error) {
        Remedy::RightFile => source,
        Remedy::NewerVerifier => "Install a newer VeriDL.",
        Remedy::LargerMachine => "Check it with `veridl-verifier verify` on a 64-bit machine.",
        Remedy::FreshCopy => "Get a fresh copy from whoever made it.",
    })
}
