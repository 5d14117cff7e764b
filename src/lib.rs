//! Check that an outsourced neural network has converged on the rows you signed.
//!
//! | who | step | gives |
//! |---|---|---|
//! | owner | [`setup`] | a [`Job`] for the server, its [`SignedTerms`] for the verifier, and a [`Schema`] |
//! | server | [`train`], [`certify`] | a model file, a trail and a proof file |
//! | anyone | [`verify`] | a [`Verdict`] |
//! | owner | [`audit`] | an [`Audit`] |
//! | owner | [`data::predict`], [`check_floats`], [`data::to_onnx`] | predictions, or an ONNX model |
//!
//! Nothing here prints or opens a file. The cryptography has had no outside audit.
//!
//! What this crate's documentation shows is kept working in later releases. The crates under it may change.
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```

mod owner;

#[doc(hidden)]
pub use owner::Draft;
pub use owner::{OwnerError, OwnerOptions, Signed, Survey, is_schema_of, setup};
pub use veridl_core::keys::{KeyId, PublicKey, SecretKey};
pub use veridl_data::Schema;
pub use veridl_dnn::{Activation, FloatCheck, Loss, Model, Task};
pub use veridl_prove::{
    Audit, Certified, CertifyOptions, Comparison, Coverage, Fault, Job, Sample, SetupOptions, Trained, audit,
    certify, check_floats, train,
};
pub use veridl_verify::{
    Claim, JobId, KeyFile, Losses, Progress, Reason, SILENT, Scheme, SignedTerms, Terms, TrailHash, Training,
    Verdict, VerifyOptions, verify,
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
        ColumnSummary, DateOrder, Decimal, Delimiter, Holdout, Onnx, Options, Predictions, ReadOptions,
        Scale, Score, predict, to_onnx, to_onnx_with_hash,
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
