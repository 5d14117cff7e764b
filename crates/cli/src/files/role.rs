//! What an output is, and so who may read it.

use veridl_dnn::Model;

use super::staged::Access;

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
    /// `model.onnx`.
    Graph,
    /// That of a private model.
    PrivateGraph,
    /// A plot, or predictions.
    Results,
}

impl Role {
    /// That of the graph which is made of this model file.
    pub fn graph_of(model: &[u8]) -> Self {
        if is_private(model) { Self::PrivateGraph } else { Self::Graph }
    }

    pub(super) fn access(self, file: &[u8]) -> Access {
        match self {
            Self::SecretKey | Self::Job | Self::Schema | Self::Rows | Self::Trail | Self::PrivateGraph => {
                Access::Private
            }
            Self::Model if is_private(file) => Access::Private,
            Self::PublicKey | Self::Signature | Self::Model | Self::Proof | Self::Graph | Self::Results => {
                Access::Shared
            }
        }
    }
}

/// Only a private model's file has a salt.
fn is_private(model: &[u8]) -> bool {
    Model::file_salt(model).is_some()
}
