//! Terms, setup, certify, verify and the file formats of VeriDL.
//!
//! An owner signs rows and terms with [`setup`]. A server trains, and proves the model's loss with [`certify`].
//! Anyone checks that with [`verify`]. Nothing here prints or opens a file. The cryptography has had no outside audit.
//!
//! ```
//! # use std::ops::ControlFlow;
//! # use veridl_core::{fixed::ONE, keys::SecretKey};
//! # use veridl_dnn::{Labels, Rows};
//! use veridl_protocol::{SILENT, SetupOptions, certify, setup, train, verify};
//!
//! // A synthetic table: the class is the sign of the one input.
//! let inputs = ndarray::Array2::from_shape_fn((40, 1), |(row, _)| (2 * row as i32 - 39) * ONE / 10);
//! let rows = Rows::new(inputs, Labels::Classes((0..40).map(|row| row / 20).collect()))?;
//!
//! let key = SecretKey::generate()?;
//! let mut options = SetupOptions::default();
//! options.seed = Some(1);
//! let job = setup(rows, &options, [0; 32], &key, SILENT)?.job;
//!
//! let model = train(&job, std::io::empty(), |_| ControlFlow::Continue(()))?.model_file;
//! let proof = certify(&job, &model, &Default::default(), SILENT)?.proof;
//!
//! let verdict = verify(&key.public_key(), job.signed_terms(), &model, &proof, &Default::default(), SILENT)?;
//! assert!(verdict.is_accepted());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aids;
mod audit;
mod certify;
#[deny(clippy::indexing_slicing)]
mod files;
mod inspect;
mod needs;
mod options;
#[deny(clippy::indexing_slicing)]
mod pairing;
mod progress;
mod scheme;
mod setup;
mod statement;
mod terms;
#[cfg(test)]
mod tests;
mod train;
mod verdict;
#[deny(clippy::indexing_slicing)]
mod verify;
mod zk;

pub use aids::{Aids, Checkpoint, Transport};
pub use audit::{Audit, AuditError, Comparison, Coverage, Fault, Sample, audit, check_floats};
pub use certify::{Certified, CertifyError, CertifyOptions, certify, certify_with};
pub use files::{
    FORMAT_VERSION, FileError, Job, KeyFile, Kind, ModelHash, ProofHead, SignedTerms, Trail, TrailError,
    TrailHash,
};
pub use inspect::{Description, inspect};
pub use needs::Needs;
pub use options::SetupOptions;
pub use pairing::PairingError;
pub use progress::{Progress, SILENT};
pub use scheme::{Scheme, SchemeError};
pub use setup::{Draft, Setup, SetupError, settle, setup};
pub use terms::{JobId, MAX_PROOF_BYTES, ParseError, Terms, TermsError, Warning};
pub use train::{TrainError, Trained, is_marked_for, losses_on, train, trained_for};
pub use verdict::{Losses, Reason, Rejection, Verdict};
pub use verify::{VerifyError, VerifyOptions, verify};
pub use zk::{MAX_ZK_UNITS, MAX_ZK_WORK, ZkError, assist};
