//! Check that an outsourced neural network was trained, step by step, on the rows you signed.
//!
//! | who | step | gives |
//! |---|---|---|
//! | owner | [`setup`] | a [`Job`] for the server, its [`SignedTerms`] for the verifier, and a [`Schema`] |
//! | server | [`train`], [`certify`] | a model file, a proof file and, under [`Claim::Convergence`], a trail |
//! | anyone | [`verify`] | a [`Verdict`] |
//! | owner | [`Predictor::new`] | a verified model, for predictions or an ONNX graph |
//! | owner | [`audit`] | an [`Audit`] |
//!
//! By default every step of the training is proved, and a verifier takes nothing less. Here the score on test rows is
//! proved too, for a model that stays private:
//!
//! ```
//! # use std::ops::ControlFlow;
//! use veridl::{OwnerOptions, Predictor, SILENT, SecretKey, VerifyOptions};
//!
//! let (key, mut options) = (SecretKey::generate()?, OwnerOptions::default());
//! (options.terms.epochs, options.terms.seed) = (Some(20), Some(1));
//! options.terms.private_model = true;
//! let (table, test) = ("size,kind\n1,a\n2,a\n7,b\n8,b\n", "size,kind\n0,a\n9,b\n");
//! let signed = veridl::setup_with_test(table.as_bytes(), test.as_bytes(), &options, &key, SILENT)?;
//! let (job, schema) = (signed.job, signed.survey.schema);
//!
//! let model = veridl::train(&job, std::io::empty(), |_| ControlFlow::Continue(()))?.model_file;
//! let proof = veridl::certify(&job, &model, &Default::default(), SILENT)?.proof;
//!
//! let mut demands = VerifyOptions::default();
//! (demands.min_score, demands.without_model) = (Some(0.9), true);
//! let verdict = veridl::verify(&key.public_key(), job.signed_terms(), &[], &proof, &demands, SILENT)?;
//! assert!(verdict.is_accepted() && verdict.terms.steps() == Some(20));
//! assert_eq!(verdict.test.map(|test| test.score), Some(1.0));
//!
//! let predictor = Predictor::new(schema, &model, &key.public_key(), job.signed_terms(), &proof, SILENT)?;
//! let mut csv = Vec::new();
//! predictor.predict("size\n1\n9\n".as_bytes(), &Default::default())?.write_csv(&mut csv, false)?;
//! assert_eq!(csv, b"prediction\na\nb\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! These steps print nothing, and open no file; [`files`] reads and writes as the commands do. The commands themselves are
//! the module `cli`, behind the default feature of that name. The cryptography has had no outside audit.
//!
//! A long proof can keep its finished shards, so that a killed run goes on where it stopped:
//!
//! ```
//! use veridl::{Resources, Checkpoint, SILENT, files::CheckpointFolder};
//! # let (key, scratch) = (veridl::SecretKey::generate()?, tempfile::tempdir()?);
//! # let mut options = veridl::OwnerOptions::default();
//! # (options.terms.epochs, options.terms.max_loss) = (Some(1), Some(9.0));
//! # let job = veridl::setup("size,kind\n1,a\n2,a\n7,b\n8,b\n".as_bytes(), &options, &key, SILENT)?.job;
//! # let model = veridl::train(&job, std::io::empty(), |_| std::ops::ControlFlow::Continue(()))?.model_file;
//! let folder = CheckpointFolder::open(&scratch.path().join("shards"), false)?;
//! let aids = Resources { checkpoint: Some(&folder), transport: None };
//! let proof = veridl::certify_with(&job, &model, &Default::default(), aids, SILENT)?.proof;
//! std::fs::write(scratch.path().join("proof.bin"), proof)?;
//! folder.clear()?; // The checkpoint is as secret as the rows.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The cheaper claim takes [`SetupOptions::claim`] and [`VerifyOptions::require`]. Here it is with its trail and an audit:
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```

#![forbid(unsafe_code)]

pub mod advice;
#[cfg(feature = "cli")]
pub mod cli;
mod failure;
pub mod files;
mod onnx;
mod options;
mod order;
mod predictor;

pub use options::OwnerOptions;
pub use order::{Draft, OwnerError, Signed, Survey, is_schema_of, setup, setup_with_test};
pub use predictor::Predictor;
pub use veridl_core::keys::{KeyId, PublicKey, SecretKey};
pub use veridl_data::{Message, Schema, Setting, say};
pub use veridl_dnn::{
    Activation, Architecture, ExactLoss, Labels, Loss, Missed, Model, Outcome, Recipe, Record, Rows, Stop,
    Task, Tensors, Term,
};
pub use veridl_prove::defaults::MaxLoss;
pub use veridl_prove::{
    Audit, Certified, CertifyOptions, Checkpoint, Comparison, Coverage, Fault, FloatCheck, Job, Resources,
    Sample, SetupOptions, Trail, Trained, Transport, assist, audit, certify, certify_with, check_floats,
    train,
};
pub use veridl_verify::{
    Certificate, Claim, JobId, KeyFile, Losses, Metric, ModelCommitment, ModelHash, Progress, ProofHead,
    Reason, SILENT, Scheme, SignedTerms, TermFields, Terms, TestScore, TestTerms, TrailHash, Training, Units,
    Verdict, VerifyOptions, verify,
};

/// How tables are read, and what a [`Predictor`] gives.
pub mod data {
    pub use crate::onnx::Onnx;
    pub use veridl_data::{
        Channel, ColumnSummary, DateOrder, Decimal, Delimiter, EmptyRows, Filter, Frame, Holdout, LineBreaks,
        Options, Percent, Picture, PictureFiles, Predictions, ReadOptions, Scale, Score, Series, Shape,
        Source, Split,
    };
}

/// The crates that this one is built from, so that every type in its signatures can be named. What is found only here
/// may change in any release.
pub mod crates {
    pub use {ndarray, veridl_core, veridl_data, veridl_dnn, veridl_prove, veridl_verify, veridl_zk};
}

/// The errors of the steps.
pub mod error {
    pub use veridl_core::random::NoRandomness;
    pub use veridl_data::Error as TableError;
    pub use veridl_dnn::{Divergence, Error as NetworkError, ModelFileError, Quantity};
    pub use veridl_prove::defaults::{TrialFault, Untrainable};
    pub use veridl_prove::{AlteredRows, AuditError, CertifyError, SetupError, TrailError, TrainError};
    pub use veridl_verify::{
        FileError, Kind as FileKind, PairingError, ParseError, Rejection, SchemeError, TermsError,
        VerifyError, Version as FormatVersion, ZkError,
    };

    pub use crate::failure::{Exit, Failure};
    pub use crate::predictor::PredictorError;
}
