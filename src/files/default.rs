//! The default name of each file.

use veridl_messages::Role;

/// The secret key.
pub const KEY: &str = "owner.key";
/// The public key.
pub const PUBLIC_KEY: &str = Role::PublicKey.file();
/// The signed terms and the rows.
pub const JOB: &str = "job.bin";
/// The signed terms and what binds the rows.
pub const SIGNATURE: &str = Role::Signature.file();
/// Columns, categories and scaling.
pub const SCHEMA: &str = "schema.json";
/// The rows kept from the server.
pub const HOLDOUT: &str = "holdout.csv";
/// The trained weights.
pub const MODEL: &str = Role::Model.file();
/// The proof.
pub const PROOF: &str = Role::Proof.file();
/// The weights and losses after each epoch.
pub const TRAIL: &str = "trail.bin";
/// The exported model.
pub const ONNX: &str = "model.onnx";
