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
mod server;

pub use owner::{
    Draft, FloatCheck, OwnerError, OwnerOptions, Signed, Survey, check_floats, is_schema_of, setup,
};
pub use server::{Trained, train, trained_for};
pub use veridl_core::keys::{KeyId, PublicKey, SecretKey};
pub use veridl_data::Schema;
pub use veridl_protocol::{
    CertifyOptions, Job, JobId, KeyFile, SILENT, Scheme, SetupOptions, SignedTerms, Verdict, VerifyOptions,
    certify, verify,
};
pub use {veridl_data as data, veridl_dnn as dnn, veridl_protocol as protocol};
