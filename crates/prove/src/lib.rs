//! The owner's and the server's steps: setup, train, certify and audit.
//!
//! An owner signs rows and terms with [`setup`]. A server trains, and proves the model's loss with [`certify`],
//! with every step that led to it if the terms claim that. Anyone checks the proof with `veridl_verify`.
//! Nothing here prints or opens a file. The cryptography has had no outside audit.
//!
//! ```
//! # use std::ops::ControlFlow;
//! # use veridl_core::keys::SecretKey;
//! # use veridl_dnn::{Labels, Rows};
//! use veridl_prove::{SetupOptions, certify, setup, train};
//! use veridl_verify::{SILENT, verify};
//!
//! // A synthetic table: the class is the sign of the one input.
//! let inputs = ndarray::Array2::from_shape_fn((40, 1), |(row, _)| (2 * row as i32 - 39) * veridl_dnn::Rows::GRID.one() / 10);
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

mod audit;
mod certify;
mod certify_error;
mod conflict;
mod costs;
pub mod defaults;
mod dispatch;
#[deny(clippy::indexing_slicing)]
mod files;
mod float;
mod inspect;
mod options;
mod pairing;
mod resources;
mod setup;
#[cfg(test)]
mod tests;
mod train;
mod trajectory;
mod witness;
mod zk;

pub use audit::checks::{AuditError, audit, check_floats};
pub use audit::report::{Audit, Comparison, Fault};
pub use audit::sample::{Coverage, Sample};
pub use certify::{Certified, CertifyOptions, certify, certify_with};
pub use certify_error::CertifyError;
pub use conflict::{Conflict, LossBound};
pub use costs::{Needs, Times};
pub use files::job::{AlteredRows, Job};
pub use files::trail::{Trail, TrailError};
pub use float::{FloatCheck, float32_suffices};
pub use inspect::{Description, inspect};
pub use options::SetupOptions;
pub use resources::{Checkpoint, Resources, Transport};
pub use setup::{Draft, Setup, SetupError, settle, setup, terms_of_other_claim, warnings};
pub use train::{TrainError, Trained, is_marked_for, losses_on, train, trained_for};
pub use zk::assistant::assist;
pub use zk::checkpoint::zk_checkpoint_bytes;
