//! VeriDL's verifier alone: [`verify_bytes`] takes four files and gives a [`Verdict`], for every [`Scheme`].
//!
//! It holds no prover and no table reader, opens no file and prints nothing. The model and the proof may be any
//! bytes at all. `docs/architecture.md` lists its folders in reading order. The cryptography has had no outside audit.
//!
//! By default only a proof of every step is accepted; [`VerifyOptions::require`] takes the cheaper claim too. The public
//! modules are for the prover and the front ends, and may change in any release.
//!
//! ```no_run
#![doc = include_str!("../examples/check.rs")]
//! ```

#![forbid(unsafe_code)]
// The workspace denies `unwrap`, `expect` and `panic!`.
#![deny(clippy::indexing_slicing, clippy::unreachable)]

mod certificate;
mod dispatch;
pub mod files;
mod given;
pub mod limits;
mod model_file;
mod names;
pub mod pairing;
pub mod private;
mod room;
mod scheme;
mod score;
mod signed;
pub mod statement;
mod term_fields;
mod terms;
mod test_terms;
#[cfg(test)]
mod tests;
mod verdict;
mod verify;
pub mod words;
pub mod zk;

pub use certificate::Certificate;
pub use dispatch::SchemeError;
pub use files::header::{FileError, Kind};
pub use files::keys::{BAD_PUBLIC_KEY, KeyFile};
pub use files::proof::ProofHead;
pub use files::version::{FORMAT_VERSION, Version};
pub use limits::TermsError;
pub use names::{JobId, ModelCommitment, ModelHash, ParseError, TrailHash};
pub use pairing::error::PairingError;
pub use scheme::{Claim, Scheme};
pub use score::TestScore;
pub use signed::SignedTerms;
pub use term_fields::{Distinct, Sizes, TermFields, Training};
pub use terms::{ProofLayout, Terms};
pub use test_terms::{Metric, TestTerms, Units};
pub use verdict::{Losses, Reason, Rejection, Verdict};
pub use veridl_core::keys::{KeyId, PublicKey};
pub use veridl_core::progress::{Progress, SILENT};
pub use veridl_zk::Error as ArgumentError;
pub use verify::{VerifyError, VerifyOptions, check_proof, verify, verify_bytes};
pub use zk::verifier::ZkError;
