//! Check that an outsourced neural network has converged on the rows you signed.
//!
//! | who | step | gives |
//! |---|---|---|
//! | owner | [`setup`] | a [`Job`] for the server, its [`SignedTerms`] for the verifier, and a [`Schema`] |
//! | server | [`train`], [`certify`] | a model file and a proof file |
//! | anyone | [`verify`] | a [`Verdict`] |
//! | owner | [`data::predict`], [`check_floats`], [`data::to_onnx`] | predictions, or an ONNX model |
//!
//! Nothing here prints or opens a file. The cryptography has had no outside audit.
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```

mod owner;

pub use owner::{Draft, OwnerError, OwnerOptions, Signed, Survey, is_schema_of, setup};
pub use veridl_core::keys::{KeyId, PublicKey, SecretKey};
pub use veridl_data::Schema;
pub use veridl_protocol::{
    Audit, CertifyOptions, FloatCheck, Job, JobId, KeyFile, SILENT, Sample, Scheme, SetupOptions,
    SignedTerms, Trained, Verdict, VerifyOptions, audit, certify, check_floats, train, trained_for, verify,
};
pub use {veridl_data as data, veridl_dnn as dnn, veridl_protocol as protocol};
