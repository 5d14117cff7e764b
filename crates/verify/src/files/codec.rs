//! The only use of `bincode`: fixed-width little-endian integers, with a size limit.

use bincode::config::{self, Config};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The terms of the deepest network take about 2,300 bytes.
const MAX_BYTES: usize = 4096;

fn settings() -> impl Config {
    config::standard().with_fixed_int_encoding().with_limit::<MAX_BYTES>()
}

#[allow(clippy::expect_used)]
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, settings()).expect("plain structs and vectors always encode")
}

/// The value that `bytes` starts with, and the length of its encoding. Fixed widths leave it one spelling.
pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<(T, usize)> {
    bincode::serde::decode_from_slice(bytes, settings()).ok()
}
