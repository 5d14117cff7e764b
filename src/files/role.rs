//! What an output is, and so who may read it.

use veridl_dnn::Model;
use veridl_verify::{ProofHead, Terms, Version};

/// What a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `owner.key`.
    SecretKey,
    /// `owner.pub`.
    PublicKey,
    /// `job.bin`.
    Job,
    /// `signature.bin`.
    Signature,
    /// `schema.json`.
    Schema,
    /// Rows that were kept from training.
    Rows,
    /// `model.safetensors`.
    Model,
    /// `trail.bin`.
    Trail,
    /// `proof.bin`.
    Proof,
    /// A proof from which the rows can be recovered.
    ProofWithRows,
    /// `model.onnx`, which holds the schema's categories and ranges.
    Graph,
    /// Predictions, which spell out the schema's classes.
    Predictions,
    /// A plot.
    Plot,
}

impl Role {
    /// That of a proof under these terms.
    pub fn of_proof(terms: &Terms) -> Self {
        if terms.scheme.reveals_rows() { Self::ProofWithRows } else { Self::Proof }
    }

    /// That of a proof whose terms are not at hand. Of the formats that do not say, only the first has pairing proofs.
    pub(crate) fn of_lone_proof(file: &[u8]) -> Self {
        let may_hold_rows = |head: ProofHead| head.reveals_rows.unwrap_or(head.version == Version::One);
        if ProofHead::peek(file).is_ok_and(may_hold_rows) { Self::ProofWithRows } else { Self::Proof }
    }

    /// Whether only its owner may read this file.
    pub(super) fn is_private(self, file: &[u8]) -> bool {
        match self {
            Self::PublicKey | Self::Signature | Self::Proof | Self::Plot => false,
            // Only a private model's file has a salt.
            Self::Model => Model::file_salt(file).is_some(),
            _ => true,
        }
    }
}
