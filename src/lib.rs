//! Check that an outsourced neural network was trained, or has converged, on the rows you signed.
//!
//! | who | step | gives |
//! |---|---|---|
//! | owner | [`setup`] | a [`Job`] for the server, its [`SignedTerms`] for the verifier, and a [`Schema`] |
//! | server | [`train`], [`certify`] | a model file, a proof file and, under [`Claim::Convergence`], a trail |
//! | anyone | [`verify`] | a [`Verdict`] |
//! | owner | [`audit`] | an [`Audit`] |
//! | owner | [`data::predict`], [`check_floats`], [`data::to_onnx`] | predictions, or an ONNX model |
//!
//! [`SetupOptions::claim`] says what the server must prove, and [`VerifyOptions::require`] what a verifier insists on.
//! Every step of a training is proved like this, with the score on test rows, for a model that stays private:
//!
//! ```
//! # use std::ops::ControlFlow;
//! use veridl::{Claim, OwnerOptions, SILENT, SecretKey, VerifyOptions};
//!
//! let (key, mut options) = (SecretKey::generate()?, OwnerOptions::default());
//! (options.terms.claim, options.terms.epochs) = (Claim::Training, Some(20));
//! (options.terms.seed, options.terms.max_loss) = (Some(1), Some(0.5));
//! options.terms.private_model = true;
//! let (table, test) = ("size,kind\n1,a\n2,a\n7,b\n8,b\n", "size,kind\n0,a\n9,b\n");
//! let job = veridl::setup_with_test(table.as_bytes(), test.as_bytes(), &options, &key, SILENT)?.job;
//!
//! let model = veridl::train(&job, std::io::empty(), |_| ControlFlow::Continue(()))?.model_file;
//! let proof = veridl::certify(&job, &model, &Default::default(), SILENT)?.proof;
//!
//! let mut demands = VerifyOptions::default();
//! (demands.require, demands.min_score, demands.without_model) = (Claim::Training, Some(0.9), true);
//! let verdict = veridl::verify(&key.public_key(), job.signed_terms(), &[], &proof, &demands, SILENT)?;
//! assert!(verdict.is_accepted() && verdict.terms.steps() == Some(20));
//! assert_eq!(verdict.test.map(|test| test.score), Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here prints or opens a file. The cryptography has had no outside audit.
//!
//! What this crate's documentation shows is kept working in later releases. The crates under it may change.
//!
//! The default claim, with its trail and an audit:
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```

pub use veridl_core::keys::{KeyId, PublicKey, SecretKey};
pub use veridl_data::Schema;
pub use veridl_dnn::{Activation, FloatCheck, Loss, Model, Task};
#[doc(hidden)]
pub use veridl_order::Draft;
pub use veridl_order::{OwnerError, OwnerOptions, Signed, Survey, is_schema_of, setup, setup_with_test};
pub use veridl_prove::{
    Audit, Certified, CertifyOptions, Comparison, Coverage, Fault, Job, Sample, SetupOptions, Trained, audit,
    certify, check_floats, train,
};
pub use veridl_verify::{
    Certificate, Claim, JobId, KeyFile, Losses, Metric, ModelCommitment, Progress, Reason, SILENT, Scheme,
    SignedTerms, Terms, TestScore, TestTerms, TrailHash, Training, Units, Verdict, VerifyOptions, verify,
};

/// How tables are read, and using a model on them.
///
/// ```
/// # use std::ops::ControlFlow;
/// use veridl::{Model, OwnerOptions, SILENT, SecretKey, data};
///
/// let table = "size;kind\n1,5;a\n2,5;a\n7,5;b\n8,5;b\n";
/// let mut options = OwnerOptions::default();
/// options.terms.seed = Some(1);
/// let signed = veridl::setup(table.as_bytes(), &options, &SecretKey::generate()?, SILENT)?;
/// let file = veridl::train(&signed.job, std::io::empty(), |_| ControlFlow::Continue(()))?.model_file;
///
/// let schema = &signed.survey.schema;
/// let model = Model::from_safetensors(schema.network()?, &file)?;
/// assert!(veridl::check_floats(&signed.job, &model)?.passed());
/// let mut csv = Vec::new();
/// data::predict("size\n1\n9\n".as_bytes(), &Default::default(), schema, &model)?.write_csv(&mut csv, false)?;
/// assert_eq!(csv, b"prediction\na\nb\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod data {
    pub use veridl_data::{
        ColumnSummary, DateOrder, Decimal, Delimiter, EmptyRows, Holdout, Onnx, Options, Percent,
        Predictions, ReadOptions, Scale, Score, predict, to_onnx, to_onnx_with_hash,
    };
}

/// The errors of the steps.
pub mod error {
    pub use veridl_core::random::NoRandomness;
    pub use veridl_data::Error as TableError;
    pub use veridl_dnn::{Error as NetworkError, ModelFileError};
    pub use veridl_prove::{AuditError, CertifyError, SetupError, TrailError, TrainError};
    pub use veridl_verify::{FileError, Rejection, TermsError, VerifyError};
}
