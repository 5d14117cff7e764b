//! How much of each of a verifier's files is read.

use veridl_dnn::{Architecture, Model};
use veridl_verify::Terms;

/// No key is larger. A model or proof of up to this size is read even if the terms allow less, so that the error can
/// say what it is.
pub const SMALL: u64 = 1 << 26;
/// No signature, schema or model is larger.
pub const LARGE: u64 = 1 << 30;
/// No file of ours is larger.
pub const HUGE: u64 = 1 << 35;

/// A longer proof is not read to its end. Only terms that are known to be signed may set its size.
pub fn proof_limit(terms: Option<&Terms>) -> u64 {
    terms.map_or(0, Terms::proof_bytes).max(SMALL)
}

/// A longer model file is not read to its end.
pub fn model_limit(architecture: Option<&Architecture>) -> u64 {
    architecture.map_or(0, Model::max_file_size).max(SMALL)
}
