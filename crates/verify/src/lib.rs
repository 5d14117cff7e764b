//! VeriDL's verifier alone: [`verify_bytes`] takes four files and gives a [`Verdict`], for every [`Scheme`].
//!
//! It holds no prover and no table reader, opens no file and prints nothing. The model and the proof may be any
//! bytes at all. `docs/architecture.md` lists its files in reading order. The cryptography has had no outside audit.
//!
//! By default only a proof of every step is accepted; [`VerifyOptions::require`] takes the cheaper claim too. The hidden
//! items are for `veridl-prove`.
//!
//! ```no_run
#![doc = include_str!("../examples/check.rs")]
//! ```

#![forbid(unsafe_code)]
// The workspace denies `unwrap`, `expect` and `panic!`.
#![deny(clippy::indexing_slicing, clippy::unreachable)]

mod certificate;
mod claim;
mod dispatch;
#[doc(hidden)]
pub mod files;
mod given;
mod limits;
mod model_file;
mod names;
mod needs;
#[doc(hidden)]
pub mod pairing;
#[doc(hidden)]
pub mod private;
mod room;
mod scheme;
mod score;
mod signature;
mod signed;
#[doc(hidden)]
pub mod statement;
#[doc(hidden)]
pub mod terms;
mod test_terms;
#[cfg(test)]
mod tests;
mod validity;
mod verdict;
mod verify;
mod warnings;
#[doc(hidden)]
pub mod words;
#[doc(hidden)]
pub mod zk;

pub use certificate::Certificate;
pub use claim::Claim;
pub use files::header::FileError;
pub use files::keys::KeyFile;
pub use limits::TermsError;
pub use names::{JobId, ModelCommitment, ModelHash, TrailHash};
pub use scheme::Scheme;
pub use score::TestScore;
pub use signed::SignedTerms;
pub use terms::{Terms, Training};
pub use test_terms::{Metric, TestTerms, Units};
pub use verdict::{Losses, Reason, Rejection, Verdict};
pub use veridl_core::keys::{KeyId, PublicKey};
pub use veridl_core::progress::{Progress, SILENT};
pub use verify::{VerifyError, VerifyOptions, verify, verify_bytes};
#[doc(hidden)]
pub use {
    dispatch::SchemeError,
    files::header::{FORMAT_VERSION, Kind, Version},
    files::proof::ProofHead,
    limits::{MAX_PROOF_BYTES, MAX_SHARD_CELLS, MAX_TRAINING_CELLS, MAX_ZK_UNITS, MAX_ZK_WORK},
    names::ParseError,
    needs::{Needs, pairing_counts, trail_record_bytes},
    pairing::error::PairingError,
    scheme::Family,
    validity::validate_sizes,
    veridl_core::progress,
    verify::check_proof,
    warnings::Warning,
    zk::verifier::ZkError,
};
