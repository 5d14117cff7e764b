//! VeriDL's verifier alone.

#![forbid(unsafe_code)]

mod dispatch;
#[doc(hidden)]
pub mod files;
mod limits;
mod names;
#[doc(hidden)]
pub mod needs;
#[doc(hidden)]
pub mod pairing;
#[doc(hidden)]
pub mod progress;
#[doc(hidden)]
pub mod scheme;
mod signature;
mod signed;
#[doc(hidden)]
pub mod statement;
#[doc(hidden)]
pub mod terms;
#[doc(hidden)]
pub mod validity;
mod verdict;
#[doc(hidden)]
pub mod verify;
mod warnings;
#[doc(hidden)]
pub mod zk;

pub use dispatch::SchemeError;
pub use files::header::{FORMAT_VERSION, FileError, Kind};
pub use files::keys::KeyFile;
#[doc(hidden)]
pub use files::proof::ProofHead;
pub use limits::{MAX_PROOF_BYTES, MAX_ZK_UNITS, MAX_ZK_WORK, TermsError};
pub use names::{JobId, ModelHash, ParseError, TrailHash};
pub use needs::Needs;
pub use pairing::error::PairingError;
pub use progress::{Progress, SILENT};
pub use scheme::Scheme;
pub use signed::SignedTerms;
pub use terms::Terms;
pub use verdict::{Losses, Reason, Rejection, Verdict};
pub use verify::{VerifyError, VerifyOptions, verify};
pub use warnings::Warning;
pub use zk::verifier::ZkError;
